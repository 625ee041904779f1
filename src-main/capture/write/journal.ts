import type { ExchangeSummary } from '../../../src-shared/exchange.ts';
import { messageOf } from '../../../src-shared/failure.ts';
import type { LastIds } from '../file/rows.ts';
import type { Recorder, SessionRecording } from '../recording.ts';
import { Backlog } from './backlog.ts';
import { type Batch, BatchBuilder } from './batch.ts';
import { Changes } from './changes.ts';
import { epochTime, setClock } from './clock.ts';
import type { LiveExchange } from './live-exchange.ts';
import { LiveSession } from './live-session.ts';
import { newSession } from './session-row.ts';

const BATCH_MS = 50;
const WATCHED_BATCH_MS = 25;

export interface JournalEntry {
  /** Adds the row, as it is now, to the journal's batch. */
  write(): void;
}

/** Stores a batch, and gives its buffer back. With `room`, traffic should wait until that settles. */
export type BatchSink = (batch: Batch) => Promise<{ bytes: ArrayBuffer; room: Promise<unknown> | undefined }>;

/** Records on the forwarding thread: notes what has changed, and hands it on in batches. */
export class Journal implements Recorder {
  readonly batch = new BatchBuilder();
  readonly backlog = new Backlog();
  readonly openSessions = new Set<LiveSession>();
  /** Those that a batch has had. The others are queued. */
  readonly openExchanges = new Set<LiveExchange>();
  changes: Changes | undefined;
  paused = false;
  /** Why batches are being dropped. */
  fault: string | undefined;
  /** Goes up at each `restart`. */
  epoch = 0;
  onFinished: ((summary: ExchangeSummary) => void) | undefined;
  onFault: (() => void) | undefined;
  #onStored: ((changes: Changes) => void) | undefined;
  #sink: BatchSink;
  #lastSession: number;
  #lastExchange: number;
  #queue: JournalEntry[] = [];
  #timer: NodeJS.Timeout | undefined;
  #stored: Promise<void> = Promise.resolve();
  #stopped = false;

  constructor(sink: BatchSink, lastIds: LastIds) {
    this.#sink = sink;
    this.#lastSession = lastIds.session;
    this.#lastExchange = lastIds.exchange;
  }

  /** Whether batches are being stored. */
  get accepting(): boolean {
    return this.fault === undefined && !this.#stopped;
  }

  get lastIds(): LastIds {
    return { session: this.#lastSession, exchange: this.#lastExchange };
  }

  openSession(client: Parameters<Recorder['openSession']>[0]): SessionRecording {
    this.wake();
    return new LiveSession(this, newSession(client, epochTime()));
  }

  /** From now on, tells what each batch has changed once it can be read. */
  watch(onStored: (changes: Changes) => void): void {
    this.#onStored = onStored;
    this.changes ??= new Changes();
  }

  nextSessionId(): number {
    if (this.changes !== undefined) this.changes.newSessions++;
    return ++this.#lastSession;
  }

  nextExchangeId(): number {
    if (this.changes !== undefined) this.changes.newExchanges++;
    return ++this.#lastExchange;
  }

  /** Sets aside ids for rows that will not come through here, and gives the ids before them. */
  reserve(counts: LastIds): LastIds {
    const before = this.lastIds;
    this.#lastSession += counts.session;
    this.#lastExchange += counts.exchange;
    this.#send(true);
    return before;
  }

  queue(entry: JournalEntry): void {
    this.#queue.push(entry);
    this.wake();
  }

  /** Makes sure that a batch will be sent. */
  wake(): void {
    if (this.#timer !== undefined) return;
    setClock();
    this.#timer = setTimeout(() => this.#send(), this.changes === undefined ? BATCH_MS : WATCHED_BATCH_MS);
  }

  sendIfFull(): void {
    if (this.batch.full) this.#send();
  }

  /** Resolves when everything so far can be read, or has been dropped for a fault. */
  flush(): Promise<void> {
    this.#send();
    return this.#stored;
  }

  /** Drops whatever is recorded from now on. */
  stop(): void {
    this.#stopped = true;
  }

  /** Goes on in another capture, or in one that has missed batches. Whatever is open is recorded anew there. */
  restart(sink: BatchSink, lastIds: LastIds): void {
    this.#send();
    this.epoch++;
    this.fault = undefined;
    this.#sink = sink;
    this.#lastSession = lastIds.session;
    this.#lastExchange = lastIds.exchange;
    const sessions = [...this.openSessions];
    const exchanges = [...this.openExchanges];
    this.openSessions.clear();
    this.openExchanges.clear();
    for (const session of sessions) session.enter();
    for (const exchange of exchanges) exchange.startOver();
  }

  /** Every batch holds all that has changed, so each id up to its `lastIds` can be read once it is stored. */
  #send(evenEmpty = false): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const queue = this.#queue;
    this.#queue = [];
    for (const entry of queue) entry.write();
    if (this.batch.values.length === 0 && !evenEmpty) return;

    const { values, bytes, weight } = this.batch.take();
    const { changes, lastIds, epoch } = this;
    if (changes !== undefined) this.changes = new Changes();
    if (!this.accepting) {
      this.batch.recycle(bytes);
      return;
    }
    const settled = this.backlog.add(weight);
    this.#stored = this.#sink({ values, bytes, lastIds, at: epochTime() }).then(
      (stored) => {
        if (stored.room !== undefined) this.backlog.holdUntil(stored.room);
        settled();
        this.batch.recycle(stored.bytes);
        if (changes !== undefined && epoch === this.epoch) this.#onStored?.(changes);
      },
      (error) => {
        settled();
        if (epoch !== this.epoch || this.fault !== undefined) return;
        this.fault = messageOf(error);
        this.onFault?.();
      },
    );
  }
}
