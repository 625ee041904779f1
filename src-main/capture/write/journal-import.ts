import { extendRanges, type Removal } from '../file/id-ranges.ts';
import { IMPORTING } from '../file/unfinished-imports.ts';
import type { CaptureImport, ExchangePart, ImportedExchange, ImportedSession } from '../imported.ts';
import { ROW } from './batch.ts';
import { ExchangeImport } from './exchange-import.ts';
import type { Journal, JournalEntry } from './journal.ts';
import { newSession, type SessionRecord, writeSession } from './session-row.ts';

const CLIENT = { source: 'import', clientAddress: '', clientPort: 0, clientName: 'import' } as const;
/** A batch does not weigh its text, and an imported `data:` URL can be megabytes long. */
const MAX_TEXT_CHARS = 4 * 1024 ** 2;

/** What an import needs of its writer. */
export interface ImportTarget {
  erase(added: Removal): Promise<void>;
  keep(added: Removal): Promise<void>;
}

export class JournalImport implements CaptureImport, JournalEntry {
  readonly #journal: Journal;
  readonly #target: ImportTarget;
  readonly #epoch: number;
  readonly #sessions = new Map<number, SessionRecord>();
  readonly #changed = new Set<SessionRecord>();
  readonly #added: { sessions: [number, number][]; exchanges: [number, number][] } = { sessions: [], exchanges: [] };
  /** The ids that no batch has yet listed as those of an unfinished import. */
  readonly #unmarked: Record<keyof typeof IMPORTING, [number, number][]> = { session: [], exchange: [] };
  /** The exchange that can still get parts. */
  #latest: ExchangeImport | undefined;
  #textChars = 0;

  constructor(journal: Journal, target: ImportTarget) {
    this.#journal = journal;
    this.#target = target;
    this.#epoch = journal.epoch;
  }

  addSession(given: ImportedSession): number {
    this.#check();
    const known = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
    const session = Object.assign(newSession(CLIENT, Number.POSITIVE_INFINITY), known);
    session.id = this.#journal.nextSessionId();
    session.state = 'closed';
    session.waitingFor = 'nothing';
    session.exchangeCount = 0;
    this.#sessions.set(session.id, session);
    extendRanges(this.#added.sessions, session.id);
    extendRanges(this.#unmarked.session, session.id);
    return session.id;
  }

  addExchange(exchange: ImportedExchange): number {
    this.#check();
    const { sessionId, startedAt, durationMs } = exchange;
    const session = this.#sessions.get(sessionId);
    if (session === undefined) throw new Error(`session ${sessionId} is not part of this import`);
    if (!Number.isFinite(startedAt + durationMs)) throw new Error('an imported exchange needs a start and a duration');
    this.#endLatest();
    const id = this.#journal.nextExchangeId();
    extendRanges(this.#added.exchanges, id);
    extendRanges(this.#unmarked.exchange, id);
    this.#latest = new ExchangeImport(this.#journal, id, session, exchange);
    this.#textChars += exchange.url.length + (exchange.comment?.length ?? 0);
    session.exchangeCount++;
    session.openedAt = Math.min(session.openedAt, startedAt);
    session.closedAt ??= startedAt;
    if (exchange.continued) this.#note(session);
    else this.#endLatest();
    this.#journal.sendIfFull();
    return id;
  }

  addPart(part: ExchangePart): void {
    this.#check();
    if (this.#latest === undefined) throw new Error('no exchange of this import is open');
    this.#latest.add(part);
    this.#journal.sendIfFull();
  }

  forgetSession(id: number): void {
    this.#sessions.delete(id);
  }

  backlog(): Promise<void> | undefined {
    if (this.#textChars < MAX_TEXT_CHARS) return this.#journal.backlog.wait;
    this.#textChars = 0;
    return this.#journal.flush();
  }

  async commit(): Promise<void> {
    this.#endLatest();
    await this.#journal.flush();
    this.#check();
    await this.#target.keep(this.#added);
  }

  async cancel(): Promise<void> {
    // An open exchange would not be purged.
    this.#endLatest();
    await this.#journal.flush();
    if (this.#epoch === this.#journal.epoch) await this.#target.erase(this.#added);
  }

  write(): void {
    for (const session of this.#changed) writeSession(this.#journal.batch, session);
    this.#changed.clear();
    for (const kind of ['session', 'exchange'] as const) {
      for (const range of this.#unmarked[kind].splice(0))
        this.#journal.batch.values.push(ROW.importing, IMPORTING[kind], ...range);
    }
    if (this.#journal.changes !== undefined) this.#journal.changes.events = null;
  }

  #endLatest(): void {
    const latest = this.#latest;
    this.#latest = undefined;
    if (latest === undefined || this.#epoch !== this.#journal.epoch) return;
    latest.end();
    this.#note(latest.session);
  }

  #note(session: SessionRecord): void {
    if (this.#changed.size === 0) this.#journal.queue(this);
    this.#changed.add(session);
  }

  #check(): void {
    if (this.#epoch !== this.#journal.epoch) throw new Error('another capture was opened during the import');
    if (!this.#journal.accepting) throw new Error(`cannot write the capture: ${this.#journal.fault ?? 'it is closed'}`);
  }
}
