import type { Session } from '../../../src-shared/session.ts';
import type { Database } from '../file/database.ts';

const STRETCH_ROWS = 100;
const EARLIEST = -Number.MAX_VALUE;

export const OF_SESSION = 'exchanges INDEXED BY exchanges_by_session WHERE session_id = ?';
const BEGUN = `${OF_SESSION} AND started_at >= ? AND started_at < ?`;

/** The exchanges of a session that began after the stretch before, and before `end`. None of them ends after `reach`. */
interface Stretch {
  readonly end: number;
  reach: number;
}

function takesTurns({ source, protocol }: Session): boolean {
  return source !== 'replay' && source !== 'import' && (protocol === 'HTTP/1.0' || protocol === 'HTTP/1.1');
}

/** Finds the exchanges that were under way at a moment, reading a long session through only once. */
export class LaneReach {
  readonly #db: Database;
  readonly #stretches = new Map<number, Stretch[]>();

  constructor(db: Database) {
    this.#db = db;
  }

  /** Up to `limit` of those that began before `at` and had not ended by then. */
  across(session: Session, at: number, limit: number): number[] {
    const ids: number[] = [];
    for (const [start, end] of takesTurns(session) ? [this.#latest(session.id, at)] : this.#suspects(session.id, at)) {
      const reaching = `(SELECT id FROM ${BEGUN} AND (duration_ms IS NULL OR started_at + duration_ms >= ?) LIMIT ?)`;
      ids.push(...this.#db.list('id', reaching, session.id, start, end, at, limit - ids.length));
      if (ids.length >= limit) break;
    }
    return ids;
  }

  forget(gone: (sessionId: number) => boolean): void {
    for (const id of this.#stretches.keys()) if (gone(id)) this.#stretches.delete(id);
  }

  #latest(sessionId: number, at: number): [start: number, end: number] {
    const sql = `SELECT started_at FROM ${OF_SESSION} AND started_at < ? ORDER BY started_at DESC LIMIT 1 OFFSET ?`;
    return [this.#db.row<[number]>(sql, sessionId, at, STRETCH_ROWS)?.[0] ?? EARLIEST, at];
  }

  *#suspects(sessionId: number, at: number): Generator<[start: number, end: number]> {
    const stretches = this.#stretches.get(sessionId) ?? [];
    let start = EARLIEST;
    for (let index = 0; start < at; index++) {
      const stretch = stretches[index] ?? this.#stretchFrom(sessionId, start);
      if (stretch === undefined) return yield [start, at];
      stretches[index] = stretch;
      this.#stretches.set(sessionId, stretches);
      if (stretch.reach === Number.MAX_VALUE) {
        const sql = `SELECT max(coalesce(started_at + duration_ms, ?)) FROM ${BEGUN}`;
        stretch.reach = this.#db.number(sql, Number.MAX_VALUE, sessionId, start, stretch.end);
      }
      if (stretch.reach >= at) yield [start, Math.min(stretch.end, at)];
      start = stretch.end;
    }
  }

  /** Undefined for the last few, to which more may be added. Its reach stays unknown while any of it is open. */
  #stretchFrom(sessionId: number, start: number): Stretch | undefined {
    const sql = `SELECT started_at FROM ${OF_SESSION} AND started_at > ? ORDER BY started_at LIMIT 1 OFFSET ?`;
    const row = this.#db.row<[number]>(sql, sessionId, start, STRETCH_ROWS);
    return row && { end: row[0], reach: Number.MAX_VALUE };
  }
}
