import { domainToASCII } from 'node:url';
import type { Field } from '../../../src-shared/field.ts';
import type { RequestHead } from '../../wire/head.ts';
import { buildRequestHead } from '../../wire/head-writer.ts';
import { excerpt } from '../../wire/syntax.ts';
import { EMPTY_BODY } from './body.ts';
import { ProtocolError } from './errors.ts';
import { hasMember, wireFields, wireValue } from './header.ts';
import { messageInternals } from './message.ts';
import { FRAMING_FIELDS, OutgoingBody, trailerAnnouncement, writeMessage } from './outgoing-body.ts';
import type { Request } from './request.ts';
import type { Writer } from './writer.ts';

const USER_AGENT = 'Roundtrip-http-client';
const NOT_FROM_HEADER: ReadonlySet<string> = new Set([...FRAMING_FIELDS, 'Host', 'User-Agent']);
const VALID_HOST = /^[\w!$%&'()*+,\-.:;=[\]~]*$/;

export function isValidHost(host: string): boolean {
  return VALID_HOST.test(host);
}

/** A host and port in ASCII: an international name becomes Punycode. */
export function asciiHost(host: string): string {
  if (isValidHost(host)) return host;
  const [, name = '', port = ''] = /^([^\s/?#\\]*?)(:\d*)?$/.exec(host) ?? [];
  const ascii = domainToASCII(name);
  if (ascii === '' || !isValidHost(ascii)) throw new ProtocolError(`${excerpt(host)} is not a valid host`);
  return ascii + port;
}

/** The value of the `Host` field. An IPv6 zone means nothing to the other end (RFC 6874 §4). */
function hostField(request: Request): string {
  const host = request.host || request.url.host;
  return asciiHost(host.startsWith('[') ? host.replace(/%[^\]]*/, '') : host);
}

export interface SendOptions {
  /** Whether the target is a whole URL, as a proxy expects. */
  readonly absolute: boolean;
  /** Fields of the transport's own, which go last. */
  readonly extra?: readonly Field[];
}

/** The head and the framed body of a request, with Go's defaults. An HTTP/2 connection translates them. */
export function outgoingRequest(request: Request, options: SendOptions): { head: RequestHead; body: OutgoingBody } {
  const { method, url } = request;
  const header = messageInternals.header(request);
  const trailer = messageInternals.trailer(request);
  const body = messageInternals.body(request);
  const host = hostField(request);
  const announced = trailer === undefined || trailer.size === 0 ? undefined : trailerAnnouncement(trailer);
  if (body === EMPTY_BODY && request.contentLength > 0) {
    throw new ProtocolError(`contentLength is ${request.contentLength}, but the request has no body`);
  }
  const length = body === EMPTY_BODY ? 0 : request.contentLength;
  const chunked = length < 0 || announced !== undefined || (request.chunked && body !== EMPTY_BODY);

  const fields: Field[] = [['Host', host]];
  const userAgent = header?.has('User-Agent') ? header.get('User-Agent') : USER_AGENT;
  if (userAgent) fields.push(['User-Agent', wireValue(userAgent)]);
  if (request.close && !hasMember(header?.values('Connection') ?? [], 'close')) {
    fields.push(['Connection', 'close']);
  }
  if (chunked) fields.push(['Transfer-Encoding', 'chunked']);
  else if (length > 0 || (length === 0 && (method === 'POST' || method === 'PUT' || method === 'PATCH'))) {
    fields.push(['Content-Length', String(length)]);
  }
  if (announced !== undefined) fields.push(...announced);
  if (header !== undefined) fields.push(...wireFields(header, NOT_FROM_HEADER));
  if (options.extra !== undefined) fields.push(...options.extra);

  const tunnel = method === 'CONNECT' && url.rawPath === '';
  let target = tunnel ? host : url.requestUri();
  if (options.absolute && !tunnel && url.scheme !== '') target = `${url.scheme}://${host}${target}`;
  const head = buildRequestHead(method, target, fields);
  if (head.defect !== undefined) throw new ProtocolError(head.defect);
  return { head, body: new OutgoingBody(body, chunked ? 'chunked' : 'plain', length, trailer) };
}

export async function writeRequest(request: Request, writer: Writer, options: SendOptions): Promise<void> {
  const { head, body } = outgoingRequest(request, options);
  await writeMessage(writer, head.raw, body);
}
