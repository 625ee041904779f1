import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { Lifetime } from '../message/lifetime.ts';
import { type TlsState, tlsStateOf } from '../message/tls-state.ts';
import type { ClientConnection } from '../raw/client-connection.ts';
import { Http1ClientConnection } from '../raw/http1-client-connection.ts';
import { Http2ClientConnection } from '../raw/http2-client-connection.ts';
import type { Latch } from '../raw/latch.ts';
import { addressOf, unread } from '../raw/sockets.ts';
import type { ClientTrace } from './client-trace.ts';
import { Dialer } from './dialer.ts';
import type { PoolRoute } from './route.ts';
import { DefaultMaxIdleConnsPerHost, type TransportOptions } from './transport-options.ts';

const DEFAULT_MAX_RESPONSE_HEAD_BYTES = 10 * 1024 * 1024;

export interface PooledConnection {
  readonly raw: ClientConnection;
  readonly socket: Duplex;
  readonly tls: TlsState | undefined;
  readonly remoteAddr: string;
  readonly host: HostConnections;
  reused: boolean;
  /** When it became idle, or 0 while it is in use. */
  idleSince: number;
  /** The requests that it was given since it was last idle. */
  uses: number;
  trace: ClientTrace | undefined;
}

/** A request that wants a connection. */
export interface Claim<Result> {
  readonly route: PoolRoute;
  readonly cancelled: Latch;
  readonly trace: ClientTrace | undefined;
  /** Starts the request at once, so that nothing can take the connection in between. */
  use(connection: PooledConnection): Promise<Result>;
}

interface Waiter {
  readonly claim: Claim<unknown>;
  /** The dial that was started for it. Another connection may still come first. */
  dial: Lifetime | undefined;
  give(connection: PooledConnection): void;
  fail(error: unknown): void;
}

interface HostConnections {
  readonly key: string;
  /** HTTP/1 connections, the most recently used last. */
  readonly idle: PooledConnection[];
  /** The HTTP/2 connection that takes every request. */
  shared: PooledConnection | undefined;
  readonly waiters: Set<Waiter>;
  /** Dials, with whom each was started for. */
  readonly dials: Map<Lifetime, Waiter>;
  open: number;
}

/** A transport's connections. An idle one does not keep the process alive. */
export class Pool {
  readonly #options: TransportOptions;
  readonly #dialer: Dialer;
  readonly #hosts = new Map<string, HostConnections>();
  /** The longest idle first. */
  readonly #idle = new Set<PooledConnection>();
  #sweeper: NodeJS.Timeout | undefined;
  /** Set from `closeIdle` until the next request: connections that were busy then are not kept either. */
  #closing = false;

  constructor(options: TransportOptions) {
    this.#options = options;
    this.#dialer = new Dialer(options);
  }

  run<Result>(claim: Claim<Result>): Promise<Result> {
    this.#closing = false;
    const { key } = claim.route;
    let host = this.#hosts.get(key);
    if (host === undefined) {
      host = { key, idle: [], shared: undefined, waiters: new Set(), dials: new Map(), open: 0 };
      this.#hosts.set(key, host);
    }
    const ready = host.shared?.raw.available ? host.shared : host.idle.pop();
    return ready === undefined ? this.#wait(host, claim) : this.#lend(ready, claim);
  }

  /** Says that a request failed. If HTTP/2 opened no stream for it, nothing else will say that the connection is free. */
  failedOn(connection: PooledConnection): void {
    if (connection.raw.protocol === 'h2' && connection.uses > 0 && --connection.uses === 0) this.#onIdle(connection);
  }

