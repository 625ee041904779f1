import type { Server as NetServer, Socket } from 'node:net';
import { type TlsOptions, Server as TlsServer } from 'node:tls';
import { checkDurations } from '../message/durations.ts';
import { ErrServerClosed } from '../message/errors.ts';
import { Lifetime } from '../message/lifetime.ts';
import { Latch } from '../raw/latch.ts';
import { Listener, type ListenerOptions } from '../raw/listener.ts';
import { ignoreError } from '../raw/sockets.ts';
import { Connections } from './connections.ts';
import type { HandlerLike } from './handler.ts';
import { readKeyPair } from './key-pair.ts';
import { type ListenAddress, parseListenAddress, type ServerOptions } from './server-options.ts';
import { TlsAcceptor } from './tls-acceptor.ts';

export interface ShutdownOptions {
  /** Gives up waiting. The connections that are left go on until `close`. */
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
}

/** Serves HTTP/1 and, over TLS, HTTP/2, on any number of listeners. Once it has been stopped it cannot be used again. */
export class Server {
  readonly #options: ServerOptions;
  readonly #connections: Connections;
  readonly #stopped = new Latch<void>();
  readonly #onShutdown: Array<() => unknown> = [];

  constructor(options: ServerOptions = {}) {
    this.#options = options;
    this.#connections = new Connections(options);
  }

  /** Resolves as soon as it listens, with the address that it got. Port 0 picks a free one. */
  listen(addr: string = this.#options.addr ?? ':80'): Promise<ListenAddress> {
    return this.#listen(addr, undefined);
  }

  /** As `listen`. `tls` adds to the server's own TLS options. */
  listenTLS(addr: string = this.#options.addr ?? ':443', tls: TlsOptions = {}): Promise<ListenAddress> {
    return this.#listen(addr, tls);
  }

  /** Listens on `addr`, and resolves when `shutdown` or `close` is called. */
  async listenAndServe(): Promise<void> {
    await this.listen();
    await this.#untilStopped();
  }

  /** As `listenAndServe`. The PEM files can be left out where the server's `tls` has a certificate. */
  async listenAndServeTLS(certFile?: string, keyFile?: string): Promise<void> {
    await this.listenTLS(undefined, await readKeyPair(certFile, keyFile));
    await this.#untilStopped();
  }

  /** Takes over a `net.Server` or a `tls.Server`, and resolves when it closes or the server stops. */
  serve(listener: NetServer): Promise<void> {
    return this.#adopt(listener, undefined);
  }

  /** As `serve`, with TLS on top of a plain listener. Without files, the server's `tls` must have a certificate. */
  serveTLS(listener: NetServer, certFile?: string, keyFile?: string): Promise<void> {
    return this.#adopt(listener, readKeyPair(certFile, keyFile));
  }

  /** With false, idle connections close now and the others after their response. */
  setKeepAlivesEnabled(enabled: boolean): void {
    this.#connections.keepAlivesEnabled = enabled && !this.#stopped.fired;
    if (!enabled) this.#connections.closeIdle();
  }

  /** `callback` runs when `shutdown` begins: the place to end hijacked connections, which it does not wait for. */
  registerOnShutdown(callback: () => unknown): void {
    this.#onShutdown.push(callback);
  }

