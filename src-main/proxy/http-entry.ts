// Serves a client that speaks HTTP, and decides where each of its requests goes.

import { isIP } from 'node:net';
import type { SessionState } from '../../src-shared/session.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import { Http1ServerConnection } from '../http/raw/http1-server-connection.ts';
import { Http2ServerConnection } from '../http/raw/http2-server-connection.ts';
import type { Hijacked, IncomingRequest, RawHandler, RawResponseWriter } from '../http/raw/message.ts';
import { authorityOf, type Origin, parseAuthority, splitUrl } from '../http/raw/origin.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import { plainPiece } from '../wire/body-piece.ts';
import { RequestHead } from '../wire/head.ts';
import { excerpt } from '../wire/syntax.ts';
import { isOwnPort, loopError } from './address-guard.ts';
import { failureBytes, failureResponse, recordResponse } from './failure-response.ts';
import { type Destination, forward } from './forward.ts';
import { forOrigin, forReverseTarget } from './forwarded-head.ts';
import { HEAD_TIMEOUT_MS, type ProxySession } from './session.ts';
import { TUNNEL_OPEN, Tunnel } from './tunnel.ts';

/** Requests come inside a tunnel to one origin, whose `name` may be its SNI, or to the port, where they name theirs. */
export type Entry =
  | { readonly tunnel: Origin; readonly name: string }
  | { readonly tunnel?: undefined; readonly scheme: Origin['scheme'] };

/** Through the proxy, only the page that sets a device up is served from the port itself. */
const OWN_PATH = /^\/setup(?:$|[/?])/;

export async function serveHttp(
  session: ProxySession,
  link: Hijacked,
  protocol: 'http1' | 'http2',
  entry: Entry,
): Promise<void> {
  const handler = new ProxyHandler(session, entry);
  const onState = (state: SessionState) => {
    if (state === 'active' || state === 'idle') session.setState(state);
  };
  const connection =
    protocol === 'http2'
      ? new Http2ServerConnection(link, { handler, onState })
      : new Http1ServerConnection(link, {
          handler,
          onState,
          readHeaderTimeoutMs: HEAD_TIMEOUT_MS,
          refuse: (error) => handler.refuseHead(error),
        });
  session.connection = connection;
  const { by, reason, error } = await connection.serve();
  if (error !== undefined) session.fail(error.failure);
  session.endsBy(by === 'client' ? 'client' : 'proxy', reason);
}

class ProxyHandler implements RawHandler {
  readonly #session: ProxySession;
  readonly #entry: Entry;
  #version = '';

  constructor(session: ProxySession, entry: Entry) {
    this.#session = session;
    this.#entry = entry;
  }

  serve(writer: RawResponseWriter, request: IncomingRequest): Promise<void> | void {
    const { head } = request;
    if (head.version !== this.#version) {
      this.#version = head.version;
      const protocol = head.multiplexed ? 'HTTP/2' : head.version === 'HTTP/1.0' ? 'HTTP/1.0' : 'HTTP/1.1';
      this.#session.recording.update({ protocol });
    }
    if (head.ambiguity !== undefined && !head.multiplexed) {
      return this.#refuse(
        writer,
        head,
        new TransferError('ambiguous-framing', 'client', 'request head', head.ambiguity),
      );
    }
    const { tunnel } = this.#entry;
    if (tunnel === undefined && head.method === 'CONNECT' && !head.multiplexed) return this.#connect(writer, head);
    const destination = tunnel === undefined ? this.#route(head, this.#entry.scheme) : this.#inTunnel(head, tunnel);
    if (destination instanceof TransferError) return this.#refuse(writer, head, destination);
    if (destination.head !== head && head.get('proxy-connection')?.toLowerCase() === 'close') writer.closeAfter();
    return forward(this.#session, writer, request, destination);
  }

  /** Records a head that cannot be served with all the bytes that came, and gives the answer to it. */
  refuseHead(error: TransferError): Buffer | undefined {
    const head = new RequestHead(error.bytes ?? '');
    const exchange = this.#beginRefused(head);
    const response = error.code === 'closed' ? undefined : failureResponse(error.failure, head.method);
    if (response !== undefined) recordResponse(exchange, response);
    exchange.finish(error.failure);
    return response && failureBytes(response);
  }