  closeIdle(): void {
    this.#closing = true;
    for (const connection of [...this.#idle]) connection.raw.close();
    for (const host of [...this.#hosts.values()]) this.#dropSpareDials(host);
  }

  #lend<Result>(connection: PooledConnection, claim: Claim<Result>): Promise<Result> {
    if (this.#idle.delete(connection) && connection.socket instanceof Socket) connection.socket.ref();
    connection.uses++;
    connection.trace = claim.trace;
    const { remoteAddr, reused, idleSince } = connection;
    claim.trace?.gotConn?.({ remoteAddr, reused, idleTimeMs: idleSince && performance.now() - idleSince });
    connection.idleSince = 0;
    const result = claim.use(connection);
    connection.reused = true;
    return result;
  }

  #wait<Result>(host: HostConnections, claim: Claim<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const leave = () => {
        host.waiters.delete(waiter);
        claim.cancelled.unlisten(giveUp);
      };
      const giveUp = (reason: Error) => {
        waiter.fail(reason);
        waiter.dial?.end(reason);
        this.#review(host);
      };
      const waiter: Waiter = {
        claim,
        dial: undefined,
        give: (connection) => {
          leave();
          resolve(this.#lend(connection, claim));
        },
        fail(error) {
          leave();
          reject(error);
        },
      };
      host.waiters.add(waiter);
      claim.cancelled.listen(giveUp);
      if (host.waiters.has(waiter) && this.#hasRoom(host)) void this.#dial(host, waiter);
    });
  }

  #hasRoom(host: HostConnections): boolean {
    return host.open + host.dials.size < (this.#options.maxConnsPerHost || Number.POSITIVE_INFINITY);
  }

  /** Dials for those who had to wait for room, and forgets a host that has nothing left. */
  #review(host: HostConnections): void {
    for (const waiter of this.#options.maxConnsPerHost ? host.waiters : []) {
      if (!this.#hasRoom(host)) break;
      if (waiter.dial === undefined) void this.#dial(host, waiter);
    }
    const empty = host.open + host.dials.size + host.waiters.size === 0;
    if (empty && this.#hosts.get(host.key) === host) this.#hosts.delete(host.key);
  }

  #dropSpareDials(host: HostConnections): void {
    for (const [dial, waiter] of host.dials) {
      if (!host.waiters.has(waiter)) dial.end(new Error('the connection is no longer needed'));
    }
  }

  async #dial(host: HostConnections, waiter: Waiter): Promise<void> {
    const dial = new Lifetime();
    waiter.dial = dial;
    host.dials.set(dial, waiter);
    try {
      const socket = await this.#dialer.open(waiter.claim.route, dial, waiter.claim.trace);
      host.dials.delete(dial);
      const connection = this.#adopt(host, socket);
      if (connection.raw.protocol === 'h2' && !this.#options.disableKeepAlives) this.#share(connection);
      else if (host.waiters.has(waiter)) waiter.give(connection);
      else this.#offer(connection);
    } catch (error) {
      host.dials.delete(dial);
      waiter.fail(error);
    }
    this.#review(host);
  }

  #adopt(host: HostConnections, socket: Duplex): PooledConnection {
    const tls = tlsStateOf(socket);
    const remoteAddr = addressOf(socket, 'remote');
    const raw = new (tls?.negotiatedProtocol === 'h2' ? Http2ClientConnection : Http1ClientConnection)(unread(socket), {
      maxHeadBytes: this.#options.maxResponseHeaderBytes || DEFAULT_MAX_RESPONSE_HEAD_BYTES,
      onIdle: () => this.#onIdle(connection),
    });
    const connection = { raw, socket, tls, remoteAddr, host, reused: false, idleSince: 0, uses: 0, trace: undefined };
    host.open++;
    raw.retired.listen(() => {
      host.open--;
      if (host.shared === connection) host.shared = undefined;
      if (host.idle.includes(connection)) host.idle.splice(host.idle.indexOf(connection), 1);
      this.#idle.delete(connection);
      if (this.#idle.size === 0) this.#stopSweeper();
      this.#review(host);
    });
    return connection;
  }

  #share(connection: PooledConnection): void {
    const { host } = connection;
    if (host.shared?.raw.available) connection.raw.close();
    else {
      host.shared = connection;
      if (host.waiters.size === 0) this.#offer(connection);
      for (const waiter of [...host.waiters]) waiter.give(connection);
      this.#dropSpareDials(host);
    }
  }

  #onIdle(connection: PooledConnection): void {
    connection.uses = 0;
    if (this.#options.disableKeepAlives) connection.raw.close();
    else if (connection.raw.available && !this.#idle.has(connection)) this.#offer(connection);
  }

  /** Gives a free connection to whoever has waited longest, or else keeps it if there is room. */
  #offer(connection: PooledConnection): void {
    const { host, raw, socket, trace } = connection;
    const { maxIdleConns, maxIdleConnsPerHost, idleConnTimeoutMs, disableKeepAlives } = this.#options;
    const [waiter] = host.waiters.size === 0 ? [] : host.waiters;
    const full = host.idle.length >= (maxIdleConnsPerHost || DefaultMaxIdleConnsPerHost);
    connection.trace = undefined;
    if (waiter !== undefined) waiter.give(connection);
    else if (this.#closing || disableKeepAlives || (full && connection !== host.shared)) {
      raw.close();
      return;
    } else {
      if (connection !== host.shared) host.idle.push(connection);
      connection.idleSince = performance.now();
      // One that waits can go stale, even if it has carried nothing yet.
      connection.reused = true;
      this.#idle.add(connection);
      if (socket instanceof Socket) socket.unref();
      if (maxIdleConns && this.#idle.size > maxIdleConns) this.#idle.values().next().value?.raw.close();
      if (idleConnTimeoutMs) this.#sweeper ??= setTimeout(this.#sweep, idleConnTimeoutMs).unref();
    }
    trace?.putIdleConn?.();
  }

  #stopSweeper(): void {
    clearTimeout(this.#sweeper);
    this.#sweeper = undefined;
  }

  /** One timer serves all the idle connections, so a request sets and clears none. */
  readonly #sweep = (): void => {
    this.#sweeper = undefined;
    for (const connection of [...this.#idle]) {
      const left = connection.idleSince + (this.#options.idleConnTimeoutMs ?? 0) - performance.now();
      if (left <= 0) connection.raw.close();
      else this.#sweeper ??= setTimeout(this.#sweep, left).unref();
    }
  };
}
