import {
  type ExchangeSummary,
  MOMENTS,
  type Moment,
  type Slot,
  type SocketMessage,
} from '../../../src-shared/exchange.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { RequestHead, ResponseHead } from '../../wire/head.ts';
import { MOMENT_BYTES, roundMs, SLOTS } from '../file/packing.ts';
import type { ExchangeExtras } from '../file/rows.ts';
import { type BatchBuilder, ROW } from './batch.ts';
import { PIECE_BYTES, SlotRecord, splitPiece, TAIL_BYTES } from './slot-record.ts';

const MOMENT_INDEX = Object.fromEntries(MOMENTS.map((moment, index) => [moment, index])) as Record<Moment, number>;
const NO_MOMENTS = MOMENTS.map(() => Number.NaN);

function slotIndex(slot: Slot): number {
  return slot === 'response' ? 1 : slot === 'request' ? 0 : SLOTS.indexOf(slot);
}

/** An exchange on its way into batches, live or imported. Times are milliseconds after `startedAt`. */
export class ExchangeRecord {
  id: number;
  sessionId: number;
  parentId: number | null = null;
  status = 0;
  durationMs: number | null = null;
  originAddress: string | null = null;
  /** Stays undefined for most exchanges; `more` makes it. */
  extras: ExchangeExtras | undefined;
  readonly #head: RequestHead;
  readonly #url: string;
  readonly #host: string;
  readonly #startedAt: number;
  #contentType: string | null = null;
  readonly #moments = NO_MOMENTS.slice();
  readonly #slots: (SlotRecord | undefined)[];

  constructor(id: number, sessionId: number, head: RequestHead, url: string, host: string, startedAt: number) {
    this.id = id;
    this.sessionId = sessionId;
    this.#head = head;
    this.#url = url;
    this.#host = host;
    this.#startedAt = startedAt;
    this.#slots = [undefined, undefined];
    this.open('request', head);
  }

  get more(): ExchangeExtras {
    this.extras ??= {};
    return this.extras;
  }

  slot(slot: Slot): SlotRecord | undefined {
    return this.#slots[slotIndex(slot)];
  }

  /** A second head for a slot replaces the first, and its body too unless that is already in a batch. */
  open(slot: Slot, head: RequestHead | ResponseHead): SlotRecord {
    const index = slotIndex(slot);
    const earlier = this.#slots[index];
    const chunked = head.framing === 'chunked' && !head.multiplexed;
    const record = earlier?.paged ? earlier : new SlotRecord(index, head.raw, chunked ? 'chunked' : 'plain');
    record.head = head.raw;
    this.#slots[index] = record;
    if (head.multiplexed) this.more.rebuilt = true;
    if (slot === 'response' && 'status' in head) {
      this.status = head.status;
      this.#contentType = head.get('content-type') ?? null;
    }
    return record;
  }

  mark(moment: Moment, atMs: number): void {
    this.#moments[MOMENT_INDEX[moment]] = atMs;
  }

  addBody(batch: BatchBuilder, slot: Slot, piece: BodyPiece, atMs: number): void {
    const record = this.slot(slot);
    if (record === undefined) return;
    if (piece.trailers !== undefined && piece.trailers.length > 0) {
      this.more.trailers = { ...this.more.trailers, [slot]: piece.trailers };
    }
    if (piece.wire.length > PIECE_BYTES) {
      for (const part of splitPiece(piece)) this.addBody(batch, slot, part, atMs);
      return;
    }
    record.add(piece, atMs);
    if (record.waitingBytes >= PIECE_BYTES) record.writePiece(batch, this.id);
  }

  addMessage(batch: BatchBuilder, { from, kind, at, injected, note, data }: SocketMessage): void {
    const position = this.more.messageCount ?? 0;
    this.more.messageCount = position + 1;
    batch.reserve(data.length);
    batch.values.push(
      ROW.message,
      this.id,
      position,
      from,
      kind,
      at,
      injected ? 1 : 0,
      note,
      batch.at,
      batch.at + data.length,
    );
    batch.put(data);
  }

  /** Goes on under new ids, in a capture that has none of it. Says whether anything was left behind. */
  startOver(id: number, sessionId: number): boolean {
    const lost = this.#slots.some((slot) => slot?.paged) || (this.extras?.messageCount ?? 0) > 0;
    this.id = id;
    this.sessionId = sessionId;
    this.parentId = null;
    if (this.extras !== undefined) this.extras.messageCount = 0;
    for (const slot of this.#slots) slot?.startOver();
    return lost;
  }

  /** Writes its row as it stands. Once it has a duration, that can be done only once more. */
  write(batch: BatchBuilder): void {
    const slots = this.#slots;
    const kept = this.durationMs === null ? 0 : TAIL_BYTES;
    for (const slot of slots) if (slot !== undefined && slot.waitingBytes > kept) slot.writePiece(batch, this.id);

    const timingsStart = batch.at;
    batch.reserve(MOMENTS.length * MOMENT_BYTES);
    for (let index = 0; index < MOMENTS.length; index++) {
      const atMs = this.#moments[index] ?? Number.NaN;
      if (Number.isNaN(atMs)) continue;
      batch.view.setUint8(batch.at, index);
      batch.view.setFloat64(batch.at + 1, atMs, true);
      batch.at += MOMENT_BYTES;
    }
    const slotsStart = batch.at;
    for (const slot of slots) slot?.writeSlot(batch);

    const { values } = batch;
    values.push(ROW.exchange, this.id, this.sessionId, this.parentId, this.#head.method, this.#host, this.#url);
    values.push(this.#head.version, this.#startedAt, this.status, this.#contentType);
    values.push(slots[0]?.size ?? 0, slots[1]?.size ?? 0, this.durationMs, this.originAddress);
    values.push(this.extras === undefined ? null : JSON.stringify(this.extras), timingsStart, slotsStart, batch.at);
  }

  summary(): ExchangeSummary {
    const timings: { [M in Moment]?: number } = {};
    for (const moment of MOMENTS) {
      const atMs = this.#moments[MOMENT_INDEX[moment]] ?? Number.NaN;
      if (!Number.isNaN(atMs)) timings[moment] = roundMs(atMs);
    }
    return {
      id: this.id,
      sessionId: this.sessionId,
      parentId: this.parentId,
      method: this.#head.method,
      host: this.#host,
      url: this.#url,
      httpVersion: this.#head.version,
      startedAt: roundMs(this.#startedAt),
      status: this.status === 0 ? null : this.status,
      contentType: this.#contentType,
      requestSize: this.#slots[0]?.size ?? 0,
      responseSize: this.#slots[1]?.size ?? 0,
      durationMs: this.durationMs === null ? null : roundMs(this.durationMs),
      pinned: false,
      comment: '',
      timings,
      failure: this.extras?.failure ?? null,
      requestTrailers: this.extras?.trailers?.request ?? [],
      responseTrailers: this.extras?.trailers?.response ?? [],
      messageCount: this.extras?.messageCount ?? 0,
      rules: this.extras?.rules ?? [],
    };
  }
}
