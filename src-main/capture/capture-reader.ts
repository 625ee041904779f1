import type { Exchange, ExchangeSummary, Slot, SocketMessage, StoredMessage } from '../../src-shared/exchange.ts';
import type { Session } from '../../src-shared/session.ts';
import type { Database } from './file/database.ts';
import { type IdRange, within } from './file/id-ranges.ts';
import { interruptedExchange, interruptedSession, lastWrite } from './file/interrupted.ts';
import { emptyCapture, openForReading } from './file/open-file.ts';
import { type Arrival, SLOTS, unpackSlots } from './file/packing.ts';
import {
  extrasOf,
  SESSION_COLUMNS,
  type SessionRow,
  SUMMARY_COLUMNS,
  type SummaryRow,
  sessionOf,
  summaryOf,
} from './file/rows.ts';
import { IMPORTING } from './file/unfinished-imports.ts';
import { StoredBody, type StoredRange } from './read/stored-body.ts';

const PAGE_ROWS = 500;
const MESSAGE_PAGE_BYTES = 4 * 1024 ** 2;

const WHOLE_COLUMNS = `${SUMMARY_COLUMNS}, origin_address, slots`;

export interface ExchangeContents {
  readonly exchange: Exchange;
  /** Without chunk framing. */
  body(slot: Slot): Iterable<Buffer>;
}

type WholeRow = [...SummaryRow, originAddress: string | null, slots: Uint8Array];
type MessageRow = [SocketMessage['from'], SocketMessage['kind'], number, number, string | null, Uint8Array, number];

/**
 * Reads a capture, on any thread and while it is being written. It holds no lock between calls. Close it when the job
 * is done: while a reader is open, the writer cannot fold its log into the file for the last time.
 */
export class CaptureReader {
  /** For the queries of this folder. */
  readonly db: Database;
  /** Where the last writer stopped, if there is none now. */
  readonly #ended: ReturnType<typeof lastWrite> | undefined;
  #removed: { [Kind in 'session' | 'exchange']?: (id: number) => boolean } = {};

  /** Throws if the file is missing, is not a capture, or has a newer format. With no `path` it reads an empty capture. */
  constructor(path: string | null) {
    const { db, live } = path === null ? { db: emptyCapture(), live: true } : openForReading(path);
    this.db = db;
    try {
      this.#ended = live ? undefined : lastWrite(db);
    } catch (error) {
      db.close();
      throw error;
    }
  }

