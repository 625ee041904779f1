// Makes and edits heads. An edit leaves every other byte as it was, and no value can add a line.
import { type Field, isBlank } from '../../src-shared/field.ts';
import { type AnyHead, type Head, RequestHead, ResponseHead } from './head.ts';
import { excerpt, isToken, WireError } from './syntax.ts';

const NOT_IN_LINE = /[\0\r\n\u0100-\uffff]/;

function checked(what: string, text: string): string {
  if (NOT_IN_LINE.test(text)) throw new WireError(`${what} holds a line break, a NUL or a character above U+00FF`);
  return text;
}

function checkedName(name: string): string {
  if (!isToken(name.startsWith(':') ? name.slice(1) : name)) {
    throw new WireError(`${excerpt(name)} is not a valid field name`);
  }
  return name;
}

/** Field lines, each with its CRLF. */
export function fieldLines(fields: readonly Field[]): string {
  let text = '';
  for (const [name, value] of fields) text += `${checkedName(name)}: ${checked(`the value of ${name}`, value)}\r\n`;
  return text;
}

function requestLine(method: string, target: string, version: string): string {
  if (!isToken(method)) throw new WireError(`${excerpt(method)} is not a valid method`);
  if (target === '' || target.includes(' ')) throw new WireError(`${excerpt(target)} is not a valid request target`);
  return `${method} ${checked('the request target', target)} ${checked('the version', version)}`;
}

function statusLine(status: number, reason: string, version: string): string {
  if (!Number.isInteger(status) || status < 100 || status > 999) throw new WireError(`${status} is not a valid status`);
  return `${checked('the version', version)} ${status} ${checked('the reason phrase', reason)}`;
}

export function buildRequestHead(
  method: string,
  target: string,
  fields: readonly Field[],
  version = 'HTTP/1.1',
): RequestHead {
  return new RequestHead(`${requestLine(method, target, version)}\r\n${fieldLines(fields)}\r\n`);
}

export function buildResponseHead(
  status: number,
  reason: string,
  fields: readonly Field[],
  version = 'HTTP/1.1',
): ResponseHead {
  return new ResponseHead(`${statusLine(status, reason, version)}\r\n${fieldLines(fields)}\r\n`);
}

function withText<H extends AnyHead>(head: H, text: string): H {
  return (head instanceof RequestHead ? new RequestHead(text) : new ResponseHead(text)) as H;
}

function withStartLine(head: Head, line: string): string {
  return head.text.slice(0, head.lineStart) + line + head.text.slice(head.lineEnd);
}

export function withRequestLine(
  head: RequestHead,
  { method = head.method, target = head.target, version = head.version },
): RequestHead {
  return new RequestHead(withStartLine(head, requestLine(method, target, version)));
}

export function withStatus(head: ResponseHead, status: number, reason: string): ResponseHead {
  return new ResponseHead(withStartLine(head, statusLine(status, reason, head.version)));
}

/**
 * Sets the first field called `name` in place, keeping its case and spacing, and removes any others of that name. A
 * new field goes last. A null value removes them all.
 */
export function withField<H extends AnyHead>(head: H, name: string, value: string | null): H {
  const wanted = checkedName(name).toLowerCase();
  let pending = value === null ? null : checked(`the value of ${name}`, value);
  const [first = '', ...lines] = head.text.slice(head.lineEnd).split(/(?<=\n)/);
  const lineEnd = first === '\n' ? first : '\r\n';
  let text = head.text.slice(0, head.lineEnd) + lineEnd;
  let closing = lineEnd;
  let dropping = false;
  for (const line of lines) {
    if (line === '\n' || line === '\r\n') {
      closing = line;
      break;
    }
    if (!isBlank(line.charCodeAt(0))) {
      const colon = line.indexOf(':', 1);
      dropping = colon > 0 && line.slice(0, colon).trimEnd().toLowerCase() === wanted;
      if (dropping && pending !== null) {
        let start = colon + 1;
        while (isBlank(line.charCodeAt(start))) start++;
        text += line.slice(0, start) + pending + (line.endsWith('\r\n') ? '\r\n' : '\n');
        pending = null;
      }
    }
    if (!dropping) text += line;
  }
  if (pending !== null) text += `${head.multiplexed ? wanted : name}: ${pending}${lineEnd}`;
  return withText(head, text + closing);
}

/** Adds fields after the last one, with the line ends that the head has. */
export function withMoreFields<H extends AnyHead>(head: H, fields: readonly Field[]): H {
  if (fields.length === 0) return head;
  const lines = fieldLines(head.multiplexed ? fields.map(([name, value]) => [name.toLowerCase(), value]) : fields);
  const lineEnd = head.text.endsWith('\r\n') ? '\r\n' : '\n';
  return withText(head, head.text.slice(0, -lineEnd.length) + lines.replaceAll('\r\n', lineEnd) + lineEnd);
}
