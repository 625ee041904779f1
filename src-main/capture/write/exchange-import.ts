import { MOMENTS, type Slot } from '../../../src-shared/exchange.ts';
import type { Field } from '../../../src-shared/field.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { SLOTS } from '../file/packing.ts';
import type { ExchangePart, ImportedExchange } from '../imported.ts';
import { ROW } from './batch.ts';
import { ExchangeRecord } from './exchange-record.ts';
import type { Journal } from './journal.ts';
import type { SessionRecord } from './session-row.ts';

const NO_BODY = new Uint8Array();

function isSent(slot: Slot): boolean {
  return slot === 'request' || slot === 'sentRequest';
}

/** An imported exchange on its way into the journal's batches. */
export class ExchangeImport {
  readonly session: SessionRecord;
  readonly #journal: Journal;
  readonly #exchange: ImportedExchange;
  readonly #record: ExchangeRecord;
  #durationMs: number;

  constructor(journal: Journal, id: number, session: SessionRecord, exchange: ImportedExchange) {
    const { url, slots, startedAt, timings = {} } = exchange;
    const host = splitUrl(url)?.origin.host ?? '';
    const record = new ExchangeRecord(id, session.id, new RequestHead(slots.request.head), url, host, startedAt);
    this.session = session;
    this.#journal = journal;
    this.#exchange = exchange;
    this.#record = record;
    this.#durationMs = exchange.durationMs;
    record.parentId = exchange.parentId ?? null;
    record.originAddress = exchange.originAddress ?? null;
    for (const moment of MOMENTS) record.mark(moment, timings[moment] ?? Number.NaN);
    for (const slot of SLOTS) {
      const message = slots[slot];
      if (message === undefined) continue;
      const opened = record.open(slot, isSent(slot) ? new RequestHead(message.head) : new ResponseHead(message.head));
      opened.form = message.bodyForm ?? 'plain';
      opened.complete = message.complete ?? true;
      this.#addBody(slot, message.body ?? NO_BODY, message.trailers);
    }
    for (const message of exchange.messages ?? []) record.addMessage(journal.batch, message);
    const { more } = record;
    more.rebuilt = exchange.rebuilt ?? true;
    if (exchange.failure) more.failure = exchange.failure;
    if (exchange.interims?.length) more.interims = [...exchange.interims];
    if (exchange.notes?.length) more.notes = [...exchange.notes];
    if (exchange.rules?.length) more.rules = [...exchange.rules];
    if (exchange.page) more.page = exchange.page;
    // Every id that a batch has given out must have its row.
    if (exchange.continued) record.write(journal.batch);
  }

  add(part: ExchangePart): void {
    const record = this.#record;
    if (part.kind === 'body') this.#addBody(part.slot, part.data);
    else if (part.kind === 'note') record.more.notes = [...(record.more.notes ?? []), part.note];
    else {
      record.addMessage(this.#journal.batch, part.message);
      this.#durationMs = Math.max(this.#durationMs, part.message.at - this.#exchange.startedAt);
    }
  }

  /** Writes its row for good, and makes its session's span hold it. */
  end(): void {
    const { batch, changes } = this.#journal;
    const { startedAt, continued, pinned = false, comment = '' } = this.#exchange;
    const { id } = this.#record;
    this.#record.durationMs = this.#durationMs;
    this.#record.write(batch);
    if (pinned || comment !== '') batch.values.push(ROW.annotation, pinned ? 1 : 0, comment, id);
    if (continued) changes?.exchanges.push(id);
    const { session } = this;
    session.closedAt = session.waitingSince = Math.max(session.closedAt ?? startedAt, startedAt + this.#durationMs);
  }

  #addBody(slot: Slot, bytes: Uint8Array, trailers?: readonly Field[]): void {
    const { timings = {}, durationMs } = this.#exchange;
    const atMs = (isSent(slot) ? timings.requestReceived : (timings.responseEnd ?? durationMs)) ?? 0;
    const data = asBuffer(bytes);
    this.#record.addBody(this.#journal.batch, slot, { wire: data, data, trailers }, atMs);
  }
}
