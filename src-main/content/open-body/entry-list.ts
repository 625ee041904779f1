import type { EntryHead } from '../../../src-shared/content.ts';
import type { Spool } from '../../storage/spool.ts';
import type { Bytes } from '../codings.ts';
import type { SplitEntry } from '../split/split-entry.ts';
import { DerivedBytes, type Deriving, openSpool, type Workplace } from './derived-bytes.ts';
import { fixedBytes, type LiveBytes } from './live-bytes.ts';

/** Where an entry's content starts, where its head starts and ends, and its time: four doubles. */
const RECORD_BYTES = 32;

interface ListedEntry {
  readonly head: EntryHead;
  readonly atMs: number | null;
  readonly content: LiveBytes;
}

/** The entries of a body, found in the background. They and their index are spooled, so an endless list costs no memory. */
export class EntryList {
  /** Grows by one record for each entry. */
  readonly index: LiveBytes;
  readonly #contents: Spool;
  #atMs: number | null = null;

  /** `split` calls `arrived` with the time of the input that it is working on, where that is known. */
  constructor(
    workplace: Workplace,
    split: (work: Deriving, arrived: (atMs: number | null) => void) => AsyncIterable<SplitEntry>,
  ) {
    this.#contents = openSpool(workplace);
    this.index = new DerivedBytes(workplace, (work) =>
      this.#store(
        split(work, (atMs) => (this.#atMs = atMs)),
        work.signal,
      ),
    );
  }

  get count(): number {
    return this.index.extent().size / RECORD_BYTES;
  }

  entry(index: number): ListedEntry {
    if (index >= this.count) throw new Error(`there is no entry ${index + 1}`);
    const record = this.index.read(index * RECORD_BYTES, (index + 1) * RECORD_BYTES);
    const [start = 0, end = 0, headEnd = 0, atMs = 0] = [0, 8, 16, 24].map((at) => record.readDoubleLE(at));
    const head: EntryHead = JSON.parse(this.#contents.read(end, headEnd).toString());
    const read = (from: number, to: number) => this.#contents.read(start + from, start + to);
    const content = fixedBytes(end - start, read, head.note === null ? [] : [head.note]);
    return { head, atMs: Number.isNaN(atMs) ? null : atMs, content };
  }

  async *#store(entries: AsyncIterable<SplitEntry>, signal: AbortSignal): AsyncGenerator<Buffer> {
    for await (const { content, head } of entries) {
      const start = this.#contents.size;
      await this.#append(content, signal);
      const end = this.#contents.size;
      await this.#append([Buffer.from(JSON.stringify(head))], signal);
      const record = Buffer.allocUnsafe(RECORD_BYTES);
      for (const [at, value] of [start, end, this.#contents.size, this.#atMs ?? Number.NaN].entries()) {
        record.writeDoubleLE(value, at * 8);
      }
      yield record;
    }
  }

  async #append(content: Bytes, signal: AbortSignal): Promise<void> {
    for await (const bytes of content) {
      signal.throwIfAborted();
      this.#contents.append(bytes);
    }
  }
}
