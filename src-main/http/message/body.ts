import { Readable } from 'node:stream';
import type { Field } from '../../../src-shared/field.ts';
import { type BodyPiece, plainPiece } from '../../wire/body-piece.ts';
import { joined } from '../../wire/syntax.ts';
import { bodyOf, NO_BODY } from '../raw/body.ts';
import type { RawBody } from '../raw/message.ts';
import { asBuffer } from './as-buffer.ts';
import { ErrBodyReadAfterClose } from './errors.ts';
import { ignorable } from './promises.ts';

/** Text is sent as UTF-8. Node streams, web streams and async generators are all async iterables. */
export type BodyInit = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** The content of a message. It can be read once, and holds its connection until it is read to the end or closed. */
export interface Body extends AsyncIterable<Buffer> {
  /** The next bytes, or null at the end. Rejects if the body is cut off. */
  read(): Promise<Buffer | null>;
  /** All that is left. */
  bytes(): Promise<Buffer>;
  /** All that is left, as UTF-8. */
  text(): Promise<string>;
  json(): Promise<unknown>;
  /** Gives up the rest. Leaving a `for await` loop early does this too. */
  close(): void;
}

type Step = Buffer | null | Promise<Buffer | null>;

/** A `Body` on top of a raw one. */
export class PieceBody implements Body {
  /** -1 where it is not known. */
  readonly length: number;
  /** All of it, for a body that was given as text or bytes. */
  content: Buffer | undefined;
  readonly #source: RawBody;
  readonly #onTrailers: ((trailers: readonly Field[]) => void) | undefined;
  #state: 'fresh' | 'begun' | 'ended' | 'closed' = 'fresh';
  #pending: Promise<Buffer | null> | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(source: RawBody, length: number, onTrailers?: (trailers: readonly Field[]) => void) {
    this.#source = source;
    this.length = length;
    this.#onTrailers = onTrailers;
  }

  /** Whether nobody has read from it or closed it. */
  get fresh(): boolean {
    return this.#state === 'fresh';
  }

  /** As `read`, but what has already arrived comes without a promise. */
  next(): Step {
    if (this.#pending !== undefined) return this.#pending.then(() => this.next());
    if (this.#failure !== undefined) throw this.#failure.error;
    if (this.#state === 'closed') throw ErrBodyReadAfterClose;
    if (this.#state === 'ended' || this.#source === NO_BODY) return null;
    this.#state = 'begun';
    try {
      for (;;) {
        const piece = this.#source.read();
        if (piece instanceof Promise) return this.#wait(piece);
        const data = this.#open(piece);
        if (data !== undefined) return data;
      }
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }

  #wait(arriving: Promise<BodyPiece | null>): Promise<Buffer | null> {
    this.#pending = arriving.then(
      (piece) => {
        this.#pending = undefined;
        if (this.#state === 'closed') throw ErrBodyReadAfterClose;
        return this.#open(piece) ?? this.next();
      },
      (error: unknown) => {
        this.#pending = undefined;
        this.#failure = { error: this.#state === 'closed' ? ErrBodyReadAfterClose : error };
        throw this.#failure.error;
      },
    );
    return this.#pending;
  }

  /** Undefined for a piece that is all framing. */
  #open(piece: BodyPiece | null): Buffer | null | undefined {
    if (piece === null) {
      this.#state = 'ended';
      return null;
    }
    if (piece.trailers !== undefined && piece.trailers.length > 0) this.#onTrailers?.(piece.trailers);
    return piece.data.length > 0 ? piece.data : undefined;
  }

  async read(): Promise<Buffer | null> {
    return this.next();
  }

  bytes(): Promise<Buffer> {
    return this.#collect((data) => data);
  }

  text(): Promise<string> {
    return this.#collect((data) => data.toString());
  }

  json(): Promise<unknown> {
    return this.#collect((data) => JSON.parse(data.toString().replace(/^\ufeff/, '')));
  }

  async #collect<T>(convert: (data: Buffer) => T): Promise<T> {
    const parts: Buffer[] = [];
    for (;;) {
      let data = this.next();
      if (data instanceof Promise) data = await data;
      if (data === null) return convert(joined(parts));
      parts.push(data);
    }
  }

  close(): void {
    if (this.#state === 'ended' || this.#state === 'closed' || this.#source === NO_BODY) return;
    this.#state = 'closed';
    this.#source.cancel();
  }

  [Symbol.asyncIterator](): AsyncIterator<Buffer, undefined> {
    return {
      next: async () => {
        const value = await this.next();
        return value === null ? { done: true, value: undefined } : { done: false, value };
      },
      return: async () => {
        this.close();
        return { done: true, value: undefined };
      },
    };
  }
}

export const EMPTY_BODY: PieceBody = new PieceBody(NO_BODY, 0);

/** The body of a message that has none. */
export const NoBody: Body = toBody(undefined);

function iterated(iterable: AsyncIterable<string | Uint8Array>): RawBody {
  let iterator: AsyncIterator<string | Uint8Array> | undefined;
  // A stream that fails before it is first read, such as a missing file, reports that at the read.
  if (iterable instanceof Readable) iterable.on('error', () => {});
  return {
    async read() {
      iterator ??= iterable[Symbol.asyncIterator]();
      const { done, value } = await iterator.next();
      // A copy, because the piece may wait in a queue while the producer fills its buffer again.
      return done ? null : plainPiece(iterable instanceof Readable ? asBuffer(value) : Buffer.from(value));
    },
    cancel() {
      // A stream's iterator does nothing on `return` before its first read, or while a read is waiting.
      if (iterable instanceof Readable) iterable.destroy();
      else ignorable(Promise.resolve((iterator ?? iterable[Symbol.asyncIterator]()).return?.()));
    },
  };
}

export function toBody(init: BodyInit | undefined): PieceBody {
  if (init === undefined) return EMPTY_BODY;
  if (init instanceof PieceBody) return init;
  if (typeof init === 'string' || init instanceof Uint8Array) {
    const data = asBuffer(init);
    if (data.length === 0) return EMPTY_BODY;
    const body = new PieceBody(bodyOf(plainPiece(data)), data.length);
    body.content = data;
    return body;
  }
  if (typeof init?.[Symbol.asyncIterator] !== 'function') {
    throw new TypeError('a body must be a string, a Uint8Array or an async iterable');
  }
  return new PieceBody(iterated(init), -1);
}

/** A body whose bytes come from `read`. */
export function pulledBody(read: () => Promise<Buffer | null>, cancel: () => void, length = -1): PieceBody {
  return new PieceBody({ read: () => read().then((data) => data && plainPiece(data)), cancel }, length);
}
