// Turns the heads and bodies of the raw level into messages.
import type { Head, RequestHead, ResponseHead } from '../../wire/head.ts';
import type { RawBody } from '../raw/message.ts';
import { PieceBody } from './body.ts';
import { Header, hasMember } from './header.ts';
import { type Message, messageInternals } from './message.ts';
import { Request } from './request.ts';
import { Response } from './response.ts';

/** Every field of a head but its pseudo-fields. */
export function headerOf(head: Head): Header {
  const header = new Header();
  for (const [name, value] of head.fields) if (!name.startsWith(':')) header.add(name, value);
  return header;
}

/** Go moves what frames a message out of its header and into its properties. */
function withoutFraming(head: Head): Header {
  const header = headerOf(head);
  header.delete('Transfer-Encoding');
  if (head.framing === 'chunked' || head.multiplexed) header.delete('Trailer');
  if (head.framing === 'chunked') header.delete('Content-Length');
  else if (header.values('Content-Length').length > 1) header.set('Content-Length', String(head.contentLength));
  // RFC 7234 §5.4.
  if (header.get('Pragma') === 'no-cache' && !header.has('Cache-Control')) header.set('Cache-Control', 'no-cache');
  return header;
}

function requestHeader(head: Head): Header {
  const header = withoutFraming(head);
  header.delete('Host');
  // RFC 9113 §8.2.3.
  if (head.multiplexed && header.has('Cookie')) header.set('Cookie', header.values('Cookie').join('; '));
  return header;
}

function responseHeader(head: Head): Header {
  const header = withoutFraming(head);
  if (head.version !== 'HTTP/1.0' && hasMember(header.values('Connection'), 'close')) header.delete('Connection');
  return header;
}

function receive(message: Message, head: Head, body: RawBody | undefined): void {
  message.proto = head.multiplexed ? `${head.version}.0` : head.version;
  message.chunked = head.framing === 'chunked' && !head.multiplexed;
  if (body === undefined) return;
  const pieces = new PieceBody(body, message.contentLength, (trailers) => {
    for (const [name, value] of trailers) message.trailer.add(name, value);
  });
  messageInternals.setBody(message, pieces);
}

/** `body` is undefined for a request that has none. */
export function receivedRequest(head: RequestHead, body: RawBody | undefined, readHeader = requestHeader): Request {
  const request = new Request(head.method);
  request.requestUri = head.target;
  request.host = (head.multiplexed ? head.get(':authority') : undefined) ?? head.get('host') ?? '';
  request.contentLength = body === undefined ? 0 : head.contentLength;
  request.close = !head.keepAlive;
  messageInternals.receive(request, head, readHeader);
  receive(request, head, body);
  return request;
}

/** `body` is undefined for a response that has none. */
export function receivedResponse(
  head: ResponseHead,
  body: RawBody | undefined,
  request: Request | undefined,
  readHeader = responseHeader,
): Response {
  const response = new Response();
  const method = request?.method ?? 'GET';
  response.status = head.status;
  if (!head.multiplexed) response.statusText = head.reason;
  response.request = request;
  response.contentLength = method !== 'HEAD' && body === undefined ? 0 : head.contentLength;
  response.close = !head.multiplexed && head.closesConnection(method);
  messageInternals.receive(response, head, readHeader);
  receive(response, head, body);
  return response;
}
