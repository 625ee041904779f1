import type { ClientConnection, Retirement } from '../http/raw/client-connection.ts';
import { Http1ClientConnection } from '../http/raw/http1-client-connection.ts';
import { asHttp1Request } from '../http/raw/http1-translation.ts';
import { Http2ClientConnection } from '../http/raw/http2-client-connection.ts';
import { Latch, untilCancelled } from '../http/raw/latch.ts';
import type { Hijacked, RawRequest, RawResponse, RawRoundTripper } from '../http/raw/message.ts';
import { authorityOf, type Origin, sameOrigin } from '../http/raw/origin.ts';
import { isHttpProxy, proxyAuthorization } from '../http/raw/proxy-dial.ts';
import { addressOf, alpnOf, unread } from '../http/raw/sockets.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import { forUpstreamProxy } from './forwarded-head.ts';
import type { OriginDialer } from './origin-dialer.ts';
import type { OriginLeg } from './origin-leg.ts';

/** A client that visits more origins than this on one connection loses its oldest idle ones. */
const MAX_LINKS = 32;
/** The parts of an idle connection's 408 that come within this time are passed on. */
const FAREWELL_MS = 100;

/** Why what is still being dialled is given up. It is shared, because making an error for each session costs. */
export const SESSION_ENDED = new TransferError('cancelled', 'client', 'connect', 'the session ended');

interface Link {
  readonly origin: Origin;
  readonly connection: ClientConnection;
  readonly address: string;
  /** The upstream HTTP proxy that requests on it are addressed to. */
  readonly proxy: URL | undefined;
  used: boolean;
  /** Its dial, where that happened before any request. */
  leg?: OriginLeg;
}

/** The origin of a tunnel, and what was settled about it before the first request. */
export interface TunnelOrigin {
  readonly origin: Origin;
  /** The client's SNI, for every handshake with this origin. */
  readonly servername: string | undefined;
  /** The connection that was dialled alongside the CONNECT, until it is used. */
  leg: OriginLeg | undefined;
}

/**
 * The connections of one session to its origins. They are never shared, so that connection-bound authentication works.
 * A request goes out in the protocol of its head, and as HTTP/1.1 where an origin declines HTTP/2. Nothing is retried.
 */
export class SessionTransport implements RawRoundTripper {
  readonly #dialer: OriginDialer;
  readonly #onOriginLeft: ((retirement: Retirement) => void) | undefined;
  readonly #closed = new Latch();
  #links: Link[] = [];
  #dials: Array<{ origin: Origin; link: Promise<Link> }> = [];
  #latest: Link | undefined;
  #tunnel: TunnelOrigin | undefined;

  /** `onOriginLeft` is told when the origin of the latest request closes its connection between exchanges. */
  constructor(dialer: OriginDialer, onOriginLeft?: (retirement: Retirement) => void) {
    this.#dialer = dialer;
    this.#onOriginLeft = onOriginLeft;
  }

  bind(tunnel: TunnelOrigin, clientSpeaksHttp2: boolean): void {
    this.#tunnel = tunnel;
    const { origin, leg } = tunnel;
    if (!clientSpeaksHttp2 || leg?.reader === undefined || leg.reader.ended) return;
    // An HTTP/2 origin soon closes a connection that does not greet it, and a browser's first request can be far off.
    tunnel.leg = undefined;
    this.#keep(origin, leg.reader.release(), true, undefined).leg = leg;
  }

  roundTrip(request: RawRequest): Promise<RawResponse> {
    const link = this.#available(request);
    return link === undefined ? this.#dialAndSend(request) : this.#send(link, request);
  }

  /** Closes every connection, with a reset if the client's ended with one. */
  close(reset = false): void {
    this.#closed.fire(SESSION_ENDED);
    for (const { connection } of this.#links.splice(0)) {
      if (connection.available && !reset) connection.close();
      else connection.destroy(reset);
    }
  }

