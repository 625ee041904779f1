import type { StoredMessage } from '../../../src-shared/exchange.ts';
import { type BodyPiece, plainPiece } from '../../wire/body-piece.ts';
import { ARRIVAL_BYTES, BODY_FORMS, SLOT_HEADER_BYTES } from '../file/packing.ts';
import { type BatchBuilder, ROW } from './batch.ts';

/** When this much of a body is waiting, it becomes a row of `pieces`. */
export const PIECE_BYTES = 256 * 1024;
/** The most that a finished exchange keeps of a body in its own row, which lists have to read past. */
export const TAIL_BYTES = 8 * 1024;

function dataStart({ wire, data }: BodyPiece): number {
  if (data.length === wire.length || data.length === 0) return 0;
  return data.buffer === wire.buffer ? data.byteOffset - wire.byteOffset : Math.max(0, wire.lastIndexOf(data));
}

/** Cuts a piece into ones of at most `PIECE_BYTES`. */
export function* splitPiece(piece: BodyPiece): Generator<BodyPiece> {
  const first = dataStart(piece);
  for (let at = 0; at < piece.wire.length; at += PIECE_BYTES) {
    const wire = piece.wire.subarray(at, at + PIECE_BYTES);
    const data = wire.subarray(Math.max(0, first - at), Math.max(0, first + piece.data.length - at));
    yield { wire, data, trailers: undefined };
  }
}

/** One request or response being recorded: its head, and the part of its body that is in no batch yet. */
export class SlotRecord {
  head: Uint8Array;
  form: StoredMessage['bodyForm'];
  complete = false;
  /** Without framing. */
  size = 0;
  /** What the waiting pieces will take in a batch. */
  waitingBytes = 0;
  readonly #index: number;
  /** Each piece, followed by when it came. */
  #waiting: (BodyPiece | number)[] | undefined;
  #wireOffset = 0;
  #dataOffset = 0;
  #lostStart = false;

  constructor(index: number, head: Uint8Array, form: StoredMessage['bodyForm']) {
    this.#index = index;
    this.head = head;
    this.form = form;
  }

  /** Whether any of the body is in a batch. */
  get paged(): boolean {
    return this.#wireOffset > 0;
  }

  add(piece: BodyPiece, atMs: number): void {
    const kept = this.#lostStart ? plainPiece(piece.data) : piece;
    if (kept.wire.length === 0) return;
    if (this.#waiting === undefined) this.#waiting = [kept, atMs];
    else this.#waiting.push(kept, atMs);
    this.size += kept.data.length;
    this.waitingBytes += ARRIVAL_BYTES + kept.wire.length;
  }

  /** Goes on in a capture that lacks what has been written so far. */
  startOver(): void {
    if (!this.paged) return;
    this.#lostStart = true;
    this.form = 'plain';
    this.#wireOffset = this.#dataOffset = this.size = 0;
  }

  /** Writes what is waiting as a row of `pieces`. */
  writePiece(batch: BatchBuilder, exchangeId: number): void {
    if (this.#waiting === undefined) return;
    batch.reserve(this.waitingBytes);
    const start = batch.at;
    const bytesStart = start + this.#arrivalBytes;
    const end = start + this.waitingBytes;
    batch.values.push(ROW.piece, exchangeId, this.#index, this.#wireOffset, this.#dataOffset, start, bytesStart, end);
    this.#writeWaiting(batch);
    this.#wireOffset += end - bytesStart;
    this.#dataOffset = this.size;
  }

  /** Writes its part of the exchange's `slots`, with whatever is still waiting. */
  writeSlot(batch: BatchBuilder): void {
    batch.reserve(SLOT_HEADER_BYTES + this.head.length + this.waitingBytes);
    const { view, at } = batch;
    const arrivalBytes = this.#arrivalBytes;
    view.setUint8(at, this.#index);
    view.setUint8(at + 1, this.form === 'plain' ? 0 : BODY_FORMS.indexOf(this.form));
    view.setUint8(at + 2, this.complete && !this.#lostStart ? 1 : 0);
    view.setUint32(at + 3, this.head.length, true);
    view.setFloat64(at + 7, this.#wireOffset, true);
    view.setFloat64(at + 15, this.#dataOffset, true);
    view.setUint32(at + 23, arrivalBytes, true);
    view.setUint32(at + 27, this.waitingBytes - arrivalBytes, true);
    batch.at += SLOT_HEADER_BYTES;
    batch.put(this.head);
    this.#writeWaiting(batch);
  }

  get #arrivalBytes(): number {
    return this.#waiting === undefined ? 0 : (this.#waiting.length / 2) * ARRIVAL_BYTES;
  }

  #writeWaiting(batch: BatchBuilder): void {
    const waiting = this.#waiting;
    if (waiting === undefined) return;
    const { view } = batch;
    let at = batch.at;
    batch.at += this.#arrivalBytes;
    for (let index = 0; index < waiting.length; index += 2, at += ARRIVAL_BYTES) {
      const piece = waiting[index] as BodyPiece;
      view.setUint32(at, piece.wire.length, true);
      view.setUint32(at + 4, dataStart(piece), true);
      view.setUint32(at + 8, piece.data.length, true);
      view.setFloat64(at + 12, waiting[index + 1] as number, true);
      batch.put(piece.wire);
    }
    this.#waiting = undefined;
    this.waitingBytes = 0;
  }
}
