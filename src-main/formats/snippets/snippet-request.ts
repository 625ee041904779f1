import { type Field, fieldTokens, fieldValue, fieldValues } from '../../../src-shared/field.ts';
import { withEscapes } from '../../../src-shared/percent-escapes.ts';
import { formatSize } from '../../../src-shared/quantities.ts';
import { codingsOf } from '../../content/codings.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { RequestHead } from '../../wire/head.ts';
import { excerpt, isToken } from '../../wire/syntax.ts';
import { readable } from '../byte-text.ts';
import { MAX_WHOLE_BODY, type OutgoingExchange, wholeBody } from '../outgoing-exchange.ts';

/** A request as its origin got it, in the terms of HTTP/1. Its text is a Latin-1 view of bytes. */
export interface SnippetRequest {
  readonly method: string;
  /** `http://host:port` or `https://…`, and never another scheme. */
  readonly origin: string;
  readonly authority: string;
  readonly target: string;
  readonly version: 'HTTP/1.0' | 'HTTP/1.1' | 'HTTP/2' | 'HTTP/2 without TLS';
  readonly fields: readonly Field[];
  /** The lines of the fields that were not written as `Name: value`. */
  readonly lines: ReadonlyMap<Field, string>;
  readonly body: string;
  readonly chunked: boolean;
  readonly trailers: readonly Field[];
}

/** Writes the code that sends a request. It adds to `notes` what that code cannot send as it was. */
export type SnippetWriter = (request: SnippetRequest, notes: string[]) => string;

export function isNamed([name]: Field, ...names: string[]): boolean {
  return names.includes(name.toLowerCase());
}

/** The URL to send to. A target such as `*` cannot be part of it. */
export function urlOf({ origin, target }: SnippetRequest): string {
  return origin + (target.startsWith('/') ? withEscapes(target, /[^!-~]|#/g) : '/');
}

/** Whether a strict URL parser would take this path as it is, without escaping or refusing it. */
export function isOrdinaryPath(path: string): boolean {
  return /^\/[\w!$&'()*+,./:;=@~%-]*$/.test(path) && !/%(?![\da-f]{2})/i.test(path);
}

function oddLines(head: RequestHead): Map<Field, string> {
  const lines = head.text.slice(head.lineEnd).split(/\r?\n/).slice(1, -2);
  if (lines.length !== head.fields.length) return new Map();
  const odd = head.fields.map((field, at) => [field, lines[at] ?? ''] as const);
  return new Map(
    odd.filter(([[name, value], line]) => value !== '' && line.startsWith(`${name}:`) && line !== `${name}: ${value}`),
  );
}

/** RFC 9113 §8.2.3 and §8.3.1: the cookies become one field, and `:authority` becomes `Host`. */
function http1Fields(head: RequestHead, authority: string, rebuilt: boolean): Field[] {
  const cookies = fieldValues(head.fields, 'cookie');
  const firstCookie = head.fields.find((field) => isNamed(field, 'cookie'));
  const fields = head.fields.flatMap((field): Field[] => {
    if (field[0].startsWith(':')) return [];
    if (!head.multiplexed || !isNamed(field, 'cookie')) return [field];
    return field === firstCookie ? [[field[0], cookies.join('; ')]] : [];
  });
  const hasHost = fieldValue(fields, 'host') !== undefined;
  return hasHost || !(rebuilt || head.multiplexed)
    ? fields
    : [['Host', head.get(':authority') ?? authority], ...fields];
}

/** Throws, with the cause, for an exchange that no snippet can send. */
export function snippetRequest(exchange: OutgoingExchange, notes: string[]): SnippetRequest {
  const message = exchange.slots.request;
  const head = new RequestHead(message.head);
  const split = splitUrl(exchange.url);
  if (head.method === 'CONNECT') throw new Error('it is a tunnel');
  if (split === undefined) throw new Error(`${excerpt(readable(exchange.url))} is not an HTTP URL`);
  if (!isToken(head.method) || !/^[!-\xff]+$/.test(head.target)) throw new Error('its request line is malformed');
  if (message.size > MAX_WHOLE_BODY) throw new Error(`its body is larger than ${formatSize(MAX_WHOLE_BODY)}`);
  if (message.bodyForm === 'missing') notes.push('its body was not recorded');
  else if (!message.complete) notes.push('its body was cut off, and only what came is sent');

  const body = wholeBody(message).toString('latin1');
  const decoded = message.bodyForm === 'decoded' && codingsOf(head.fields).length > 0;
  if (decoded) notes.push('its body was saved without its content coding, and is sent that way');
  const chunked = fieldTokens(head.fields, 'transfer-encoding').includes('chunked');
  const length = String(body.length);
  const fields = http1Fields(head, split.authority, exchange.rebuilt).flatMap((field): Field[] => {
    if (isNamed(field, 'proxy-connection', 'proxy-authorization')) return [];
    if (decoded && isNamed(field, 'content-encoding')) return [];
    if (isNamed(field, 'content-length') && field[1] !== length) return [[field[0], length]];
    if (isToken(field[0]) && !/[\0\r\n]/.test(field[1])) return [field];
    notes.push(`the malformed field ${excerpt(field[0])} is left out`);
    return [];
  });

  const { scheme } = split.origin;
  // Browsers speak HTTP/2 only over TLS, so an imported request that says otherwise is not believed.
  const cleartext2 = head.multiplexed && scheme === 'http' && exchange.session?.source !== 'import';
  const secure2 = head.multiplexed && scheme === 'https';
  return {
    method: head.method,
    origin: `${scheme}://${split.authority}`,
    authority: split.authority,
    target: splitUrl(head.target)?.target ?? head.target,
    version: cleartext2
      ? 'HTTP/2 without TLS'
      : secure2
        ? 'HTTP/2'
        : head.version === 'HTTP/1.0'
          ? 'HTTP/1.0'
          : 'HTTP/1.1',
    fields,
    lines: oddLines(head),
    body,
    chunked,
    trailers: message.trailers,
  };
}