  /** A test for rows that were deleted, but are still in the file so that this can be undone, or whose import was cut short. */
  removed(kind: 'session' | 'exchange'): (id: number) => boolean {
    const abandoned = this.#ended === undefined ? null : IMPORTING[kind];
    this.#removed[kind] ??= within(
      this.db.list<IdRange>('json_array(first_id, last_id)', 'removed WHERE kind IN (?, ?)', kind, abandoned),
    );
    return this.#removed[kind];
  }

  /** Takes notice of deletions, and undone ones, since the reader was opened. */
  refresh(): void {
    this.#removed = {};
  }

  exchange(id: number): Exchange | undefined {
    const row = this.db.row<WholeRow>(`SELECT ${WHOLE_COLUMNS} FROM exchanges WHERE id = ?`, id);
    return row === undefined || this.removed('exchange')(id) ? undefined : this.#contents(row).exchange;
  }

  /** For going through many: one query gives these exchanges and all of their small bodies. */
  contents(ids: readonly number[]): ExchangeContents[] {
    return this.#rows<WholeRow>(WHOLE_COLUMNS, ids).map((row) => this.#contents(row));
  }

  /** Those that exist, in the order asked for. */
  summaries(ids: readonly number[]): ExchangeSummary[] {
    return this.#rows<SummaryRow>(SUMMARY_COLUMNS, ids).map((row) => this.#settled(summaryOf(row)));
  }

  session(id: number): Session | undefined {
    const row = this.db.row<SessionRow>(`SELECT ${SESSION_COLUMNS} FROM sessions WHERE id = ?`, id);
    return row === undefined || this.removed('session')(id) ? undefined : this.#session(row);
  }

  /** In the order of their ids. */
  *sessions(): Generator<Session> {
    const sql = `SELECT ${SESSION_COLUMNS} FROM sessions WHERE id > ? ORDER BY id LIMIT ${PAGE_ROWS}`;
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: SessionRow[] = this.db.all<SessionRow>(sql, after);
      for (const row of rows) if (!this.removed('session')(row[0])) yield this.#session(row);
      after = rows.at(-1)?.[0];
    }
  }

  /** The stored bytes, still compressed, as far as they had come when this was called. No such slot gives nothing. */
  body(id: number, slot: Slot, range: StoredRange = {}): Iterable<Buffer> {
    return this.#body(id, slot)?.bytes(range) ?? [];
  }

  readBody(id: number, slot: Slot, range: StoredRange = {}): Buffer {
    return Buffer.concat([...this.body(id, slot, range)]);
  }

  /** Without chunk framing. */
  bodySize(id: number, slot: Slot): number {
    return this.#body(id, slot)?.dataSize ?? 0;
  }

  /** How the body came in, from the arrival that holds the byte `fromOffset`. */
  arrivals(id: number, slot: Slot, fromOffset = 0): Iterable<Arrival> {
    return this.#body(id, slot)?.arrivals(fromOffset) ?? [];
  }

  /** WebSocket messages from the position `offset` on, each cut to `maxBytes`; `size` is the whole length. */
  *messages(
    id: number,
    offset = 0,
    maxBytes = 2 ** 30,
    pageRows = PAGE_ROWS,
  ): Generator<SocketMessage & { readonly size: number }> {
    const from = 'messages WHERE exchange_id = ? AND position >= ? ORDER BY position LIMIT ?';
    for (let position = offset; ; ) {
      let bytes = 0;
      const sizes = this.db.list('size', `(SELECT length(data) AS size FROM ${from})`, id, position, pageRows);
      const count = sizes.filter((size) => {
        const fits = bytes < MESSAGE_PAGE_BYTES;
        bytes += Math.min(size, maxBytes);
        return fits;
      }).length;
      if (count === 0) return;
      const sql = `SELECT sender, kind, at, injected, note, substr(data, 1, ?), length(data) FROM ${from}`;
      for (const [sender, kind, at, injected, note, data, size] of this.db.all<MessageRow>(
        sql,
        maxBytes,
        id,
        position,
        count,
      )) {
        yield { from: sender, kind, at, injected: injected !== 0, note, data: data ?? new Uint8Array(), size };
      }
      position += count;
    }
  }

  close(): void {
    this.db.close();
  }

  #rows<Row extends unknown[]>(columns: string, ids: readonly number[]): Row[] {
    const removed = this.removed('exchange');
    return this.db.all<Row>(
      `SELECT ${columns} FROM (SELECT value AS wanted FROM json_each(?)) CROSS JOIN exchanges ON id = wanted`,
      JSON.stringify(ids.filter((id) => !removed(id))),
    );
  }

  #contents(row: WholeRow): ExchangeContents {
    const [id] = row;
    const extras = extrasOf(row[15]);
    const unpacked = unpackSlots(row[18]);
    const slots: { [S in Slot]?: StoredMessage } = {};
    for (const slot of SLOTS) {
      const found = unpacked[slot];
      if (found === undefined) continue;
      slots[slot] = {
        head: found.head.toString('latin1'),
        trailers: extras.trailers?.[slot] ?? [],
        wireSize: found.tail.wireOffset + found.tail.bytes.length,
        bodyForm: found.bodyForm,
        complete: found.complete,
      };
    }
    if (slots.request === undefined) throw new Error(`the capture is damaged: exchange ${id} has no request`);
    const exchange = Object.assign(this.#settled(summaryOf(row, extras)), {
      slots: { ...slots, request: slots.request },
      interims: extras.interims ?? [],
      notes: extras.notes ?? [],
      rebuilt: extras.rebuilt ?? false,
      originAddress: row[17],
      page: extras.page,
    });
    const body = (slot: Slot) => {
      const tail = unpacked[slot]?.tail;
      return tail === undefined ? [] : new StoredBody(this.db, id, slot, tail).bytes({});
    };
    return { exchange, body };
  }

  #body(id: number, slot: Slot): StoredBody | undefined {
    const row = this.db.row<[Uint8Array]>('SELECT slots FROM exchanges WHERE id = ?', id);
    const tail = row && unpackSlots(row[0])[slot]?.tail;
    return tail && new StoredBody(this.db, id, slot, tail);
  }

  #settled(summary: ExchangeSummary): ExchangeSummary {
    const ended = this.#ended;
    const abandoned = summary.durationMs === null && ended !== undefined && summary.id <= ended.exchange;
    return abandoned ? interruptedExchange(summary, ended.at) : summary;
  }

  #session(row: SessionRow): Session {
    const session = sessionOf(row);
    const ended = this.#ended;
    const abandoned = session.closedAt === null && ended !== undefined && session.id <= ended.session;
    return abandoned ? interruptedSession(session, ended.at) : session;
  }
}

/** Opens a reader for one job, which may be async, and closes it afterwards. */
export function withReader<Result>(path: string, job: (reader: CaptureReader) => Result): Result {
  const reader = new CaptureReader(path);
  let result: Result | undefined;
  try {
    result = job(reader);
    return result instanceof Promise ? (result.finally(() => reader.close()) as Result) : result;
  } finally {
    if (!(result instanceof Promise)) reader.close();
  }
}
