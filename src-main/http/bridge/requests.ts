import type { Head, RequestHead } from '../../wire/head.ts';
import { buildRequestHead, withField, withRequestLine } from '../../wire/head-writer.ts';
import { originOf } from '../client/route.ts';
import { EMPTY_BODY } from '../message/body.ts';
import { Header } from '../message/header.ts';
import { messageInternals } from '../message/message.ts';
import { asciiHost } from '../message/outgoing-request.ts';
import { receivedRequest } from '../message/received.ts';
import type { Request } from '../message/request.ts';
import { parseTarget, Url } from '../message/url.ts';
import { NO_BODY } from '../raw/body.ts';
import type { RawRequest } from '../raw/message.ts';
import { authorityOf, sameOrigin } from '../raw/origin.ts';
import { type EnteredBody, editedHead, reframed, untouchedBody, visibleHeader } from './crossing.ts';
import { KeptBody } from './kept-body.ts';

export interface EnteredRequest extends EnteredBody {
  readonly raw: RawRequest;
  readonly request: Request;
  /** What the wrapper was first shown. */
  readonly target: string;
  readonly host: string;
}

function urlOf({ head, origin }: RawRequest): Url {
  let url: Url;
  try {
    url = parseTarget(head.method, head.target);
  } catch {
    // Go's server would refuse this target. A proxy passes it on, so the wrapper gets it as it is.
    const [, rawPath = '', rawQuery] = /^([^?]*)(?:\?(.*))?$/s.exec(head.target) ?? [];
    url = Object.assign(new Url(), { rawPath, rawQuery });
  }
  return Object.assign(url, { scheme: origin.scheme, host: authorityOf(origin) });
}

function headerWithoutHost(head: Head): Header {
  const header = visibleHeader(head);
  header.delete('Host');
  return header;
}

/** A client's view of a raw request: an absolute URL, and no `requestUri`. */
export function enterRequest(raw: RawRequest): EnteredRequest {
  const kept = raw.body === NO_BODY ? undefined : new KeptBody(raw.body, false);
  const request = receivedRequest(raw.head, kept, headerWithoutHost);
  request.url = urlOf(raw);
  request.requestUri = '';
  return {
    raw,
    request,
    kept,
    view: messageInternals.body(request),
    target: request.url.requestUri(),
    host: request.host,
  };
}

function withHost(head: RequestHead, host: string): RequestHead {
  const edited = head.get(':authority') === undefined ? head : withField(head, ':authority', host);
  return edited === head || head.get('host') !== undefined ? withField(edited, 'Host', host) : edited;
}

/** The request as the wrapper left it. `entered` is undefined for one that the wrapper made itself. */
export async function leaveRequest(
  request: Request,
  entered: EnteredRequest | undefined,
): Promise<Pick<RawRequest, 'head' | 'body' | 'origin'>> {
  const { method, url } = request;
  const origin = originOf(url);
  const target = url.requestUri();
  const moved = entered !== undefined && !sameOrigin(origin, entered.raw.origin);
  // `Host` follows a URL that now leads elsewhere, unless the wrapper has set it too.
  const host = (moved && request.host === entered.host ? '' : request.host) || authorityOf(origin);

  let head = entered?.raw.head ?? buildRequestHead(method, target, [['Host', asciiHost(host)]]);
  if (entered !== undefined) {
    if (method !== head.method || target !== entered.target) {
      head = withRequestLine(head, { method, target: target === entered.target ? head.target : target });
      if (head.get(':method') !== undefined) head = withField(withField(head, ':method', method), ':path', head.target);
    }
    if (moved || request.host !== entered.host) head = withHost(head, asciiHost(host));
    if (moved && head.get(':scheme') !== undefined) head = withField(head, ':scheme', origin.scheme);
  }
  const header = request.header.clone();
  const named = header.get('Host');
  if (named !== undefined) head = withHost(head, asciiHost(named));
  header.delete('Host');
  head = editedHead(head, entered === undefined ? new Header() : headerWithoutHost(entered.raw.head), header);

  const body = entered && untouchedBody(request, entered);
  if (body !== undefined) return { head, body, origin };
  const chunksAllowed = head.version !== 'HTTP/1.0';
  if (!chunksAllowed && request.body !== EMPTY_BODY && request.contentLength < 0) {
    request.body = await request.body.bytes();
  }
  return { ...reframed(head, request, chunksAllowed), origin };
}
