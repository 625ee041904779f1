import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { ignoreError } from './sockets.ts';

const FIRST_BACKOFF_MS = 5;
const MAX_BACKOFF_MS = 1000;
export const TCP_KEEP_ALIVE_MS = 15_000;

export interface ListenerOptions {
  /** Owns the socket from here on. */
  readonly onConnection: (socket: Socket) => void;
  /** An accept failed. New connections are held for `backoffMs`, so that open ones can end and free what ran out. */
  readonly onAcceptError?: (error: Error, backoffMs: number) => void;
}

/** Accepts connections, made ready for a server connection: half-open allowed, no delay, TCP keep-alive. */
export class Listener {
  readonly #server: Server;
  readonly #options: ListenerOptions;
  #backoffMs = 0;
  #backoff: NodeJS.Timeout | undefined;
  #held: Socket[] = [];

  /** Takes over a server that the caller made. */
  constructor(server: Server, options: ListenerOptions) {
    this.#server = server;
    this.#options = options;
    server.on('connection', this.#onConnection).on('error', this.#onError);
  }

  /** With no host, it listens on every address. */
  static open(host: string | undefined, port: number, options: ListenerOptions): Promise<Listener> {
    const server = createServer({ allowHalfOpen: true });
    return new Promise((resolve, reject) => {
      server.once('error', reject).listen({ host, port, backlog: 4096 }, () => {
        server.off('error', reject);
        resolve(new Listener(server, options));
      });
    });
  }

  /** Undefined for a pipe, and once closed. */
  get address(): AddressInfo | undefined {
    const address = this.#server.address();
    return address === null || typeof address === 'string' ? undefined : address;
  }

  /** Frees the port at once. Connections that were handed over go on. */
  close(): void {
    clearTimeout(this.#backoff);
    for (const socket of this.#held.splice(0)) socket.destroy();
    if (this.#server.listening) this.#server.close();
  }

  readonly #onConnection = (socket: Socket): void => {
    socket.allowHalfOpen = true;
    socket.on('error', ignoreError).setNoDelay(true).setKeepAlive(true, TCP_KEEP_ALIVE_MS);
    if (this.#backoff !== undefined) this.#held.push(socket);
    else {
      this.#backoffMs = 0;
      this.#options.onConnection(socket);
    }
  };

  readonly #onError = (error: Error): void => {
    this.#backoffMs = Math.min(this.#backoffMs * 2 || FIRST_BACKOFF_MS, MAX_BACKOFF_MS);
    this.#options.onAcceptError?.(error, this.#backoffMs);
    clearTimeout(this.#backoff);
    this.#backoff = setTimeout(() => {
      this.#backoff = undefined;
      for (const socket of this.#held.splice(0)) this.#onConnection(socket);
    }, this.#backoffMs);
  };
}