  /** Stops listening, lets the requests in hand finish, and resolves once every connection has closed. */
  async shutdown({ signal, timeoutMs }: ShutdownOptions = {}): Promise<void> {
    checkDurations({ timeoutMs });
    this.#stop();
    for (const callback of this.#onShutdown.splice(0)) {
      Promise.resolve()
        .then(callback)
        .catch((error: unknown) => this.#connections.log('a shutdown callback threw', error));
    }
    this.#connections.closeWhenIdle();
    const deadline = Lifetime.within(signal && Lifetime.ofSignal(signal));
    const late = () => deadline.end(new DOMException('connections were still open at the deadline', 'TimeoutError'));
    const timer = timeoutMs ? setTimeout(late, timeoutMs) : undefined;
    try {
      await Promise.race([this.#connections.emptied(), new Promise((_, reject) => deadline.watch(reject))]);
    } finally {
      clearTimeout(timer);
      deadline.release();
    }
  }

  /** Stops listening and closes every connection now, but for hijacked ones. */
  close(): Promise<void> {
    this.#stop();
    return this.#connections.destroy();
  }

  #stop(): void {
    this.#connections.keepAlivesEnabled = false;
    this.#stopped.fire();
  }

  #untilStopped(): Promise<void> {
    return new Promise((resolve) => this.#stopped.listen(resolve));
  }

  async #listen(addr: string, tls: TlsOptions | undefined): Promise<ListenAddress> {
    const { host, port } = parseListenAddress(addr);
    if (this.#stopped.fired) throw ErrServerClosed;
    const listener = await Listener.open(host, port, this.#listenerOptions(this.#acceptor(tls)));
    this.#stopped.listen(() => listener.close());
    const { address } = listener;
    if (address === undefined) throw ErrServerClosed;
    return { host: address.address, port: address.port };
  }

  async #adopt(server: NetServer, keyPair: Promise<TlsOptions> | undefined): Promise<void> {
    const wasStopped = this.#stopped.fired;
    // The listener may be accepting already, while the files are still being read.
    const early: Socket[] = [];
    let accept = (socket: Socket): unknown => early.push(socket);
    const listener = new Listener(
      server,
      this.#listenerOptions((socket) => server instanceof TlsServer || accept(socket)),
    );
    server.on('secureConnection', (socket: Socket) => {
      socket.allowHalfOpen = true;
      accept(socket.on('error', ignoreError));
    });
    const closed = new Promise((resolve) => server.once('close', resolve));
    try {
      accept = this.#acceptor(keyPair && (await keyPair));
      if (wasStopped) throw ErrServerClosed;
      for (const socket of early.splice(0)) accept(socket);
      this.#stopped.listen(() => listener.close());
      await Promise.race([closed, this.#untilStopped()]);
    } finally {
      listener.close();
      for (const socket of early) socket.destroy();
    }
  }

  #listenerOptions(onConnection: (socket: Socket) => unknown): ListenerOptions {
    return {
      onConnection,
      onAcceptError: (error, backoffMs) => this.#connections.log(`an accept failed; waiting ${backoffMs} ms`, error),
    };
  }

  /** What becomes of an accepted socket. */
  #acceptor(tls: TlsOptions | undefined): (socket: Socket) => unknown {
    const serve = (socket: Socket) => (this.#stopped.fired ? socket.destroy() : this.#connections.serve(socket));
    if (tls === undefined) return serve;
    const { tlsNextProto = {}, http2 = true, readHeaderTimeoutMs, readTimeoutMs, writeTimeoutMs } = this.#options;
    const merged = { ...this.#options.tls, ...tls };
    const protocols = new Set([...Object.keys(tlsNextProto), ...(http2 ? ['h2'] : []), 'http/1.1', 'http/1.0']);
    const timeouts = [readHeaderTimeoutMs, readTimeoutMs, writeTimeoutMs].flatMap((ms) => ms || []);
    const acceptor = new TlsAcceptor({
      tls: merged.ALPNCallback ? merged : { ALPNProtocols: [...protocols], ...merged },
      timeoutMs: timeouts.length === 0 ? 0 : Math.min(...timeouts),
      onSecure: serve,
      log: (message) => this.#connections.log(message),
    });
    this.#stopped.listen(() => acceptor.close());
    return (socket) => (this.#stopped.fired ? socket.destroy() : acceptor.accept(socket));
  }
}

/** Serves on `addr` for as long as the process runs. With no handler, `DefaultServeMux` answers. */
export function listenAndServe(addr: string, handler?: HandlerLike): Promise<void> {
  return new Server({ addr, handler }).listenAndServe();
}

export function listenAndServeTLS(
  addr: string,
  certFile: string,
  keyFile: string,
  handler?: HandlerLike,
): Promise<void> {
  return new Server({ addr, handler }).listenAndServeTLS(certFile, keyFile);
}

/** Serves on a listener that the caller made, until it closes. */
export function serve(listener: NetServer, handler?: HandlerLike): Promise<void> {
  return new Server({ handler }).serve(listener);
}

export function serveTLS(
  listener: NetServer,
  handler: HandlerLike | undefined,
  certFile: string,
  keyFile: string,
): Promise<void> {
  return new Server({ handler }).serveTLS(listener, certFile, keyFile);
}