  #inTunnel(head: RequestHead, origin: Origin): Destination {
    const { host } = this.#named(head, origin);
    return this.#to(origin, this.#urlOf(head), head, head, host);
  }

  /**
   * What to call a tunnel's origin. `Host` names an address that nothing else does; beyond that it is not believed,
   * since a replay goes wherever the URL says.
   */
  #named(head: RequestHead, origin: Origin): Origin {
    const name = this.#entry.tunnel === undefined ? origin.host : this.#entry.name;
    if (name !== origin.host) return { ...origin, host: name };
    if (origin.scheme === 'https' || isIP(name) === 0) return origin;
    const said = saidOrigin(head);
    return said?.port === origin.port ? said : origin;
  }

  #route(head: RequestHead, scheme: Origin['scheme']): Destination | TransferError {
    if (!head.target.startsWith('/') && head.target !== '*') {
      const url = splitUrl(head.target);
      if (url !== undefined) {
        const written = url.origin.scheme.length + url.authority.length + url.target.length + 3 === head.target.length;
        const tidy = written && head.target.startsWith('http');
        const absolute = tidy ? head.target : `${url.origin.scheme}://${url.authority}${url.target}`;
        return this.#to(url.origin, absolute, head, forOrigin(head, url));
      }
      const cause = `${excerpt(head.target)} is not an http or https URL`;
      return new TransferError('malformed', 'client', 'request head', cause);
    }
    const session = this.#session;
    const port = session.services.address()?.port ?? 0;
    const target = session.services.network.reverseTarget();
    const origin = target && splitUrl(target.href)?.origin;
    if (target === undefined || origin === undefined) {
      return this.#toOwnPage({ scheme, host: session.localAddress, port }, head);
    }
    session.cameBy('reverse');
    // What is recorded is what the origin gets, so that the exchange can be replayed and exported.
    const sent = forReverseTarget(head, target, port);
    return this.#to(origin, target.origin + (sent.target === '*' ? '' : sent.target), sent, sent);
  }

  #to(origin: Origin, url: string, received: RequestHead, head: RequestHead, host = origin.host): Destination {
    const session = this.#session;
    session.used();
    const own = isOwnPort(session.services.address(), origin.host, origin.port);
    if (own && OWN_PATH.test(head.target)) return this.#toOwnPage(origin, head);
    const judged = this.#entry.tunnel !== undefined && isIP(host) !== 0 ? (saidOrigin(head)?.host ?? host) : host;
    if (session.services.network.treatment(judged, judged === origin.host ? undefined : origin.host) === 'ignore') {
      return { origin, url, host, head, roundTripper: session.transport, exchange: session.unrecorded };
    }
    session.goesTo(host, origin.port);
    const exchange = session.recording.beginExchange(received, url, host);
    const roundTripper = own ? { roundTrip: refuseLoop } : session.roundTripper;
    return { origin, url, host, head, roundTripper, exchange };
  }

  #toOwnPage(origin: Origin, head: RequestHead): Destination {
    const session = this.#session;
    return {
      origin,
      head,
      url: head.target,
      host: origin.host,
      roundTripper: session.services.network.ownPage,
      exchange: session.unrecorded,
    };
  }

  /** The URL that a request names, as well as can be told from any bytes. */
  #urlOf(head: RequestHead): string {
    const { tunnel } = this.#entry;
    if (tunnel === undefined) return head.target;
    const target = head.target.startsWith('/') ? head.target : (splitUrl(head.target)?.target ?? '');
    return `${tunnel.scheme}://${authorityOf(this.#named(head, tunnel))}${target}`;
  }

  async #connect(writer: RawResponseWriter, head: RequestHead): Promise<void> {
    const session = this.#session;
    const target = parseAuthority('https', head.target);
    if (target === undefined) {
      const cause = `${excerpt(head.target)} is not a host and port`;
      return this.#refuse(writer, head, new TransferError('malformed', 'client', 'request head', cause));
    }
    const refusal = session.refusalOf(target);
    if (refusal !== undefined) return this.#refuse(writer, head, refusal);
    session.cameBy('connect');
    writer.writeHead(TUNNEL_OPEN);
    session.connection = undefined;
    try {
      await new Tunnel(session, { ...target, scheme: 'http' }, head).serve(writer.hijack());
    } finally {
      session.endsBy('client', 'closed the connection');
    }
  }

  /** Answers in the origin's place and closes. What came after the head is recorded as it is, since it has no framing. */
  #refuse(writer: RawResponseWriter, head: RequestHead, { failure }: TransferError): void {
    const session = this.#session;
    const exchange = this.#beginRefused(head);
    const response = failureResponse(failure, head.method, true);
    const rest = writer.takeUnread();
    if (rest.length > 0) {
      exchange.reopen('request');
      exchange.body('request', plainPiece(rest));
    }
    exchange.end('request');
    recordResponse(exchange, response);
    exchange.finish(failure);
    if (!head.multiplexed) session.endsBy('proxy', failure.cause);
    writer.writeHead(response.head);
    writer.write(response.body);
    writer.end();
  }

  #beginRefused(head: RequestHead) {
    const session = this.#session;
    const url = this.#urlOf(head).slice(0, 8192);
    const host = (splitUrl(url)?.origin ?? (head.method === 'CONNECT' ? parseAuthority('https', url) : undefined))
      ?.host;
    const { network } = session.services;
    // A bare path at the port is for the reverse target.
    const judged =
      host ?? (url.startsWith('/') ? splitUrl(network.reverseTarget()?.href ?? '')?.origin.host : undefined);
    if (judged === undefined || network.treatment(judged, this.#entry.tunnel?.host) !== 'ignore') {
      return session.recording.beginExchange(head, url, host ?? '');
    }
    // The real cause quotes the request.
    if (!head.multiplexed) session.endsBy('proxy', 'a request was refused');
    return session.unrecorded;
  }
}

/** The host and port that a request says it is for. */
function saidOrigin(head: RequestHead): Origin | undefined {
  return parseAuthority('http', head.get(':authority') ?? head.get('host') ?? '');
}

async function refuseLoop({ origin }: RecordedRequest): Promise<never> {
  throw loopError(origin.host, origin.port);
}
