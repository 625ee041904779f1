// Deleting has two steps. Ids are first listed in `removed`, which hides them at once and can be undone; their rows are
// then purged in short transactions, between the batches.
import type { Database } from '../file/database.ts';
import { type IdRange, type Removal, rangesOf, rangesWithout } from '../file/id-ranges.ts';
import { lastWrite, markInterrupted } from '../file/interrupted.ts';
import { NO_IDS } from '../file/rows.ts';
import { dropUnfinishedImports } from '../file/unfinished-imports.ts';

const STEP_IDS = 2000;
const STEP_PAGES = 500;
/** Trimming goes this far under the limit, so that it is not needed again at once. */
export const TRIM_TO = 0.9;

const OPEN = 'exchanges INDEXED BY open_exchanges WHERE duration_ms IS NULL';
const UNUSED = 'closed_at IS NOT NULL AND NOT EXISTS (SELECT 1 FROM exchanges WHERE session_id = sessions.id)';

function list(db: Database, kind: string, ranges: readonly IdRange[], undoable: boolean): void {
  for (const range of ranges) db.run('INSERT INTO removed VALUES (?, ?, ?, ?)', kind, ...range, Number(undoable));
}

/** Makes the latest removal final. */
export function forgetUndo(db: Database): void {
  db.run('UPDATE removed SET undoable = 0 WHERE undoable');
}

/** Ends whatever a recording left open or undecided. True if that took out an unfinished import. */
export function settle(db: Database): boolean {
  const last = lastWrite(db);
  return db.transaction(() => {
    markInterrupted(db, last.at, NO_IDS, last);
    forgetUndo(db);
    return dropUnfinishedImports(db);
  });
}

export function hide(db: Database, removal: Removal, undoable: boolean): void {
  db.transaction(() => {
    if (undoable) forgetUndo(db);
    list(db, 'exchange', removal.exchanges, undoable);
    list(db, 'session', removal.sessions, undoable);
  });
}

export function undo(db: Database): boolean {
  return db.run('DELETE FROM removed WHERE undoable') > 0;
}

/** Everything but what is pinned or open, and the sessions of those. */
export function clearable(db: Database): Removal {
  const last = lastWrite(db);
  const kept = db.all<[number, number]>(
    `SELECT id, session_id FROM ${OPEN} UNION SELECT id, session_id FROM exchanges INDEXED BY pinned_exchanges WHERE pinned`,
  );
  const keptSessions = [...db.list('id', 'sessions WHERE closed_at IS NULL'), ...kept.map((row) => row[1])];
  return {
    exchanges: rangesWithout(
      kept.map((row) => row[0]),
      last.exchange,
    ),
    sessions: rangesWithout(keptSessions, last.session),
  };
}

function deleteExchanges(db: Database, [first, last]: IdRange): void {
  db.run('DELETE FROM pieces WHERE exchange_id BETWEEN ? AND ?', first, last);
  db.run('DELETE FROM messages WHERE exchange_id BETWEEN ? AND ?', first, last);
  db.run('DELETE FROM exchanges WHERE id BETWEEN ? AND ?', first, last);
}

function deleteSessions(db: Database, ids: readonly number[]): void {
  for (const [first, last] of rangesOf(ids)) {
    db.run('DELETE FROM session_log WHERE session_id BETWEEN ? AND ?', first, last);
    db.run('DELETE FROM sessions WHERE id BETWEEN ? AND ?', first, last);
  }
}

/** Purges part of one range, and gives how many ids that was. Open exchanges stay listed, as they would be written again. */
function purgeRange(db: Database, [rowid, kind, first, last]: [number, string, number, number]): number {
  const end = Math.min(last, first + STEP_IDS);
  if (end === last) db.run('DELETE FROM removed WHERE rowid = ?', rowid);
  else db.run('UPDATE removed SET first_id = ? WHERE rowid = ?', end + 1, rowid);
  if (kind === 'session')
    deleteSessions(db, db.list('id', `sessions WHERE id BETWEEN ? AND ? AND ${UNUSED}`, first, end));
  else {
    const open = db.list('id', 'exchanges WHERE id BETWEEN ? AND ? AND duration_ms IS NULL', first, end);
    list(
      db,
      kind,
      open.map((id) => [id, id]),
      false,
    );
    for (const [from, to] of rangesWithout(open, end))
      if (to >= first) deleteExchanges(db, [Math.max(from, first), to]);
  }
  return end - first + 1;
}

/** Does a little of the purging, or of giving the freed space back. False when there is nothing left to do. */
export function purgeStep(db: Database): boolean {
  const due = `SELECT rowid, kind, first_id, last_id FROM removed WHERE NOT undoable AND kind = ? AND NOT (
    kind = 'exchange' AND first_id = last_id AND EXISTS (SELECT 1 FROM exchanges WHERE id = first_id AND duration_ms IS NULL)
  ) LIMIT 500`;
  // A session goes only once its exchanges have.
  for (const kind of ['exchange', 'session']) {
    const ranges = db.all<[number, string, number, number]>(due, kind);
    if (ranges.length === 0) continue;
    db.transaction(() => {
      let ids = 0;
      for (const range of ranges) if (ids < STEP_IDS) ids += purgeRange(db, range);
    });
    return true;
  }
  const free = db.number('PRAGMA file.freelist_count');
  if (free > 0) db.exec(`PRAGMA file.incremental_vacuum(${STEP_PAGES})`);
  return db.number('PRAGMA file.freelist_count') < free;
}

export function usedBytes(db: Database): number {
  return (
    (db.number('PRAGMA file.page_count') - db.number('PRAGMA file.freelist_count')) * db.number('PRAGMA file.page_size')
  );
}

/** Deletes some of the oldest exchanges that are neither pinned nor open, if the capture is near or over `limit`. */
export function trimStep(db: Database, limit: number): Removal | undefined {
  let excess = usedBytes(db) - limit * TRIM_TO;
  if (excess <= 0) return undefined;
  const oldest = db.all<[number, number, number]>(
    `SELECT id, session_id, 200 + length(url) + max(length(slots), request_size + response_size) FROM exchanges
      WHERE NOT pinned AND duration_ms IS NOT NULL ORDER BY id LIMIT ${STEP_IDS}`,
  );
  const going = oldest.filter(([, , bytes]) => {
    excess -= bytes;
    return excess + bytes > 0;
  });
  const exchanges = rangesOf(going.map((row) => row[0]));
  const lastSession = going.length === 0 ? Number.MAX_SAFE_INTEGER : Math.max(...going.map((row) => row[1]));
  return db.transaction(() => {
    for (const range of exchanges) deleteExchanges(db, range);
    const sessions = db.list(
      'id',
      `(SELECT id FROM sessions WHERE id <= ? AND ${UNUSED} LIMIT ${2 * STEP_IDS})`,
      lastSession,
    );
    deleteSessions(db, sessions);
    return going.length + sessions.length === 0 ? undefined : { exchanges, sessions: rangesOf(sessions) };
  });
}
