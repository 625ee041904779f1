import type { Database, SqlValue } from '../file/database.ts';
import { SESSION_COLUMNS } from '../file/rows.ts';
import { MARK_IMPORTING } from '../file/unfinished-imports.ts';
import { type Batch, ROW } from './batch.ts';

interface RowKind {
  readonly sql: string;
  readonly plain: number;
  readonly blobs: number;
}

const names = (columns: string) => columns.split(',').map((name) => name.trim());

/** `changing` are the columns that a later row with the same id replaces. */
function insertion(table: string, plain: string, blobs: readonly string[] = [], changing?: string): RowKind {
  const columns = [...names(plain), ...blobs];
  const updates = changing && [...names(changing), ...blobs].map((name) => `${name} = excluded.${name}`);
  const upsert = updates ? ` ON CONFLICT (id) DO UPDATE SET ${updates.join()}` : '';
  const sql = `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => '?').join()})${upsert}`;
  return { sql, plain: names(plain).length, blobs: blobs.length };
}

const OUTCOME = 'status, content_type, request_size, response_size, duration_ms, origin_address, extras';

const KINDS: Readonly<Record<(typeof ROW)[keyof typeof ROW], RowKind>> = {
  [ROW.exchange]: insertion(
    'exchanges',
    `id, session_id, parent_id, method, host, url, http_version, started_at, ${OUTCOME}`,
    ['timings', 'slots'],
    OUTCOME,
  ),
  [ROW.session]: insertion('sessions', SESSION_COLUMNS, [], names(SESSION_COLUMNS).slice(1).join()),
  [ROW.piece]: insertion('pieces', 'exchange_id, slot, wire_offset, data_offset', ['arrivals', 'bytes']),
  [ROW.message]: insertion('messages', 'exchange_id, position, sender, kind, at, injected, note', ['data']),
  [ROW.log]: insertion('session_log', 'session_id, at, text'),
  [ROW.annotation]: { sql: 'UPDATE exchanges SET pinned = ?, comment = ? WHERE id = ?', plain: 3, blobs: 0 },
  [ROW.importing]: { sql: MARK_IMPORTING, plain: 3, blobs: 0 },
};

/** The driver ends text at a NUL. Heads are blobs, so nothing of the traffic is lost by this. */
export function storable(text: string): string {
  return text.includes('\0') ? text.replaceAll('\0', '%00') : text;
}

export function storeBatch(db: Database, { values, bytes, lastIds, at }: Batch): void {
  db.transaction(() => {
    for (let next = 0; next < values.length; ) {
      const { sql, plain, blobs } = KINDS[values[next++] as keyof typeof KINDS];
      const row: SqlValue[] = [];
      for (const end = next + plain; next < end; next++) {
        const value = values[next] ?? null;
        row.push(typeof value === 'string' ? storable(value) : value);
      }
      for (const end = next + blobs; next < end; next++) {
        const start = values[next] as number;
        row.push(new Uint8Array(bytes, start, (values[next + 1] as number) - start));
      }
      if (blobs > 0) next++;
      db.prepared(sql).run(...row);
    }
    const sql = 'UPDATE capture SET last_session_id = ?, last_exchange_id = ?, written_at = ?';
    db.run(sql, lastIds.session, lastIds.exchange, at);
  });
}
