// The binary columns of an exchange. Numbers are little-endian.

import { MOMENTS, type Moment, type Slot, type StoredMessage, type Timings } from '../../../src-shared/exchange.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';

/** Stored by position, so these only ever grow at the end. */
export const SLOTS = ['request', 'response', 'sentRequest', 'originalResponse'] as const satisfies readonly Slot[];
export const BODY_FORMS = ['plain', 'chunked', 'decoded', 'missing'] as const;

/** u8 slot, u8 form, u8 complete, u32 head length, f64 wire offset, f64 data offset, u32 arrivals length, u32 length. */
export const SLOT_HEADER_BYTES = 31;
/** u32 length, u32 where its data starts, u32 data length, f64 milliseconds after the exchange's start. */
export const ARRIVAL_BYTES = 20;

/** A stretch of a body: a row of `pieces`, or the last stretch, which is in the exchange's own row. */
export interface Stretch {
  readonly wireOffset: number;
  readonly dataOffset: number;
  readonly arrivals: Buffer;
  readonly bytes: Buffer;
}

export interface UnpackedSlot extends Pick<StoredMessage, 'bodyForm' | 'complete'> {
  readonly head: Buffer;
  readonly tail: Stretch;
}

/** Bytes that came together. `offset` and `dataOffset` count from the start of the body with its framing. */
export interface Arrival {
  readonly offset: number;
  readonly length: number;
  /** What lies outside the data is chunk framing. */
  readonly dataOffset: number;
  readonly dataLength: number;
  /** After the exchange's start. */
  readonly atMs: number;
}

export function unpackSlots(blob: Uint8Array): { [S in Slot]?: UnpackedSlot } {
  const bytes = asBuffer(blob);
  const slots: { [S in Slot]?: UnpackedSlot } = {};
  for (let at = 0; at < bytes.length; ) {
    const headEnd = at + SLOT_HEADER_BYTES + bytes.readUInt32LE(at + 3);
    const arrivalsEnd = headEnd + bytes.readUInt32LE(at + 23);
    const end = arrivalsEnd + bytes.readUInt32LE(at + 27);
    const slot = SLOTS[bytes.readUInt8(at)];
    if (slot === undefined || end > bytes.length) throw new Error('the capture is damaged');
    slots[slot] = {
      bodyForm: BODY_FORMS[bytes.readUInt8(at + 1)] ?? 'missing',
      complete: bytes[at + 2] === 1,
      head: bytes.subarray(at + SLOT_HEADER_BYTES, headEnd),
      tail: {
        wireOffset: bytes.readDoubleLE(at + 7),
        dataOffset: bytes.readDoubleLE(at + 15),
        arrivals: bytes.subarray(headEnd, arrivalsEnd),
        bytes: bytes.subarray(arrivalsEnd, end),
      },
    };
    at = end;
  }
  return slots;
}

export function unpackArrivals({ wireOffset, arrivals }: Stretch): Arrival[] {
  const found: Arrival[] = [];
  for (let at = 0, offset = wireOffset; at < arrivals.length; at += ARRIVAL_BYTES) {
    const length = arrivals.readUInt32LE(at);
    found.push({
      offset,
      length,
      dataOffset: offset + arrivals.readUInt32LE(at + 4),
      dataLength: arrivals.readUInt32LE(at + 8),
      atMs: roundMs(arrivals.readDoubleLE(at + 12)),
    });
    offset += length;
  }
  return found;
}

/** A stretch without its chunk framing. */
export function dataOf(stretch: Stretch): Buffer {
  const arrivals = unpackArrivals(stretch);
  if (arrivals.every(({ length, dataLength }) => length === dataLength)) return stretch.bytes;
  const parts = arrivals.map(({ dataOffset, dataLength }) => {
    const start = dataOffset - stretch.wireOffset;
    return stretch.bytes.subarray(start, start + dataLength);
  });
  return Buffer.concat(parts);
}

/** To the microsecond. */
export function roundMs(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

/** For each moment that is known: u8 its position in `MOMENTS`, f64 milliseconds. */
export const MOMENT_BYTES = 9;

export function unpackTimings(blob: Uint8Array): Timings {
  const bytes = asBuffer(blob);
  const timings: { [M in Moment]?: number } = {};
  for (let at = 0; at < bytes.length; at += MOMENT_BYTES) {
    const moment = MOMENTS[bytes.readUInt8(at)];
    if (moment !== undefined) timings[moment] = roundMs(bytes.readDoubleLE(at + 1));
  }
  return timings;
}
