import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { type ConnectionOptions, createSecureContext } from 'node:tls';
import type { Moment } from '../../../src-shared/exchange.ts';
import type { FailurePhase } from '../../../src-shared/failure.ts';
import { Header, wireFields } from '../message/header.ts';
import type { Lifetime } from '../message/lifetime.ts';
import { tlsStateOf } from '../message/tls-state.ts';
import { dialTcp, whenReady } from '../raw/dial.ts';
import { hostPort } from '../raw/origin.ts';
import { dialProxy, dialThrough } from '../raw/proxy-dial.ts';
import { ignoreError } from '../raw/sockets.ts';
import { handshake } from '../raw/tls-handshake.ts';
import { asTransferError, TransferError } from '../raw/transfer-error.ts';
import type { ClientTrace } from './client-trace.ts';
import type { PoolRoute } from './route.ts';
import type { DialFunc, TransportOptions } from './transport-options.ts';

/** Opens a transport's connections: TCP, a proxy's tunnel and TLS, each within its time. */
export class Dialer {
  readonly #options: TransportOptions;
  #tls: ConnectionOptions | undefined;

  constructor(options: TransportOptions) {
    this.#options = options;
  }

  /** Reading the trusted certificates is slow, so it is done once. */
  get #tlsOptions(): ConnectionOptions {
    const { tls, http2 = true } = this.#options;
    this.#tls ??= {
      ALPNProtocols: http2 ? ['h2', 'http/1.1'] : ['http/1.1'],
      ...tls,
      secureContext: tls?.secureContext ?? createSecureContext(tls),
    };
    return this.#tls;
  }

  async open(route: PoolRoute, lifetime: Lifetime, trace: ClientTrace | undefined): Promise<Duplex> {
    const { dialTLS, dialTimeoutMs, tlsHandshakeTimeoutMs } = this.#options;
    const { origin, proxy } = route;
    const ready = origin.scheme === 'https' && proxy === undefined ? dialTLS : undefined;
    const socket = await within(dialTimeoutMs, 'connect', lifetime, () => this.#reach(route, ready, lifetime, trace));
    if (origin.scheme === 'http' || ready !== undefined) return socket;
    try {
      trace?.tlsHandshakeStart?.();
      const secure = await within(tlsHandshakeTimeoutMs, 'TLS handshake', lifetime, () =>
        handshake(socket, origin.host, { cancelled: lifetime.latch, tls: this.#tlsOptions }),
      );
      trace?.tlsHandshakeDone?.(tlsStateOf(secure));
      return secure;
    } catch (error) {
      socket.destroy();
      trace?.tlsHandshakeDone?.(undefined, asTransferError(error, 'origin', 'TLS handshake'));
      throw error;
    }
  }

  async #reach(route: PoolRoute, ready: DialFunc | undefined, lifetime: Lifetime, trace: ClientTrace | undefined) {
    const { origin, proxy, forwarded } = route;
    const custom = ready ?? this.#options.dial;
    const address = proxy?.host ?? hostPort(origin.host, origin.port);
    let connecting = false;
    const mark = (moment: Moment) => {
      if (moment === 'dnsStart') trace?.dnsStart?.(proxy?.hostname ?? origin.host);
      else if (moment === 'dnsEnd') trace?.dnsDone?.();
      else if (moment === 'connectStart') {
        connecting = true;
        trace?.connectStart?.(address);
      }
    };
    const dial =
      custom &&
      ((host: string, port: number) => {
        mark('connectStart');
        // The raw level asks no more of a socket than a duplex stream has.
        return dialWith(custom, host, port, lifetime) as Promise<Socket>;
      });
    const tls = proxy?.protocol === 'https:' ? this.#tlsOptions : undefined;
    const options = { cancelled: lifetime.latch, trace: { mark }, tls, dial };
    let socket: Duplex;
    try {
      if (proxy === undefined) socket = await (dial ?? dialTcp)(origin.host, origin.port, options);
      else if (forwarded) socket = await dialProxy(proxy, options);
      else socket = await dialThrough(proxy, origin, options, wireFields(new Header(this.#options.proxyConnectHeader)));
    } catch (error) {
      if (connecting) trace?.connectDone?.(address, asTransferError(error, 'origin', 'connect'));
      throw error;
    }
    trace?.connectDone?.(address);
    return socket;
  }
}

async function within<T>(ms: number | undefined, phase: FailurePhase, lifetime: Lifetime, work: () => Promise<T>) {
  const late = () => lifetime.end(new TransferError('timeout', 'origin', phase, `it took over ${ms} ms`));
  const timer = ms ? setTimeout(late, ms) : undefined;
  try {
    return await work();
  } finally {
    clearTimeout(timer);
  }
}

/** Runs a caller's dial. It is given up when the lifetime ends, whether or not it heeds its signal. */
async function dialWith(dial: DialFunc, host: string, port: number, lifetime: Lifetime): Promise<Duplex> {
  const explain = (error: unknown) => asTransferError(error ?? 'the connection closed', 'origin', 'connect');
  const socket = await new Promise<Duplex>((resolve, reject) => {
    const unwatch = lifetime.watch(reject);
    const adopt = (made: Duplex) => {
      made.on('error', ignoreError).allowHalfOpen = true;
      if (lifetime.reason !== undefined) made.destroy();
      resolve(made);
    };
    (async () => adopt(await dial(host, port, lifetime.signal)))()
      .catch((error: unknown) => reject(explain(error)))
      .finally(unwatch);
  });
  if (!(socket instanceof Socket)) return socket;
  const handshaking = Reflect.get(socket, 'secureConnecting') === true;
  if (handshaking || socket.connecting) {
    await whenReady(socket, handshaking ? 'secureConnect' : 'connect', lifetime.latch, explain);
  }
  return socket.setNoDelay(true);
}
