import { performance } from 'node:perf_hooks';
import type { SessionClosure, SessionDetails, SessionState, Wait } from '../../../src-shared/session.ts';
import { stallsAt, type Waiting } from '../../../src-shared/stalls.ts';
import type { RequestHead } from '../../wire/head.ts';
import type { ExchangeRecording, SessionRecording } from '../recording.ts';
import { ROW } from './batch.ts';
import { epochTime } from './clock.ts';
import { ExchangeRecord } from './exchange-record.ts';
import type { Journal, JournalEntry } from './journal.ts';
import { LiveExchange } from './live-exchange.ts';
import { type SessionRecord, writeSession } from './session-row.ts';

/** Which of two waits a session with several tells of: a breakpoint, which needs the user, or else the first to stall. */
function morePressing(one: Waiting, other: Waiting): Waiting {
  if (one.waitingFor === 'breakpoint') return one;
  return other.waitingFor === 'breakpoint' || stallsAt(other) < stallsAt(one) ? other : one;
}

/** A session that opens while nothing is being recorded has no id, until it begins an exchange that is. */
export class LiveSession implements SessionRecording, JournalEntry {
  readonly #journal: Journal;
  readonly #record: SessionRecord;
  /** The journal's epoch that its id belongs to. */
  #epoch = -1;
  #queued = false;
  #announced = false;
  /** What each open HTTP/2 stream waits for, so that the progress of one hides no other. */
  #streams: Map<LiveExchange, Waiting> | undefined;

  constructor(journal: Journal, record: SessionRecord) {
    this.#journal = journal;
    this.#record = record;
    if (this.#recording) this.enter();
  }

  get id(): number {
    return this.#epoch === this.#journal.epoch ? this.#record.id : 0;
  }

  update(details: Partial<SessionDetails>): void {
    Object.assign(this.#record, details);
    this.#changed();
  }

  /** Each call begins a new wait, also for the same thing: a slow reader that takes piece after piece is not stalled. */
  setState(state: Exclude<SessionState, 'closed'>, waitingFor: Wait): void {
    const record = this.#record;
    if (record.state === 'closed') return;
    this.#changed();
    record.state = state;
    record.waitingFor = waitingFor;
    record.waitingSince = epochTime();
  }

  waitFor(waitingFor: Wait, exchange: LiveExchange): void {
    const { state, protocol } = this.#record;
    if (state === 'closed') return;
    this.setState(state, waitingFor);
    if (protocol !== 'HTTP/2') return;
    this.#streams ??= new Map();
    this.#streams.set(exchange, { state, waitingFor, waitingSince: this.#record.waitingSince });
  }

  /** An exchange has finished, and waits for nothing more. */
  release(exchange: LiveExchange): void {
    if (this.#streams?.delete(exchange)) this.#changed();
  }

  log(text: string): void {
    if (this.id === 0 || !this.#recording) return;
    this.#journal.wake();
    this.#journal.batch.values.push(ROW.log, this.id, epochTime(), text);
  }

  beginExchange(head: RequestHead, url: string, host: string, parentId?: number): ExchangeRecording {
    const journal = this.#journal;
    if (!this.#recording) return new LiveExchange(journal, this, undefined, 0);
    this.countExchange();
    const now = performance.now();
    const record = new ExchangeRecord(journal.nextExchangeId(), this.id, head, url, host, epochTime(now));
    record.parentId = parentId ?? null;
    return new LiveExchange(journal, this, record, now);
  }

  close(closure: SessionClosure): void {
    const record = this.#record;
    if (record.state === 'closed') return;
    this.#changed();
    record.state = 'closed';
    record.waitingFor = 'nothing';
    this.#streams = undefined;
    record.closure = closure;
    record.closedAt = record.waitingSince = epochTime();
    this.#journal.openSessions.delete(this);
  }

  countExchange(): void {
    if (this.id === 0) this.enter();
    this.#record.exchangeCount++;
    this.#changed();
  }

  /** Takes an id in the current capture. */
  enter(): void {
    this.#epoch = this.#journal.epoch;
    this.#announced = false;
    this.#record.id = this.#journal.nextSessionId();
    this.#record.exchangeCount = 0;
    if (this.#record.state !== 'closed') this.#journal.openSessions.add(this);
    this.#changed();
  }

  write(): void {
    const session = this.#streams?.size
      ? { ...this.#record, ...[...this.#streams.values()].reduce(morePressing), state: this.#record.state }
      : this.#record;
    const { id: sessionId, state, waitingFor } = session;
    this.#queued = false;
    writeSession(this.#journal.batch, session);
    const { changes } = this.#journal;
    if (this.#announced) changes?.sessions.push(sessionId);
    else changes?.tell({ type: 'session-opened', sessionId });
    this.#announced = true;
    changes?.tell(
      state === 'closed'
        ? { type: 'session-closed', sessionId }
        : { type: 'session-state', sessionId, state, waitingFor },
    );
  }

  /** A replay is the user's own doing, so a pause does not leave it out. */
  get #recording(): boolean {
    return this.#journal.accepting && (!this.#journal.paused || this.#record.source === 'replay');
  }

  #changed(): void {
    if (this.#queued || this.id === 0) return;
    this.#queued = true;
    this.#journal.queue(this);
  }
}