  #available({ origin, head }: RawRequest): Link | undefined {
    for (const link of this.#links) {
      const { connection } = link;
      if (connection.available && sameOrigin(link.origin, origin)) {
        if (head.multiplexed || connection.protocol === 'http/1.1') return link;
      }
    }
    return undefined;
  }

  #send(link: Link, request: RawRequest): Promise<RawResponse> {
    this.#latest = link;
    request.trace?.connected(link.address, link.used);
    if (!link.used) link.leg?.follow(request.trace);
    link.used = true;
    if (link.proxy === undefined) return link.connection.roundTrip(request);
    const plain = request.head.multiplexed ? asHttp1Request(request) : request;
    const head = forUpstreamProxy(plain.head, authorityOf(request.origin), proxyAuthorization(link.proxy));
    return link.connection.roundTrip({ ...plain, head });
  }

  async #dialAndSend(request: RawRequest): Promise<RawResponse> {
    this.#latest = undefined;
    if (!request.head.multiplexed) return this.#send(await this.#dial(request, request.cancelled), request);
    // Streams share a dial, so one that is reset stops waiting for it and leaves it running.
    const { origin, cancelled } = request;
    let dial = this.#dials.find((pending) => sameOrigin(pending.origin, origin));
    if (dial === undefined) {
      const link = this.#dial(request, this.#closed).finally(() => {
        this.#dials = this.#dials.filter((pending) => pending.link !== link);
      });
      dial = { origin, link };
      this.#dials.push(dial);
    }
    await untilCancelled(dial.link, cancelled);
    return this.#send(this.#available(request) ?? (await this.#dial(request, cancelled)), request);
  }

  async #dial({ origin, head, trace }: RawRequest, cancelled: Latch): Promise<Link> {
    const tunnel = this.#tunnel && sameOrigin(this.#tunnel.origin, origin) ? this.#tunnel : undefined;
    const attempt = { cancelled, trace };
    let proxy: URL | undefined;
    let link: Hijacked;
    const leg = tunnel?.leg;
    if (tunnel !== undefined) tunnel.leg = undefined;
    // One that has closed by now is no use. A new one gives the request its own answer or its own failure.
    if (leg !== undefined && !leg.reader?.ended) {
      link = await untilCancelled(leg.take(trace), cancelled);
    } else if (origin.scheme === 'https') {
      const hello = { alpn: head.multiplexed ? ['h2', 'http/1.1'] : ['http/1.1'], servername: tunnel?.servername };
      link = unread(await this.#dialer.secure(await this.#dialer.open(origin, attempt), origin, hello, attempt));
    } else {
      // Many proxies allow CONNECT to port 443 alone, so plain requests are addressed to them where that can work.
      const plain = tunnel === undefined && !head.multiplexed && head.get('upgrade') === undefined;
      proxy = plain ? this.#dialer.proxyFor(origin) : undefined;
      if (proxy !== undefined && !isHttpProxy(proxy)) proxy = undefined;
      link = unread(
        await (proxy ? this.#dialer.openProxy(proxy, origin, attempt) : this.#dialer.open(origin, attempt)),
      );
    }
    if (this.#closed.fired) {
      link.socket.destroy();
      throw this.#closed.reason;
    }
    return this.#keep(origin, link, head.multiplexed, proxy);
  }

  #keep(origin: Origin, opened: Hijacked, wantsHttp2: boolean, proxy: URL | undefined): Link {
    const address = addressOf(opened.socket, 'remote');
    const h2 = origin.scheme === 'https' ? alpnOf(opened.socket) === 'h2' : wantsHttp2;
    const farewellMs = this.#onOriginLeft && FAREWELL_MS;
    const connection = h2 ? new Http2ClientConnection(opened) : new Http1ClientConnection(opened, { farewellMs });
    const link: Link = { origin, connection, address, proxy, used: false };
    if (this.#links.length >= MAX_LINKS) this.#links.find(({ connection }) => connection.available)?.connection.close();
    this.#links.push(link);
    link.connection.retired.listen((retirement) => {
      this.#links = this.#links.filter((other) => other !== link);
      if (retirement.by === 'origin' && link === this.#latest) this.#onOriginLeft?.(retirement);
    });
    return link;
  }
}
