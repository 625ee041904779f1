import type { Slot } from '../../../src-shared/exchange.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import type { Database } from '../file/database.ts';
import { type Arrival, dataOf, SLOTS, type Stretch, unpackArrivals } from '../file/packing.ts';

export interface StoredRange {
  /** Keeps chunk framing, and counts it in `start` and `end`. */
  readonly framing?: boolean | undefined;
  readonly start?: number | undefined;
  /** Not included. */
  readonly end?: number | undefined;
}

const OF_SLOT = 'FROM pieces WHERE exchange_id = ? AND slot = ?';

/** A body as its rows of `pieces`, followed by the stretch in the exchange's own row. */
export class StoredBody {
  readonly #db: Database;
  readonly #key: readonly [exchangeId: number, slot: number];
  readonly #tail: Stretch;

  constructor(db: Database, exchangeId: number, slot: Slot, tail: Stretch) {
    this.#db = db;
    this.#key = [exchangeId, SLOTS.indexOf(slot)];
    this.#tail = tail;
  }

  get dataSize(): number {
    return this.#tail.dataOffset + dataOf(this.#tail).length;
  }

  *bytes({ framing = false, start = 0, end = Number.POSITIVE_INFINITY }: StoredRange): Generator<Buffer> {
    for (const stretch of this.#stretches(framing ? 'wire_offset' : 'data_offset', start)) {
      const offset = framing ? stretch.wireOffset : stretch.dataOffset;
      const bytes = framing ? stretch.bytes : dataOf(stretch);
      const part = bytes.subarray(Math.max(0, start - offset), Math.max(0, end - offset));
      if (part.length > 0) yield part;
      if (offset + bytes.length >= end) return;
    }
  }

  *arrivals(from: number): Generator<Arrival> {
    for (const stretch of this.#stretches('wire_offset', from)) {
      for (const arrival of unpackArrivals(stretch)) if (arrival.offset + arrival.length > from) yield arrival;
    }
  }

  /** From the stretch that holds the byte `start`. */
  *#stretches(counted: 'wire_offset' | 'data_offset', start: number): Generator<Stretch> {
    const seek = `SELECT wire_offset ${OF_SLOT} AND ${counted} <= ? ORDER BY wire_offset DESC LIMIT 1`;
    const paged = this.#tail.wireOffset;
    let wireOffset = start === 0 || paged === 0 ? 0 : this.#db.number(seek, ...this.#key, start);
    while (wireOffset < paged) {
      const row = this.#db.row<[number, Uint8Array, Uint8Array]>(
        `SELECT data_offset, arrivals, bytes ${OF_SLOT} AND wire_offset = ?`,
        ...this.#key,
        wireOffset,
      );
      if (row === undefined || row[2].length === 0) throw new Error('part of the body is no longer in the capture');
      yield { wireOffset, dataOffset: row[0], arrivals: asBuffer(row[1]), bytes: asBuffer(row[2]) };
      wireOffset += row[2].length;
    }
    yield this.#tail;
  }
}
