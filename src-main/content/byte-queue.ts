import { asBuffer } from '../http/message/as-buffer.ts';
import type { Bytes } from './codings.ts';

/** Takes counted bytes from a source of pieces, and asks it for no more than it needs. */
export class ByteQueue {
  readonly #pieces: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #held: Buffer = Buffer.alloc(0);

  constructor(source: Bytes) {
    this.#pieces = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** The next `count` bytes, left in place. Fewer mean that the source has ended. */
  async peek(count: number): Promise<Buffer> {
    const pieces = this.#held.length > 0 ? [this.#held] : [];
    let size = this.#held.length;
    while (size < count) {
      const next = await this.#pieces.next();
      if (next.done) break;
      pieces.push(asBuffer(next.value));
      size += next.value.length;
    }
    this.#held = pieces.length > 1 ? Buffer.concat(pieces) : (pieces[0] ?? this.#held);
    return this.#held.subarray(0, count);
  }

  /** All the bytes that are at hand, left in place. None mean that the source has ended. */
  async peekAll(): Promise<Buffer> {
    await this.peek(1);
    return this.#held;
  }

  /** The next `count` bytes. Fewer mean that the source has ended. */
  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.#held = this.#held.subarray(bytes.length);
    return bytes;
  }

  /** Up to `count` bytes, as they come. Stopping early leaves the source open. */
  async *stream(count = Number.POSITIVE_INFINITY): AsyncGenerator<Buffer> {
    for (let left = count; left > 0 && (await this.peek(1)).length > 0; ) {
      const bytes = await this.take(Math.min(left, this.#held.length));
      left -= bytes.length;
      yield bytes;
    }
  }

  /** The bytes before the next `delimiter`, which is left in place, or else all that are left. */
  async *streamUntil(delimiter: Buffer): AsyncGenerator<Buffer> {
    while ((await this.peek(delimiter.length)).length === delimiter.length) {
      const found = this.#held.indexOf(delimiter);
      if (found !== 0) yield await this.take(found > 0 ? found : this.#held.length - delimiter.length + 1);
      if (found >= 0) return;
    }
    yield* this.stream();
  }

  /** Passes over `count` bytes without holding them, and says how many there were. */
  async skip(count: number): Promise<number> {
    let skipped = 0;
    for await (const bytes of this.stream(count)) skipped += bytes.length;
    return skipped;
  }

  async close(): Promise<void> {
    await this.#pieces.return?.();
  }
}
