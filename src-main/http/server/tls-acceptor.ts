import type { Socket } from 'node:net';
import { createServer, type Server, type TLSSocket, type TlsOptions } from 'node:tls';
import { addressOf, carriedBy, closeSocket, ignoreError } from '../raw/sockets.ts';
import { tlsReason } from '../raw/transfer-error.ts';

const PLAIN_HTTP = /^(?:GET |HEAD |POST |PUT |PATCH |DELETE |OPTIONS )/;
const NOT_HTTPS = 'HTTP/1.0 400 Bad Request\r\n\r\nThis port speaks HTTPS, and the request was plain HTTP.\n';

export interface AcceptorOptions {
  readonly tls: TlsOptions;
  /** For a whole handshake. 0 leaves Node's own two minutes. */
  readonly timeoutMs: number;
  onSecure(socket: TLSSocket): void;
  log(message: string): void;
}

/** Shakes hands on accepted connections, and owns them until that is over. */
export class TlsAcceptor {
  readonly #options: AcceptorOptions;
  readonly #server: Server;
  readonly #pending = new Map<Socket, { remoteAddr: string; timer: NodeJS.Timeout }>();

  constructor(options: AcceptorOptions) {
    const { cert, pfx, SNICallback, secureContext, pskCallback } = options.tls;
    if (!(cert || pfx || SNICallback || secureContext || pskCallback)) {
      throw new TypeError('a TLS server needs a certificate and its key');
    }
    this.#options = options;
    // It never listens. Unlike a bare TLSSocket, it checks client certificates.
    this.#server = createServer({ ...options.tls, allowHalfOpen: true });
    this.#server.on('tlsClientError', (error, secure) => this.#fail(carrierOf(secure), tlsReason(error)));
    this.#server.on('secureConnection', (secure) => {
      const carrier = carrierOf(secure);
      if (carrier !== undefined) {
        this.#forget(carrier);
        carriedBy(secure, carrier);
      }
      secure.allowHalfOpen = true;
      options.onSecure(secure.on('error', ignoreError));
    });
  }

  accept(socket: Socket): void {
    const timer = setTimeout(() => this.#fail(socket, 'it did not end in time'), this.#options.timeoutMs || 120_000);
    this.#pending.set(socket, { remoteAddr: addressOf(socket, 'remote'), timer });
    // A client that closes in the middle of its handshake has nothing more to hear.
    socket.allowHalfOpen = false;
    socket.once('close', () => this.#forget(socket));
    socket.once('readable', () => {
      const first: Buffer | null = socket.read();
      if (first === null) socket.destroy();
      else if (PLAIN_HTTP.test(first.toString('latin1', 0, 8))) {
        socket.write(NOT_HTTPS);
        closeSocket(socket.resume());
      } else {
        socket.unshift(first);
        this.#server.emit('connection', socket);
      }
    });
  }

  /** Drops the handshakes that are under way. */
  close(): void {
    for (const socket of [...this.#pending.keys()]) {
      this.#forget(socket);
      socket.destroy();
    }
  }

  #forget(socket: Socket): void {
    clearTimeout(this.#pending.get(socket)?.timer);
    this.#pending.delete(socket);
  }

  #fail(socket: Socket | undefined, cause: string): void {
    const pending = socket && this.#pending.get(socket);
    if (socket === undefined || pending === undefined) return;
    this.#forget(socket);
    this.#options.log(`the TLS handshake with ${pending.remoteAddr} failed: ${cause}`);
    socket.destroy();
  }
}

/** Node has no public way from a TLS socket to the socket under it. */
function carrierOf(secure: TLSSocket): Socket | undefined {
  return Reflect.get(secure, '_parent') ?? undefined;
}
