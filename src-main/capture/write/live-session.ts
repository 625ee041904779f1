import { performance } from 'node:perf_hooks';
import type { SessionClosure, SessionDetails, SessionState, Wait } from '../../../src-shared/session.ts';
import type { RequestHead } from '../../wire/head.ts';
import type { ExchangeRecording, SessionRecording } from '../recording.ts';
import { ROW } from './batch.ts';
import { epochTime } from './clock.ts';
import { ExchangeRecord } from './exchange-record.ts';
import type { Journal, JournalEntry } from './journal.ts';
import { LiveExchange } from './live-exchange.ts';
import { type SessionRecord, writeSession } from './session-row.ts';

/** A session that opens while nothing is being recorded has no id, until it begins an exchange that is. */
export class LiveSession implements SessionRecording, JournalEntry {
  readonly #journal: Journal;
  readonly #record: SessionRecord;
  /** The journal's epoch that its id belongs to. */
  #epoch = -1;
  #queued = false;
  #announced = false;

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

  setState(state: Exclude<SessionState, 'closed'>, waitingFor: Wait): void {
    const record = this.#record;
    if (record.state === 'closed' || (record.state === state && record.waitingFor === waitingFor)) return;
    this.#changed();
    record.state = state;
    record.waitingFor = waitingFor;
    record.waitingSince = epochTime();
  }

  waitFor(wait: Wait): void {
    if (this.#record.state !== 'closed') this.setState(this.#record.state, wait);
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
    const { id: sessionId, state, waitingFor } = this.#record;
    this.#queued = false;
    writeSession(this.#journal.batch, this.#record);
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
