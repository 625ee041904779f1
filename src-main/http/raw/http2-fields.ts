// Node's HTTP/2 gives fields as a list and takes them as an object. This file gets a list through that object.
import type { OutgoingHttpHeaders } from 'node:http2';
import { type Field, fieldValue } from '../../../src-shared/field.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { isToken } from '../../wire/syntax.ts';
import { authorityOf, type Origin } from './origin.ts';

/** RFC 9113 §8.2.2 forbids these in HTTP/2. */
const CONNECTION_FIELDS = new Set(
  'connection http2-settings keep-alive proxy-connection transfer-encoding upgrade'.split(' '),
);

/** Node refuses to send any of these twice. */
const SINGLE_FIELDS = new Set(
  `access-control-allow-credentials access-control-max-age access-control-request-method age authorization
  content-encoding content-language content-length content-location content-md5 content-range content-type date dnt
  etag expires from host if-match if-modified-since if-none-match if-range if-unmodified-since last-modified location
  max-forwards proxy-authorization range referer retry-after tk upgrade-insecure-requests user-agent
  x-content-type-options`.split(/\s+/),
);

export function pairUp(raw: readonly string[]): Field[] {
  const fields: Field[] = [];
  for (let at = 0; at < raw.length; at += 2) fields.push([raw[at] ?? '', raw[at + 1] ?? '']);
  return fields;
}

/** nghttp2 has already refused any name or value that could add a line. */
function headText(startLine: string, fields: readonly Field[]): string {
  let text = `${startLine}\r\n`;
  for (const [name, value] of fields) text += `${name}: ${value}\r\n`;
  return `${text}\r\n`;
}

export function rebuildRequestHead(fields: readonly Field[]): RequestHead {
  const target = fieldValue(fields, ':path') ?? fieldValue(fields, ':authority');
  return new RequestHead(headText(`${fieldValue(fields, ':method')} ${target} HTTP/2`, fields));
}

export function rebuildResponseHead(fields: readonly Field[]): ResponseHead {
  return new ResponseHead(headText(`HTTP/2 ${fieldValue(fields, ':status')}`, fields));
}

/** A spelling of `name` that is not a key yet. Node lower-cases keys as it sends them, in their order. */
function freshKey(headers: OutgoingHttpHeaders, name: string, repeats: number): string | undefined {
  let bits = repeats;
  const key = name.replace(/[a-z]/g, (letter) => {
    const upper = bits % 2 === 1;
    bits = Math.floor(bits / 2);
    return upper ? letter.toUpperCase() : letter;
  });
  return key in headers ? undefined : key;
}

/** Adds the ordinary fields to `headers` in their order, and tells `note` of each that cannot go as it came. */
export function addFields(
  headers: OutgoingHttpHeaders,
  fields: readonly Field[],
  note: ((text: string) => void) | undefined,
): OutgoingHttpHeaders {
  let repeats: Map<string, number> | undefined;
  for (const [given, value] of fields) {
    const name = given.toLowerCase();
    if (!isToken(name) || CONNECTION_FIELDS.has(name) || (name === 'te' && value !== 'trailers')) continue;
    const earlier = headers[name];
    if (earlier === undefined) {
      headers[name] = value;
      if (name.charCodeAt(0) <= 0x39 && /^\d+$/.test(name))
        note?.(`HTTP/2: the field "${name}" was moved to the front.`);
    } else if (SINGLE_FIELDS.has(name)) {
      if (earlier !== value) headers[name] = `${earlier}, ${value}`;
      note?.(`HTTP/2: the repeated field "${name}" was sent as one.`);
    } else {
      repeats ??= new Map();
      const count = (repeats.get(name) ?? 0) + 1;
      repeats.set(name, count);
      const key = freshKey(headers, name, count);
      if (key !== undefined) headers[key] = value;
      else {
        headers[name] = [earlier, value].flat().map(String);
        note?.(`HTTP/2: a repeat of the field "${name}" was moved up to its first.`);
      }
    }
  }
  return headers;
}

export function noHeaders(): OutgoingHttpHeaders {
  return Object.create(null);
}

/** The start line decides `:method` and `:path`, so an edit to it counts. An HTTP/1 head's `Host` becomes `:authority`. */
export function requestHeaders(head: RequestHead, origin: Origin, note?: (text: string) => void): OutgoingHttpHeaders {
  const headers = noHeaders();
  const native = head.get(':method') !== undefined;
  if (native) for (const [name, value] of head.fields) if (name.startsWith(':')) headers[name] = value;
  headers[':method'] = head.method;
  if (head.method !== 'CONNECT' || ':path' in headers) {
    headers[':scheme'] ??= origin.scheme;
    headers[':path'] = head.target;
  }
  if (native) return addFields(headers, head.fields, note);
  headers[':authority'] = head.get('host') ?? authorityOf(origin);
  return addFields(
    headers,
    head.fields.filter(([name]) => name.toLowerCase() !== 'host'),
    note,
  );
}

export function responseHeaders(head: ResponseHead, note?: (text: string) => void): OutgoingHttpHeaders {
  const headers = noHeaders();
  headers[':status'] = Math.min(head.status, 599);
  if (head.status > 599) note?.(`HTTP/2: the status ${head.status} was sent as 599, the highest that Node sends.`);
  return addFields(headers, head.fields, note);
}
