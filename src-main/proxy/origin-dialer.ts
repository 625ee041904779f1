import { isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { TlsLeg } from '../../src-shared/session.ts';
import { addressesOf, type DialOptions, dialTcp } from '../http/raw/dial.ts';
import { type Origin, parseAuthority } from '../http/raw/origin.ts';
import { dialProxy, dialThrough } from '../http/raw/proxy-dial.ts';
import { type HandshakeOptions, handshake } from '../http/raw/tls-handshake.ts';
import type { AddressGuard } from './address-guard.ts';
import type { RoutePolicy } from './policy.ts';
import { describeLeg } from './tls-leg.ts';

export interface DialerOptions {
  readonly routes: RoutePolicy;
  /** Checked for every connection, an upstream proxy's too. */
  readonly loopGuard?: AddressGuard;
  /** The further check for this origin, if it needs one. */
  readonly originGuard?: (origin: Origin) => AddressGuard | undefined;
  readonly onTls?: (leg: TlsLeg, origin: Origin) => void;
}

type Attempt = Pick<DialOptions, 'cancelled' | 'trace'>;

/** Connects to origins by the routes in force, and only to addresses that the guards allow. */
export class OriginDialer {
  readonly #options: DialerOptions;

  constructor(options: DialerOptions) {
    this.#options = options;
  }

  proxyFor(origin: Origin): URL | undefined {
    return this.#options.routes.routeTo(origin).proxy;
  }

  /** A byte stream to the origin, through any upstream proxy. */
  async open(origin: Origin, attempt: Attempt): Promise<Duplex> {
    const { loopGuard, originGuard } = this.#options;
    const proxy = this.proxyFor(origin);
    if (proxy !== undefined) {
      await this.#checkBehindProxy(origin);
      return dialThrough(proxy, origin, this.#toProxy(proxy, attempt));
    }
    const further = originGuard?.(origin);
    const guard: AddressGuard = (address, port) => loopGuard?.(address, port) ?? further?.(address, port);
    return dialTcp(origin.host, origin.port, { ...attempt, guard });
  }

  /** A connection to the upstream HTTP proxy itself, for requests that name the origin in their target. */
  async openProxy(proxy: URL, origin: Origin, attempt: Attempt): Promise<Duplex> {
    await this.#checkBehindProxy(origin);
    return dialProxy(proxy, this.#toProxy(proxy, attempt));
  }

  /** `servername` is the SNI that a client sent, where it differs from the origin's host. */
  async secure(
    carrier: Duplex,
    origin: Origin,
    hello: { readonly alpn: readonly string[]; readonly servername: string | undefined },
    attempt: Attempt,
  ): Promise<TLSSocket> {
    const { routes, onTls } = this.#options;
    const { alpn, servername } = hello;
    // A client that resolves names itself connects to an address, and only its SNI says whose settings apply.
    const named = servername && isIP(origin.host) !== 0 ? { ...origin, host: servername.toLowerCase() } : origin;
    const tls = { ...routes.routeTo(named).tls, servername, ALPNProtocols: alpn.length > 0 ? [...alpn] : undefined };
    const socket = await handshake(carrier, origin.host, { ...attempt, tls, keyLog: routes.keyLog });
    onTls?.(describeLeg(socket, 'origin', servername ?? (isIP(origin.host) === 0 ? origin.host : undefined)), named);
    return socket;
  }

  /** An `https:` proxy is trusted by its own name, and is never shown an origin's client certificate. */
  #toProxy(proxy: URL, attempt: Attempt): HandshakeOptions {
    const { routes, loopGuard } = this.#options;
    const own = proxy.protocol === 'https:' ? parseAuthority('https', proxy.host) : undefined;
    return { ...attempt, tls: own && routes.routeTo(own).tls, guard: loopGuard };
  }

  /** An upstream proxy on this computer would otherwise be a way around the guard. */
  async #checkBehindProxy(origin: Origin): Promise<void> {
    const guard = this.#options.originGuard?.(origin);
    if (guard === undefined) return;
    for (const address of await addressesOf(origin.host)) {
      const refusal = guard(address, origin.port);
      if (refusal !== undefined) throw refusal;
    }
  }
}
