import { MOMENTS } from '../../../src-shared/exchange.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { extendRanges, type Removal } from '../file/id-ranges.ts';
import { SLOTS, toBuffer } from '../file/packing.ts';
import { IMPORTING } from '../file/unfinished-imports.ts';
import type { CaptureImport, ImportedExchange, ImportedSession } from '../imported.ts';
import { ROW } from './batch.ts';
import { ExchangeRecord } from './exchange-record.ts';
import type { Journal, JournalEntry } from './journal.ts';
import { newSession, type SessionRecord, writeSession } from './session-row.ts';

const CLIENT = { source: 'import', clientAddress: '', clientPort: 0, clientName: 'import' } as const;
const NO_BODY = new Uint8Array();

function writeExchange({ batch }: Journal, id: number, exchange: ImportedExchange): void {
  const { url, slots, timings = {}, pinned = false, comment = '' } = exchange;
  const host = splitUrl(url)?.origin.host ?? '';
  const record = new ExchangeRecord(
    id,
    exchange.sessionId,
    new RequestHead(slots.request.head),
    url,
    host,
    exchange.startedAt,
  );
  record.parentId = exchange.parentId ?? null;
  record.durationMs = exchange.durationMs;
  record.originAddress = exchange.originAddress ?? null;
  for (const moment of MOMENTS) record.mark(moment, timings[moment] ?? Number.NaN);
  for (const slot of SLOTS) {
    const message = slots[slot];
    if (message === undefined) continue;
    const sent = slot === 'request' || slot === 'sentRequest';
    const opened = record.open(slot, sent ? new RequestHead(message.head) : new ResponseHead(message.head));
    opened.form = message.bodyForm ?? 'plain';
    opened.complete = message.complete ?? true;
    const data = toBuffer(message.body ?? NO_BODY);
    const atMs = (sent ? timings.requestReceived : (timings.responseEnd ?? exchange.durationMs)) ?? 0;
    record.addBody(batch, slot, { wire: data, data, trailers: message.trailers }, atMs);
  }
  for (const message of exchange.messages ?? []) record.addMessage(batch, message);
  const { more } = record;
  more.rebuilt = exchange.rebuilt ?? true;
  if (exchange.failure) more.failure = exchange.failure;
  if (exchange.interims?.length) more.interims = [...exchange.interims];
  if (exchange.notes?.length) more.notes = [...exchange.notes];
  if (exchange.rules?.length) more.rules = [...exchange.rules];
  record.write(batch);
  if (pinned || comment !== '') batch.values.push(ROW.annotation, pinned ? 1 : 0, comment, id);
}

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
    const id = this.#journal.nextExchangeId();
    extendRanges(this.#added.exchanges, id);
    extendRanges(this.#unmarked.exchange, id);
    writeExchange(this.#journal, id, exchange);
    session.exchangeCount++;
    session.openedAt = Math.min(session.openedAt, startedAt);
    session.closedAt = session.waitingSince = Math.max(session.closedAt ?? startedAt, startedAt + durationMs);
    if (this.#changed.size === 0) this.#journal.queue(this);
    this.#changed.add(session);
    this.#journal.sendIfFull();
    return id;
  }

  backlog(): Promise<void> | undefined {
    return this.#journal.backlog();
  }

  async commit(): Promise<void> {
    await this.#journal.flush();
    this.#check();
    await this.#target.keep(this.#added);
  }

  async cancel(): Promise<void> {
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

  #check(): void {
    if (this.#epoch !== this.#journal.epoch) throw new Error('another capture was opened during the import');
    if (!this.#journal.accepting) throw new Error(`cannot write the capture: ${this.#journal.fault ?? 'it is closed'}`);
  }
}
