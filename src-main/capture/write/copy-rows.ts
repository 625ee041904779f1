import type { CaptureReader } from '../capture-reader.ts';
import type { Database, SqlValue } from '../file/database.ts';
import { lastWrite, markInterrupted } from '../file/interrupted.ts';
import type { LastIds } from '../file/rows.ts';
import type { Copied, CopyOptions } from '../imported.ts';

const STEP_IDS = 500;
const STEP_BYTES = 8 * 1024 ** 2;

type Row = [id: number, ...rest: SqlValue[]];

export interface CopyPlan {
  /** Ids above these are not copied. */
  readonly last: LastIds;
  /** Added to each id. */
  readonly shift: LastIds;
  /** Only these exchanges, with their sessions. */
  readonly only?: readonly number[] | undefined;
}

function insert(target: Database, table: string, rows: readonly SqlValue[][]): void {
  const sql = `INSERT INTO ${table} VALUES (${rows[0]?.map(() => '?').join()})`;
  if (rows.length === 0) return;
  target.transaction(() => {
    for (const row of rows) target.run(sql, ...row);
  });
}

/** The rows of `table` whose first column is one of `owners`, in pages of a bounded size. */
function* rowsOf(
  source: Database,
  table: string,
  key: string,
  large: string,
  owners: readonly number[],
): Generator<Row[]> {
  const among = 'IN (SELECT value FROM json_each(?))';
  const sized = source.list<[number, number]>(
    `json_array(rowid, length(${large}))`,
    `${table} WHERE ${key} ${among}`,
    JSON.stringify(owners),
  );
  let page: number[] = [];
  let bytes = 0;
  for (const [index, [rowid, size]] of sized.entries()) {
    page.push(rowid);
    bytes += size + 1000;
    if (bytes < STEP_BYTES && index < sized.length - 1) continue;
    yield source.all<Row>(`SELECT * FROM ${table} WHERE rowid ${among} ORDER BY rowid`, JSON.stringify(page));
    page = [];
    bytes = 0;
  }
}

function* steps(ids: readonly number[]): Generator<number[]> {
  for (let at = 0; at < ids.length; at += STEP_IDS) yield ids.slice(at, at + STEP_IDS);
}

/** Copies sessions and exchanges in short transactions, and lets the thread's other work in at each `rest`. */
export async function copyRows(
  reader: CaptureReader,
  target: Database,
  plan: CopyPlan,
  options: CopyOptions & { rest(): Promise<void> },
): Promise<Copied> {
  const { last, shift, only } = plan;
  const source = reader.db;
  const present = (kind: 'session' | 'exchange') =>
    source
      .list('id', `${kind}s WHERE id <= ?`, last[kind])
      .filter((id) => !reader.removed(kind)(id))
      .sort((a, b) => a - b);
  const exchanges =
    only === undefined ? present('exchange') : [...new Set(only)].filter((id) => !reader.removed('exchange')(id));
  const wanted = new Set(exchanges);
  const counts = new Map<number, number>();

  async function copy(
    table: string,
    key: string,
    large: string,
    owners: number[],
    by: number,
    edit?: (row: Row) => void,
  ) {
    for (const rows of rowsOf(source, table, key, large, owners)) {
      for (const row of rows) {
        edit?.(row);
        row[0] += by;
      }
      insert(target, table, rows);
      await options.rest();
      options.signal?.throwIfAborted();
    }
  }

  let done = 0;
  for (const ids of steps(exchanges)) {
    // The row comes first: if the source is being written, the pieces read after it are at least those that it counts.
    await copy('exchanges', 'id', 'slots', ids, shift.exchange, (row) => {
      const [, sessionId, parentId] = row as [number, number, number | null];
      counts.set(sessionId, (counts.get(sessionId) ?? 0) + 1);
      row[1] = sessionId + shift.session;
      row[2] = parentId !== null && wanted.has(parentId) ? parentId + shift.exchange : null;
      done++;
    });
    await copy('pieces', 'exchange_id', 'bytes', ids, shift.exchange);
    await copy('messages', 'exchange_id', 'data', ids, shift.exchange);
    options.onProgress?.({ done, total: exchanges.length });
  }

  const sessions = only === undefined ? present('session') : [...counts.keys()];
  for (const ids of steps(sessions)) {
    await copy('sessions', 'id', 'source', ids, shift.session, (row) => {
      row[12] = counts.get(row[0]) ?? 0;
    });
    await copy('session_log', 'session_id', 'text', ids, shift.session);
  }
  const end = { session: last.session + shift.session, exchange: last.exchange + shift.exchange };
  target.transaction(() => markInterrupted(target, lastWrite(source).at, shift, end));
  return { sessions: sessions.length, exchanges: done };
}
