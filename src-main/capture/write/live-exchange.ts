import { performance } from 'node:perf_hooks';
import type { Moment, Side, Slot, SocketMessage } from '../../../src-shared/exchange.ts';
import type { Failure } from '../../../src-shared/failure.ts';
import type { Wait } from '../../../src-shared/session.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import { type RequestHead, ResponseHead } from '../../wire/head.ts';
import { roundMs } from '../file/packing.ts';
import type { ExchangeRecording } from '../recording.ts';
import { ExchangeNews } from './changes.ts';
import type { ExchangeRecord } from './exchange-record.ts';
import type { Journal, JournalEntry } from './journal.ts';
import type { LiveSession } from './live-session.ts';

/** These lists are written again with each change of an open exchange, so a peer must not be able to grow them for ever. */
const MAX_NOTES = 100;
const MAX_INTERIMS = 100;

export class LiveExchange implements ExchangeRecording, JournalEntry {
  id: number;
  readonly session: LiveSession;
  readonly #journal: Journal;
  /** Undefined once it has finished, and when it is not being recorded. */
  #record: ExchangeRecord | undefined;
  readonly #start: number;
  #queued = false;
  /** Whether a batch has had it while it was open. */
  #written = false;
  #finished = false;
  #news: ExchangeNews | undefined;

  constructor(journal: Journal, session: LiveSession, record: ExchangeRecord | undefined, start: number) {
    this.id = record?.id ?? 0;
    this.session = session;
    this.#journal = journal;
    this.#record = record;
    this.#start = start;
    this.#change();
  }

  mark(moment: Moment, at = performance.now()): void {
    this.#change()?.mark(moment, at - this.#start);
  }

  connected(address: string): void {
    const record = this.#change();
    if (record !== undefined) record.originAddress = address;
  }

  note(text: string): void {
    const more = this.#change()?.more;
    if (more === undefined) return;
    more.notes ??= [];
    if (more.notes.length < MAX_NOTES && !more.notes.includes(text)) more.notes.push(text);
  }

  waitFor(wait: Wait): void {
    if (!this.#finished) this.session.waitFor(wait, this);
  }

  head(slot: Exclude<Slot, 'request'>, head: RequestHead | ResponseHead): void {
    this.#change()?.open(slot, head);
  }

  interim(head: ResponseHead): void {
    const more = this.#change()?.more;
    if (more === undefined) return;
    more.interims ??= [];
    if (more.interims.length < MAX_INTERIMS) more.interims.push({ head: head.text, atMs: roundMs(this.#elapsed()) });
    else this.note(`only the first ${MAX_INTERIMS} interim responses were recorded`);
  }

  body(slot: Slot, piece: BodyPiece): void {
    this.#change()?.addBody(this.#journal.batch, slot, piece, this.#elapsed());
    this.#journal.sendIfFull();
  }

  end(slot: Slot): void {
    const record = this.#change()?.slot(slot);
    if (record !== undefined) record.complete = true;
  }

  reopen(side: Side): void {
    const record = this.#change();
    const slot = record?.slot(side) ?? record?.open(side, new ResponseHead(''));
    if (slot === undefined) return;
    slot.complete = false;
    if (slot.size === 0) slot.form = 'plain';
  }

  message(message: SocketMessage): void {
    this.#change()?.addMessage(this.#journal.batch, message);
    this.#journal.sendIfFull();
  }

  changedBy(rule: string): void {
    const more = this.#change()?.more;
    if (more !== undefined && !more.rules?.includes(rule)) more.rules = [...(more.rules ?? []), rule];
  }

  backlog(): Promise<void> | undefined {
    return this.id === 0 ? undefined : this.#journal.backlog.wait;
  }

  finish(failure?: Failure): void {
    const record = this.#record;
    this.#finished = true;
    this.session.release(this);
    if (record === undefined) return;
    const journal = this.#journal;
    record.durationMs = this.#elapsed();
    if (failure !== undefined) record.more.failure = failure;
    journal.wake();
    // Copied now, so that the buffers that it refers to can be collected young.
    this.#write(record);
    this.#record = undefined;
    if (this.#written) journal.openExchanges.delete(this);
    journal.onFinished?.(record.summary());
    journal.sendIfFull();
  }

  write(): void {
    this.#queued = false;
    if (this.#record === undefined) return;
    this.#write(this.#record);
    this.#written = true;
    this.#journal.openExchanges.add(this);
  }

  /** Goes on in a capture that has none of it. */
  startOver(): void {
    const record = this.#change();
    if (record === undefined) return;
    this.session.countExchange();
    this.id = this.#journal.nextExchangeId();
    this.#written = false;
    this.#news = undefined;
    if (record.startOver(this.id, this.session.id)) {
      this.note('it was under way when this recording began, so its earlier bytes and messages are not here');
    }
  }

  #write(record: ExchangeRecord): void {
    const { batch, changes } = this.#journal;
    record.write(batch);
    if (changes === undefined) return;
    if (this.#written) changes.exchanges.push(record.id);
    if (changes.events === null && this.#finished) return;
    this.#news ??= new ExchangeNews();
    this.#news.tell(record, changes);
  }

  #elapsed(): number {
    return performance.now() - this.#start;
  }

  #change(): ExchangeRecord | undefined {
    if (!this.#queued && this.#record !== undefined) {
      this.#queued = true;
      this.#journal.queue(this);
    }
    return this.#record;
  }
}
