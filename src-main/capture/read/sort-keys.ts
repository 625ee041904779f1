import type { SortColumn } from '../../../src-shared/ipc/capture-calls.ts';
import type { Database } from '../file/database.ts';
import { RecordedRows } from './recorded-rows.ts';
import { type KeyedId, type Rows, SortedRows } from './sorted-rows.ts';

/** Every row's key is held in memory, so long text is sorted by its start. */
const text = (expression: string) => `lower(substr(${expression}, 1, 120))`;

const KEYS: Readonly<Record<Exclude<SortColumn, 'id'>, string>> = {
  session: 'session_id',
  status: 'status',
  method: text('method'),
  host: text('host'),
  path: text("substr(url, 8 + instr(substr(url, 9) || '/', '/'))"),
  url: text('url'),
  type: text("coalesce(content_type, '')"),
  version: text('http_version'),
  requestSize: 'request_size',
  size: 'response_size',
  startedAt: 'started_at',
  duration: 'coalesce(duration_ms, 1e15)',
  pinned: 'pinned',
  comment: text('comment'),
};

const WANTED = '(SELECT value AS wanted FROM json_each(?)) CROSS JOIN exchanges ON id = wanted';
const FEW = 1000;

/** Gives a way to pick the replays out of rising ids, each with the id of its first ancestor. */
function replayRoots(db: Database): (ids: readonly number[]) => KeyedId[] {
  const roots = new Map<number, number>();

  function rootOf(id: number): number {
    for (let at = id; ; ) {
      const parent = roots.get(at) ?? db.number('SELECT parent_id FROM exchanges WHERE id = ?', at);
      if (parent === 0 || parent >= at) {
        roots.set(id, at);
        return at;
      }
      at = parent;
    }
  }

  return (ids) => {
    const pair = 'json_array(id, parent_id)';
    const replay = 'parent_id IS NOT NULL';
    const parents =
      ids.length <= FEW
        ? db.list<[number, number]>(pair, `${WANTED} WHERE ${replay}`, JSON.stringify(ids))
        : db.list<[number, number]>(pair, `exchanges INDEXED BY replays WHERE ${replay} AND id >= ?`, ids[0] ?? 0);
    if (parents.length === 0) return [];
    const parentOf = new Map(parents);
    return ids.filter((id) => parentOf.has(id)).map((id) => [id, rootOf(parentOf.get(id) ?? id)]);
  };
}

/** An empty list, which reads from `db` where each row belongs. */
export function rowsSortedBy(db: Database, column: SortColumn): Rows {
  if (column === 'id') return new RecordedRows(replayRoots(db));
  return new SortedRows((ids) => db.list<KeyedId>(`json_array(id, ${KEYS[column]})`, WANTED, JSON.stringify(ids)));
}
