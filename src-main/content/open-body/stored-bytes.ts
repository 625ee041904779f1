import type { Extent, WirePiece } from '../../../src-shared/content.ts';
import type { Exchange, Slot } from '../../../src-shared/exchange.ts';
import type { CaptureReader } from '../../capture/capture-reader.ts';
import { breathe, type Following, type LiveBytes, pause } from './live-bytes.ts';

const BATCH_BYTES = 256 * 1024;

/** One body in the capture, read from there range by range. */
export class StoredBytes implements LiveBytes {
  readonly #reader: CaptureReader;
  readonly #id: number;
  readonly #slot: Slot;
  readonly #framing: boolean;
  #extent: Extent = { size: 0, ended: false, notes: [] };
  #wireSize = 0;

  constructor(reader: CaptureReader, id: number, slot: Slot, framing: boolean) {
    this.#reader = reader;
    this.#id = id;
    this.#slot = slot;
    this.#framing = framing;
  }

  extent(): Extent {
    if (this.#extent.ended) return this.#extent;
    const exchange = this.#reader.exchange(this.#id);
    const message = exchange?.slots[this.#slot];
    // After a 101 a body that was complete starts again, with the bytes of the new protocol.
    const ended = !exchange || exchange.durationMs !== null || (message?.complete === true && exchange.status !== 101);
    this.#wireSize = message?.wireSize ?? 0;
    const framed = message?.bodyForm === 'chunked' && !this.#framing;
    this.#extent = { size: framed ? this.#reader.bodySize(this.#id, this.#slot) : this.#wireSize, ended, notes: [] };
    return this.#extent;
  }

  read(start: number, end: number): Buffer {
    if (start >= end) return Buffer.alloc(0);
    return this.#reader.readBody(this.#id, this.#slot, { framing: this.#framing, start, end });
  }

  working(): boolean {
    return false;
  }

  /** The pieces that overlap this range of the framed body. */
  pieces(start: number, end: number): WirePiece[] {
    const pieces: WirePiece[] = [];
    for (const { offset, length, dataOffset, dataLength, atMs } of this.#reader.arrivals(this.#id, this.#slot, start)) {
      if (offset >= end) break;
      pieces.push({ kind: 'body', span: [offset, offset + length], data: [dataOffset, dataOffset + dataLength], atMs });
    }
    return pieces;
  }

  /** Follows the content as it arrived, and tells the time of each piece before giving it. */
  async *followArrivals({ signal, starved }: Following, arrived: (atMs: number | null) => void) {
    for (let at = 0; ; ) {
      const { ended } = this.extent();
      const start = at;
      const end = Math.min(this.#wireSize, start + BATCH_BYTES);
      if (start < end) {
        const wire = this.#reader.readBody(this.#id, this.#slot, { framing: true, start, end });
        for (const { data, atMs } of this.pieces(start, end)) {
          arrived(atMs);
          yield wire.subarray(Math.max(0, data[0] - start), Math.max(0, data[1] - start));
        }
        at = end;
        await breathe(signal);
      } else if (ended) return;
      else {
        starved(() => !this.extent().ended && this.#wireSize <= start);
        await pause(signal);
      }
    }
  }
}

/** A message as it was sent: any interim responses, the head, and the body with its framing. */
export class WireBytes implements LiveBytes {
  readonly #body: StoredBytes;
  readonly #heads: Buffer;
  readonly #headPieces: WirePiece[] = [];

  constructor(reader: CaptureReader, exchange: Exchange, slot: Slot) {
    this.#body = new StoredBytes(reader, exchange.id, slot, true);
    let text = '';
    const add = (kind: WirePiece['kind'], head: string, atMs: number | null) => {
      const span = [text.length, text.length + head.length] as const;
      this.#headPieces.push({ kind, span, data: span, atMs });
      text += head;
    };
    if (slot === 'response') for (const { head, atMs } of exchange.interims) add('interim', head, atMs);
    const headAt = slot === 'request' ? 0 : slot === 'sentRequest' ? null : (exchange.timings.responseStart ?? null);
    add('head', exchange.slots[slot]?.head ?? '', headAt);
    this.#heads = Buffer.from(text, 'latin1');
  }

  extent(): Extent {
    const extent = this.#body.extent();
    return { ...extent, size: this.#heads.length + extent.size };
  }

  read(start: number, end: number): Buffer {
    const shift = this.#heads.length;
    return Buffer.concat([this.#heads.subarray(start, end), this.#body.read(Math.max(0, start - shift), end - shift)]);
  }

  working(): boolean {
    return false;
  }

  pieces(start: number, end: number): WirePiece[] {
    const shift = this.#heads.length;
    const body = this.#body.pieces(Math.max(0, start - shift), end - shift).map(
      ({ span, data, ...rest }): WirePiece => ({
        ...rest,
        span: [span[0] + shift, span[1] + shift],
        data: [data[0] + shift, data[1] + shift],
      }),
    );
    return [...this.#headPieces.filter(({ span }) => span[0] < end && span[1] > start), ...body];
  }
}
