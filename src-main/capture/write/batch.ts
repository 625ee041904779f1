import type { LastIds } from '../file/rows.ts';

/** Each kind of row that a batch can hold. `store-batch.ts` has their columns. */
export const ROW = { exchange: 0, session: 1, piece: 2, message: 3, log: 4, annotation: 5, importing: 6 } as const;

export type BatchValue = string | number | null;

/** What the writer thread stores in one transaction. */
export interface Batch {
  /** Row after row: its kind, its plain columns, then where its blobs start in `bytes` and where the last one ends. */
  readonly values: readonly BatchValue[];
  readonly bytes: ArrayBuffer;
  readonly lastIds: LastIds;
  readonly at: number;
}

export interface StoredBatch {
  /** The batch's buffer, to be used again. */
  readonly bytes: ArrayBuffer;
  readonly logFull: boolean;
}

/** A batch is sent when it holds half of this, so that a buffer seldom has to grow. */
const BUFFER_BYTES = 4 * 1024 ** 2;
const MAX_VALUES = 60_000;
const MAX_SPARE_BUFFERS = 4;

/** Gathers rows. Blobs are written straight into `bytes` at `at`, after `reserve`. */
export class BatchBuilder {
  values: BatchValue[] = [];
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(BUFFER_BYTES);
  view = new DataView(this.bytes.buffer);
  at = 0;
  readonly #spare: ArrayBuffer[] = [];

  get full(): boolean {
    return this.at >= BUFFER_BYTES / 2 || this.values.length >= MAX_VALUES;
  }

  reserve(length: number): void {
    if (this.at + length <= this.bytes.length) return;
    const earlier = this.bytes.subarray(0, this.at);
    this.#use(new ArrayBuffer(Math.max(this.at + length, 2 * this.bytes.length)));
    this.bytes.set(earlier);
  }

  put(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** Gives up the rows so far. `weight` is roughly the memory that they hold until they are stored. */
  take(): Pick<Batch, 'values' | 'bytes'> & { readonly weight: number } {
    const { values, at } = this;
    const small = at < BUFFER_BYTES / 16;
    const bytes = small ? this.bytes.buffer.slice(0, at) : this.bytes.buffer;
    if (!small) this.#use(this.#spare.pop() ?? new ArrayBuffer(BUFFER_BYTES));
    this.values = [];
    this.at = 0;
    return { values, bytes, weight: bytes.byteLength + values.length * 16 };
  }

  /** Takes back a buffer that the writer is done with. */
  recycle(buffer: ArrayBuffer): void {
    if (buffer.byteLength === BUFFER_BYTES && this.#spare.length < MAX_SPARE_BUFFERS) this.#spare.push(buffer);
  }

  #use(buffer: ArrayBuffer): void {
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
  }
}
