import { Cookie } from 'tough-cookie';
import { type Field, fieldValues } from '../../../src-shared/field.ts';
import { withEscapes } from '../../../src-shared/percent-escapes.ts';
import { codingsOf } from '../../content/codings.ts';
import { decodeContent, decodeWhole } from '../../content/decode-content.ts';
import { type Head, RequestHead, ResponseHead } from '../../wire/head.ts';
import { readable, toByteText, utf8Of } from '../byte-text.ts';
import { MAX_WHOLE_BODY, type OutgoingMessage, wholeBody } from '../outgoing-exchange.ts';
import { textOfBytes } from './har-text.ts';
import { base64Pieces, Streamed } from './streamed-json.ts';

const NOT_RECORDED = 'The body was not recorded.';

/** A value that is not UTF-8 is written with one character for each byte, and says so. */
function harFields(fields: readonly Field[]) {
  return fields.map(([name, bytes]) => {
    const value = utf8Of(bytes);
    return value === undefined
      ? { name: readable(name), value: bytes, _encoding: 'latin1' }
      : { name: readable(name), value };
  });
}

function commonPart(message: OutgoingMessage, head: Head, rebuilt: boolean) {
  return {
    httpVersion: head.version,
    headers: harFields(head.fields),
    headersSize: rebuilt ? -1 : head.text.length,
    bodySize: message.bodyForm === 'plain' ? message.size : -1,
    _trailers: message.trailers.length > 0 ? harFields(message.trailers) : undefined,
    _cutOff: message.complete ? undefined : true,
  };
}

function savedText(bytes: Buffer, head: Head, message: OutgoingMessage): { text: string; encoding?: 'base64' } {
  const text = textOfBytes(bytes, head.get('content-type'), message.bodyForm === 'decoded');
  return text === undefined ? { text: bytes.toString('base64'), encoding: 'base64' } : { text };
}

/** HAR wants an absolute URL without blanks, which a tunnel or a malformed request does not have. */
function harUrl(url: string): string {
  const text = utf8Of(url) ?? withEscapes(url, /[\x80-\xff]/g);
  const absolute = /^[a-z][a-z\d+.-]*:(?!\d+$)/i.test(text)
    ? text
    : `http://${/^[\w[]/.test(text) ? '' : `unknown.invalid${text.startsWith('/') ? '' : '/'}`}${text}`;
  return absolute.replace(/\s/g, (blank) => withEscapes(toByteText(blank), /./gs));
}

function pairs(query: string): Array<{ name: string; value: string }> {
  return [...new URLSearchParams(query)].map(([name, value]) => ({ name, value }));
}

/** A request body keeps its content coding, so that it can be sent again as it was. */
export function harRequest(message: OutgoingMessage, exchangeUrl: string, rebuilt: boolean) {
  const head = new RequestHead(message.head);
  const url = harUrl(exchangeUrl);
  const mimeType = readable(head.get('content-type') ?? '');
  const cookies = fieldValues(head.fields, 'cookie')
    .flatMap((value) => readable(value).split(';'))
    .filter((pair) => pair.trim() !== '')
    .map((pair) => {
      const equals = pair.indexOf('=');
      return { name: pair.slice(0, Math.max(0, equals)).trim(), value: pair.slice(equals + 1).trim() };
    });
  let postData: object | undefined;
  if (message.bodyForm === 'missing') postData = { mimeType, comment: NOT_RECORDED };
  else if (message.size > MAX_WHOLE_BODY) {
    postData = { mimeType, text: new Streamed(() => base64Pieces(message.pieces())), _encoding: 'base64' };
  } else if (message.size > 0) {
    const { text, encoding } = savedText(wholeBody(message), head, message);
    postData = { mimeType, text, _encoding: encoding };
  }
  return {
    method: readable(head.method),
    url,
    ...commonPart(message, head, rebuilt),
    cookies,
    queryString: pairs(/\?([^#]*)/.exec(url)?.[1] ?? ''),
    postData,
    _bodyForm: postData && message.bodyForm,
  };
}

function harCookie(field: string) {
  const cookie = Cookie.parse(readable(field), { loose: true });
  if (cookie === undefined) return [];
  const { key: name, value, path, domain, expires, httpOnly, secure } = cookie;
  const until = expires instanceof Date ? expires.toISOString() : undefined;
  return [{ name, value, path: path ?? undefined, domain: domain ?? undefined, expires: until, httpOnly, secure }];
}

/** A body that does not decode cleanly keeps its coding, so that no byte is lost. */
async function harContent(message: OutgoingMessage, head: Head): Promise<[object, OutgoingMessage['bodyForm']]> {
  const mimeType = readable(head.get('content-type') ?? 'x-unknown');
  if (message.bodyForm === 'missing') return [{ size: 0, mimeType, comment: NOT_RECORDED }, 'missing'];
  const codings = codingsOf(head.fields, message.bodyForm);
  const decodedForm = codings.length > 0 ? 'decoded' : message.bodyForm;

  if (message.size <= MAX_WHOLE_BODY) {
    const stored = wholeBody(message);
    const { bytes, notes } = await decodeWhole(stored, codings, MAX_WHOLE_BODY);
    if (notes.length === 0) {
      const compression = bytes === stored ? undefined : bytes.length - stored.length;
      return [{ size: bytes.length, compression, mimeType, ...savedText(bytes, head, message) }, decodedForm];
    }
  }
  let size = 0;
  let fault: string | undefined;
  const decoded = () => decodeContent(message.pieces(), codings, { onNote: (note) => (fault ??= note.text) });
  if (codings.length > 0) for await (const piece of decoded()) size += piece.length;
  const asStored = codings.length === 0 || fault !== undefined;
  const text = new Streamed(() => base64Pieces(asStored ? message.pieces() : decoded()));
  const comment = fault && 'The body does not decode, so it still has its content coding.';
  return [
    { size: asStored ? message.size : size, mimeType, text, encoding: 'base64', comment },
    asStored ? message.bodyForm : decodedForm,
  ];
}

export async function harResponse(message: OutgoingMessage | undefined, rebuilt: boolean) {
  if (message === undefined) {
    const nothing = { cookies: [], headers: [], redirectURL: '', headersSize: -1, bodySize: -1 };
    return { status: 0, statusText: '', httpVersion: '', content: { size: 0, mimeType: 'x-unknown' }, ...nothing };
  }
  const head = new ResponseHead(message.head);
  const [content, _bodyForm] = await harContent(message, head);
  return {
    status: head.status,
    statusText: readable(head.reason),
    ...commonPart(message, head, rebuilt),
    cookies: fieldValues(head.fields, 'set-cookie').flatMap(harCookie),
    redirectURL: readable(head.get('location') ?? ''),
    content,
    _bodyForm,
  };
}
