import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { checkDurations } from '../message/durations.ts';
import { tlsStateOf } from '../message/tls-state.ts';
import { Http1ServerConnection } from '../raw/http1-server-connection.ts';
import { Http2ServerConnection } from '../raw/http2-server-connection.ts';
import type { ServerConnection, ServerConnectionOptions } from '../raw/server-connection.ts';
import { addressOf, alpnOf, closeSocket, unread } from '../raw/sockets.ts';
import { DefaultServeMux } from '../routing/serve-mux.ts';
import { type ConnectionFacts, type ExchangeHost, serveExchange } from './exchange.ts';
import { type Handler, handlerFunc } from './handler.ts';
import { answerUnreadable } from './refusals.ts';
import { type ConnState, DefaultMaxHeaderBytes, logToStderr, type ServerOptions } from './server-options.ts';

/** Go allows a head this much beyond `MaxHeaderBytes`. */
const HEAD_SLACK_BYTES = 4096;

/** The open connections of one server. */
export class Connections implements ExchangeHost {
  keepAlivesEnabled = true;
  readonly handler: Handler;
  readonly #options: ServerOptions;
  /** A connection that `tlsNextProto` took has no entry but its socket. */
  readonly #open = new Map<Socket, ServerConnection | undefined>();
  #onEmpty: Array<() => void> = [];

  constructor(options: ServerOptions) {
    checkDurations(options);
    this.#options = options;
    const handler = handlerFunc(options.handler ?? DefaultServeMux);
    this.handler = options.disableGeneralOptionsHandler
      ? handler
      : {
          serveHTTP: (w, r) =>
            r.requestUri === '*' && r.method === 'OPTIONS'
              ? w.header.set('Content-Length', '0')
              : handler.serveHTTP(w, r),
        };
  }

  log(message: string, error?: unknown): void {
    (this.#options.errorLog ?? logToStderr)(message, error);
  }

  async serve(socket: Socket): Promise<void> {
    this.#open.set(socket, undefined);
    try {
      this.#report(socket, 'new');
      const protocol = alpnOf(socket) ?? '';
      const { tlsNextProto = {} } = this.#options;
      if (socket instanceof TLSSocket && Object.hasOwn(tlsNextProto, protocol)) {
        await tlsNextProto[protocol]?.(socket, this.handler);
        closeSocket(socket);
        this.#report(socket, 'closed');
      } else {
        const Connection = protocol === 'h2' ? Http2ServerConnection : Http1ServerConnection;
        const connection = new Connection(unread(socket), this.#connectionOptions(socket));
        this.#open.set(socket, connection);
        await connection.serve();
      }
    } catch (error) {
      this.log('a connection could not be served', error);
      socket.destroy();
      this.#report(socket, 'closed');
    }
  }

  /** Closes each connection once it has no request in hand. */
  closeWhenIdle(): void {
    for (const connection of [...this.#open.values()]) connection?.closeWhenIdle();
  }

  /** Closes the connections that are between requests now. */
  closeIdle(): void {
    for (const connection of [...this.#open.values()]) if (connection?.state === 'idle') connection.closeWhenIdle();
  }

  /** Resolves when the sockets have closed, though their handlers may still be running. */
  async destroy(): Promise<void> {
    const closing = [...this.#open].map(([socket, connection]) => {
      const closed = socket.destroyed ? undefined : new Promise((resolve) => socket.once('close', resolve));
      connection?.destroy();
      socket.destroy();
      return closed;
    });
    await Promise.all(closing);
  }

  /** Resolves once every connection is closed or hijacked. */
  emptied(): Promise<void> {
    return new Promise((resolve) => (this.#open.size === 0 ? resolve() : this.#onEmpty.push(resolve)));
  }

  #connectionOptions(socket: Socket): ServerConnectionOptions {
    const options = this.#options;
    const base = { ...options.baseContext };
    const facts: ConnectionFacts = {
      remoteAddr: addressOf(socket, 'remote'),
      localAddr: addressOf(socket, 'local'),
      tls: tlsStateOf(socket),
      context: options.connContext?.(base, socket) ?? base,
    };
    return {
      handler: { serve: (writer, request) => serveExchange(this, facts, writer, request) },
      refuse: answerUnreadable,
      onState: (state) => this.#report(socket, state),
      maxHeadBytes: (options.maxHeaderBytes || DefaultMaxHeaderBytes) + HEAD_SLACK_BYTES,
      readHeaderTimeoutMs: options.readHeaderTimeoutMs,
      readTimeoutMs: options.readTimeoutMs,
      writeTimeoutMs: options.writeTimeoutMs,
      idleTimeoutMs: options.idleTimeoutMs || options.readTimeoutMs,
    };
  }

  #report(socket: Socket, state: ConnState): void {
    try {
      this.#options.connState?.(socket, state);
    } catch (error) {
      this.log('the connState hook threw', error);
    }
    if (state === 'closed' || state === 'hijacked') {
      this.#open.delete(socket);
      if (this.#open.size === 0) for (const resolve of this.#onEmpty.splice(0)) resolve();
    } else if (state === 'idle' && !this.keepAlivesEnabled) this.#open.get(socket)?.closeWhenIdle();
  }
}
