import type { Http2Session } from 'node:http2';
import { Duplex } from 'node:stream';
import { type Goaway, GoawayFinder } from '../../wire/http2-goaway.ts';
import { joined } from '../../wire/syntax.ts';
import { Latch } from './latch.ts';
import type { Hijacked } from './message.ts';
import { afterWrites, closeSocket, ignoreError } from './sockets.ts';

const CLIENT_PREFACE_BYTES = 24;
const READ_AHEAD_BYTES = 256 * 1024;
/** Turns of the event loop for the session to act on the last frames. Each write that it answers with takes it three. */
const LAST_TURNS = 12;

/**
 * Stands between a socket and Node's HTTP/2 session. At most bad frames nghttp2 sends GOAWAY and gives up, and Node
 * neither says so nor closes the session, nor reads its socket again. From here that GOAWAY can be seen.
 *
 * After each piece of input the session writes, and reads nothing until that is done. So it is given all that a turn
 * of the event loop has brought as one piece, and many streams share one write.
 */
export class Http2Carrier extends Duplex {
  readonly #socket: Duplex;
  readonly #finder: GoawayFinder;
  readonly #onFault: (goaway: Goaway) => void;
  readonly #holds = new Set<Promise<void>>();
  #backlog: Promise<void> | undefined;
  #arrived: Buffer[] = [];
  #arrivedBytes = 0;
  #wanted = false;
  #ended = false;

  /** `onFault` is told when this side sends a GOAWAY with an error code, after which the carrier closes. */
  constructor({ socket, buffered }: Hijacked, role: 'client' | 'server', onFault: (goaway: Goaway) => void) {
    super({ readableHighWaterMark: 0 });
    this.#socket = socket;
    this.#finder = new GoawayFinder(role === 'client' ? CLIENT_PREFACE_BYTES : 0);
    this.#onFault = onFault;
    this.on('error', ignoreError);
    if (buffered.length > 0) this.#onData(buffered);
    socket.on('data', this.#onData);
    if (socket.readableEnded || socket.destroyed) this.#onEnd();
    else socket.on('error', ignoreError).once('end', this.#onEnd).once('close', this.#onEnd).resume();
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

  /** Gives the session nothing more until `behind` resolves. */
  hold(behind: Promise<void>): void {
    if (this.#holds.has(behind)) return;
    this.#holds.add(behind);
    void behind.then(() => {
      this.#holds.delete(behind);
      this.#deliver();
    });
  }

  override _read(): void {
    this.#wanted = true;
    this.#deliver();
  }

  override _writev(chunks: Array<{ chunk: Buffer }>, done: () => void): void {
    const bytes = joined(chunks.map(({ chunk }) => chunk));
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

  readonly #onData = (bytes: Buffer): void => {
    if (this.destroyed) return;
    if (this.#arrived.push(bytes) === 1) setImmediate(this.#deliver);
    this.#arrivedBytes += bytes.length;
    if (this.#arrivedBytes >= READ_AHEAD_BYTES) this.#socket.pause();
  };

  readonly #deliver = (): void => {
    if (!this.#wanted || this.#arrivedBytes === 0 || (this.#holds.size > 0 && !this.#ended)) return;
    const bytes = joined(this.#arrived);
    this.#arrived = [];
    this.#arrivedBytes = 0;
    this.#wanted = false;
    this.#socket.resume();
    this.push(bytes);
  };

  /** HTTP/2 has no use for a half-open connection. */
  readonly #onEnd = (): void => {
    if (this.#ended) return;
    this.#ended = true;
    const wait = (turns: number) => {
      this.#deliver();
      if (turns > 0 && !this.destroyed) setImmediate(wait, turns - 1);
      else this.destroy(this.#socket.errored ?? undefined);
    };
    setImmediate(wait, LAST_TURNS);
  };
}
