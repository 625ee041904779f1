import type { Duplex } from 'node:stream';
import type { BodyPiece } from '../../wire/body-piece.ts';
import { MessageDecoder } from '../../wire/message-decoder.ts';
import type { BodySink, Hijacked } from './message.ts';
import { drained, ignoreError } from './sockets.ts';

export const DEFAULT_MAX_HEAD_BYTES = 1024 * 1024;

/** Reading stops at this many bytes that nobody has asked for, which is what slows a sender to its reader's pace. */
const READ_AHEAD_BYTES = 128 * 1024;
/** Up to this size, copying the parts of a message together is cheaper than a gathered write. */
const JOIN_BYTES = 16 * 1024;

/** One end of an HTTP/1 connection, for a server or a client: a decoder on the way in and a queue on the way out. */
export class Http1Channel implements BodySink {
  /** Those whose output leaves at the end of this turn of the event loop. */
  static #due: Http1Channel[] = [];

  readonly socket: Duplex;
  readonly decoder: MessageDecoder;
  /** No more bytes will come, though the decoder may still hold some. */
  ended: boolean;
  closed = false;
  error: Error | undefined;

  readonly #onChange: () => void;
  #waiter: (() => void) | undefined;
  #paused = false;
  #discarding = false;
  #output: Buffer[] = [];
  #outputBytes = 0;
  #isDue = false;
  #drained: Promise<void> | undefined;

  /** `onChange` is called after bytes arrive, after the peer's FIN and after the close. */
  constructor({ socket, buffered }: Hijacked, reads: 'request' | 'response', onChange: () => void) {
    this.socket = socket;
    this.decoder = new MessageDecoder(reads);
    this.decoder.feed(buffered);
    this.ended = socket.readableEnded;
    this.#onChange = onChange;
    socket.on('data', this.#onData).on('end', this.#onEnd).on('error', this.#onError).on('close', this.#onClose);
    if (socket.destroyed) process.nextTick(this.#onClose);
    else socket.resume();
  }

  /** Whether it has closed in any other way than by a FIN from each side, which leaves what was read good to use. */
  get lost(): boolean {
    return this.closed && (this.error !== undefined || !this.socket.readableEnded || !this.socket.writableFinished);
  }

  /** Resolves at the next change, or at `wake`. One waiter at a time. */
  more(): Promise<void> {
    this.keepReading();
    return new Promise(this.#wait);
  }

  wake(): void {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    waiter?.();
  }

  /** Reads on if there is room, so that a FIN or a reset is seen while nobody is waiting for bytes. */
  keepReading(): void {
    if (this.#paused && this.decoder.unread < READ_AHEAD_BYTES) {
      this.#paused = false;
      this.socket.resume();
    }
  }

  /** Throws away whatever else the peer sends. */
  discardInput(): void {
    this.#discarding = true;
    this.socket.resume();
  }

  queue(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.#output.push(bytes);
    this.#outputBytes += bytes.length;
  }

  write(piece: BodyPiece): void {
    this.queue(piece.wire);
  }

  /**
   * `flush` for the end of a message: a small one leaves once this turn's input has all been handled. Waking a peer
   * costs more than parsing its request, and writes that follow each other wake it once. Call `flush` before any close.
   */
  flushSoon(): Promise<void> | undefined {
    if (this.#outputBytes === 0 || this.#outputBytes > JOIN_BYTES || this.socket.writableLength > 0)
      return this.flush();
    if (!this.#isDue && Http1Channel.#due.push(this) === 1) setImmediate(Http1Channel.#flushDue);
    this.#isDue = true;
    return undefined;
  }

  static #flushDue(): void {
    const due = Http1Channel.#due;
    Http1Channel.#due = [];
    for (const channel of due) {
      channel.#isDue = false;
      channel.flush();
    }
  }

  flush(): Promise<void> | undefined {
    const { socket } = this;
    const output = this.#output;
    const first = output[0];
    if (first !== undefined) {
      const bytes = this.#outputBytes;
      this.#output = [];
      this.#outputBytes = 0;
      if (!socket.writable) return undefined;
      if (output.length === 1) socket.write(first);
      else if (bytes <= JOIN_BYTES) socket.write(Buffer.concat(output, bytes));
      else {
        socket.cork();
        for (const part of output) socket.write(part);
        socket.uncork();
      }
    }
    if (socket.writableLength === 0 || !socket.writableNeedDrain) return undefined;
    this.#drained ??= drained(socket).then(() => {
      this.#drained = undefined;
    });
    return this.#drained;
  }

  /** Sends what is queued and then FIN. Reading goes on. */
  halfClose(): void {
    this.flush();
    this.socket.end();
  }

  /** Gives the socket away, with the bytes that were read ahead. */
  release(): Hijacked {
    this.flush();
    const { socket } = this;
    socket.pause();
    socket.off('data', this.#onData).off('end', this.#onEnd).off('close', this.#onClose);
    socket.off('error', this.#onError).on('error', ignoreError);
    return { socket, buffered: this.decoder.takeRest() };
  }

  readonly #wait = (resolve: () => void): void => {
    this.#waiter = resolve;
  };

  readonly #onData = (bytes: Buffer): void => {
    if (this.#discarding) return;
    this.decoder.feed(bytes);
    if (this.decoder.unread >= READ_AHEAD_BYTES) {
      this.#paused = true;
      this.socket.pause();
    }
    this.#onChange();
    this.wake();
  };

  readonly #onEnd = (): void => {
    this.ended = true;
    this.#onChange();
    this.wake();
  };

  readonly #onError = (error: Error): void => {
    this.error ??= error;
  };

  readonly #onClose = (): void => {
    // What a paused socket had read before a reset still belongs to the message.
    this.socket.off('data', this.#onData);
    for (let rest = this.socket.read(); rest !== null; rest = this.socket.read()) this.decoder.feed(rest);
    this.closed = true;
    this.#onEnd();
  };
}
