import type { BodyPiece } from '../../wire/body-piece.ts';
import { ErrBodyReadAfterClose } from '../message/errors.ts';
import type { RawBody } from '../raw/message.ts';

/** Past this, reading an unwanted body costs more than a new connection. */
const MAX_DRAIN_BYTES = 256 * 1024;

/** A request's body as its handler reads it. What the handler leaves is for the server to drain. */
export class RequestBody implements RawBody {
  /** Why it could not be read. */
  failure: unknown;
  readonly #source: RawBody;
  readonly #expectsContinue: boolean;
  /** Negative where the length is not known. */
  #remaining: number;
  #sendContinue: (() => void) | undefined;
  #pending: Promise<unknown> | undefined;
  #withdrawn = false;
  #ended = false;

  /** `sendContinue` is given for a client that waits for 100 before it sends the body. */
  constructor(source: RawBody, length: number, sendContinue: (() => void) | undefined) {
    this.#source = source;
    this.#remaining = length;
    this.#sendContinue = sendContinue;
    this.#expectsContinue = sendContinue !== undefined;
  }

  /** Whether all of it has been read. */
  get done(): boolean {
    return this.#ended || this.#remaining === 0;
  }

  /** Whether the rest is not worth waiting for, or may never come. */
  get hopeless(): boolean {
    return !this.done && (this.#expectsContinue || this.failure !== undefined || this.#remaining >= MAX_DRAIN_BYTES);
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    if (this.#withdrawn) throw ErrBodyReadAfterClose;
    this.#sendContinue?.();
    this.#sendContinue = undefined;
    return this.#take();
  }

  cancel(): void {
    this.#withdrawn = true;
  }

  /** Reads and drops the rest, within the bound. Answers whether the connection is ready for another request. */
  async drain(): Promise<boolean> {
    try {
      if (!this.hopeless) await this.#pending;
      for (let room = MAX_DRAIN_BYTES; !this.done && !this.hopeless && room >= 0; ) {
        const piece = await this.#take();
        // Framing counts for a little, so that endless chunk extensions cannot hold the connection either.
        room -= piece === null ? 0 : Math.max(piece.data.length, piece.wire.length >> 3);
      }
    } catch {
      return false;
    }
    return this.done;
  }

  #take(): BodyPiece | null | Promise<BodyPiece | null> {
    try {
      const piece = this.#source.read();
      if (!(piece instanceof Promise)) return this.#count(piece);
      const pending = piece.then(
        (arrived) => this.#count(arrived),
        (error: unknown) => this.#fail(error),
      );
      this.#pending = pending;
      return pending;
    } catch (error) {
      return this.#fail(error);
    }
  }

  #count(piece: BodyPiece | null): BodyPiece | null {
    this.#remaining -= piece?.data.length ?? 0;
    if (piece === null || piece.trailers !== undefined) this.#ended = true;
    return piece;
  }

  #fail(error: unknown): never {
    this.failure = error;
    throw error;
  }
}
