import type { Http2Session } from 'node:http2';
import { Duplex } from 'node:stream';
import { type Goaway, GoawayFinder } from '../../wire/http2-goaway.ts';
import { Latch } from './latch.ts';
import type { Hijacked } from './message.ts';
import { afterWrites, closeSocket, ignoreError } from './sockets.ts';

const CLIENT_PREFACE_BYTES = 24;

/**
 * Stands between a socket and Node's HTTP/2 session. At most bad frames nghttp2 sends GOAWAY and gives up, and Node
 * neither says so nor closes the session, nor reads its socket again. From here that GOAWAY can be seen.
 */
export class Http2Carrier extends Duplex {
  readonly #socket: Duplex;
  readonly #finder: GoawayFinder;
  readonly #onFault: (goaway: Goaway) => void;
  readonly #holds = new Set<Promise<void>>();
  #backlog: Promise<void> | undefined;

  /** `onFault` is told when this side sends a GOAWAY with an error code, after which the carrier closes. */
  constructor({ socket, buffered }: Hijacked, role: 'client' | 'server', onFault: (goaway: Goaway) => void) {
    super();
    this.#socket = socket;
    this.#finder = new GoawayFinder(role === 'client' ? CLIENT_PREFACE_BYTES : 0);
    this.#onFault = onFault;
    this.on('error', ignoreError);
    if (buffered.length > 0) this.push(buffered);
    socket.on('data', (bytes: Buffer) => this.push(bytes) || socket.pause());
    // HTTP/2 has no use for a half-open connection. A turn's delay lets the session act on the last frames.
    const close = () => setImmediate(() => this.destroy(socket.errored ?? undefined));
    if (socket.readableEnded || socket.destroyed) close();
    else socket.on('error', ignoreError).once('end', close).once('close', close);
  }

  /** Calls `onClose` once when either has closed. A session that loses its socket in mid-write may never say so. */
  tie(session: Http2Session, onClose: () => void): void {
    const closed = new Latch<void>();
    closed.listen(onClose);
    session.once('close', () => {
      this.end();
      closed.fire();
    });
    this.once('close', () =>
      setImmediate(() => {
        session.destroy();
        closed.fire();
      }),
    );
  }

  /** A promise, which never rejects, while the peer has yet to take what was last written. */
  backlog(): Promise<void> | undefined {
    if (this.writableLength === 0 || !this.writable) return undefined;
    this.#backlog ??= new Promise<void>((resolve) => afterWrites(this, () => resolve())).then(() => {
      this.#backlog = undefined;
    });
    return this.#backlog;
  }

  /** Reads nothing more until `behind` resolves. */
  hold(behind: Promise<void>): void {
    if (this.#holds.has(behind)) return;
    this.#holds.add(behind);
    this.#socket.pause();
    void behind.then(() => {
      this.#holds.delete(behind);
      this._read();
    });
  }

  override _read(): void {
    if (this.#holds.size === 0) this.#socket.resume();
  }

  override _writev(chunks: Array<{ chunk: Buffer }>, done: () => void): void {
    const [only] = chunks;
    const bytes =
      only !== undefined && chunks.length === 1 ? only.chunk : Buffer.concat(chunks.map(({ chunk }) => chunk));
    const goaway = this.#finder.scan(bytes);
    // A failed write is reported by the socket's close.
    if (this.#socket.writable) this.#socket.write(bytes, () => done());
    else done();
    if (goaway === undefined || goaway.code === 0) return;
    this.#onFault(goaway);
    setImmediate(() => this.destroy());
  }

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    closeSocket(this.#socket);
    done(error);
  }
}
