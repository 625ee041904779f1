import { type BodyPiece, plainPiece } from './body-piece.ts';
import { ChunkedDecoder } from './chunked-decoder.ts';
import type { Framing } from './framing.ts';
import { CR, LF, NO_BYTES } from './syntax.ts';

/**
 * Cuts one direction of an HTTP/1 connection into heads and body pieces. Feed it bytes as they come, then call
 * `nextHead` until it gives one, `beginBody` with that head's framing, and `nextPiece` until it gives null. Both give
 * undefined when they need more input. Each byte is looked at once, however the input is split.
 */
export class MessageDecoder {
  readonly #role: 'request' | 'response';
  #input = NO_BYTES;
  #queue: Buffer[] = [];
  #queueAt = 0;
  #unread = 0;

  #headParts: Buffer[] = [];
  #headBytes = 0;
  #headLines = 0;
  #lineBytes = 0;

  /** Bytes left in a body without chunks: infinite for one that runs to the close. */
  #remaining = 0;
  #chunks: ChunkedDecoder | undefined;

  constructor(role: 'request' | 'response') {
    this.#role = role;
  }

  /** Bytes that were fed and not yet looked at. */
  get unread(): number {
    return this.#unread;
  }

  /** Bytes of the head that is being read, with any empty lines before it. */
  get headBytes(): number {
    return this.#headBytes;
  }

  /** Whole lines of the head that is being read. */
  get headLines(): number {
    return this.#headLines;
  }

  /** Whether the head that is being read has more than empty lines. */
  get headBegun(): boolean {
    return this.#headLines > 0 || this.#lineBytes > 0;
  }

  /** Whether the current body has been read to its end. */
  get bodyDone(): boolean {
    return this.#chunks === undefined ? this.#remaining === 0 : this.#chunks.done;
  }

  /** Whether only the close of the connection can end the current body. */
  get bodyRunsToClose(): boolean {
    return this.#remaining === Number.POSITIVE_INFINITY;
  }

  feed(bytes: Buffer): void {
    if (bytes.length === 0) return;
    if (this.#unread === 0) this.#input = bytes;
    else this.#queue.push(bytes);
    this.#unread += bytes.length;
  }

  /** The bytes of the next head, up to and including its empty line. */
  nextHead(): Buffer | undefined {
    while (this.#unread > 0) {
      const end = this.#scanHead(this.#input);
      const part = this.#take(end < 0 ? this.#input.length : end);
      if (end >= 0 && this.#headBytes === 0) {
        this.#headLines = 0;
        return part;
      }
      this.#headParts.push(part);
      this.#headBytes += part.length;
      if (end >= 0) return this.#takeHead();
    }
    return undefined;
  }

  /** A copy of what has come of a head that is not complete. */
  peekHead(): Buffer {
    return Buffer.concat(this.#headParts);
  }

  /** The start of what is unread, as far as it came in one piece. */
  peek(): Buffer {
    return this.#input;
  }

  beginBody(framing: Framing, contentLength: number): void {
    this.#chunks =
      framing === 'chunked' ? new ChunkedDecoder(this.#role === 'request' ? 'strict' : 'lenient') : undefined;
    this.#remaining = framing === 'length' ? contentLength : framing === 'close' ? Number.POSITIVE_INFINITY : 0;
  }

  /** Throws a `WireError` at broken chunk framing, which stays unread. */
  nextPiece(): BodyPiece | null | undefined {
    if (this.bodyDone) return null;
    if (this.#unread === 0) return undefined;
    if (this.#chunks !== undefined) {
      const piece = this.#chunks.decode(this.#input);
      this.#take(piece.wire.length);
      return piece;
    }
    const data = this.#take(Math.min(this.#remaining, this.#input.length));
    this.#remaining -= data.length;
    return plainPiece(data);
  }

  /** Gives up every byte that has not been returned yet, for an error report or for the protocol that follows. */
  takeRest(): Buffer {
    while (this.#unread > 0) this.#headParts.push(this.#take(this.#input.length));
    return this.#takeHead();
  }

  /** Where the head ends in `input`, or -1. */
  #scanHead(input: Buffer): number {
    let lineBytes = this.#lineBytes;
    for (let at = 0; at < input.length; at++) {
      const byte = input[at];
      if (byte !== LF) {
        if (byte !== CR) lineBytes++;
      } else if (lineBytes > 0) {
        this.#headLines++;
        lineBytes = 0;
      } else if (this.#headLines > 0) {
        this.#lineBytes = 0;
        return at + 1;
      }
    }
    this.#lineBytes = lineBytes;
    return -1;
  }

  #takeHead(): Buffer {
    const head = Buffer.concat(this.#headParts);
    this.#headParts = [];
    this.#headBytes = 0;
    this.#headLines = 0;
    this.#lineBytes = 0;
    return head;
  }

  #take(count: number): Buffer {
    const input = this.#input;
    this.#unread -= count;
    if (count < input.length) {
      this.#input = input.subarray(count);
      return input.subarray(0, count);
    }
    this.#input = this.#queue[this.#queueAt] ?? NO_BYTES;
    if (this.#queue.length > 0 && ++this.#queueAt * 2 >= this.#queue.length) {
      this.#queue = this.#queue.slice(this.#queueAt);
      this.#queueAt = 0;
    }
    return input;
  }
}
