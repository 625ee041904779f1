// An import is stored in many transactions. Until its last, its ids are listed in `removed` under kinds that hide
// nothing, so that whoever finds them there without a writer knows that it was cut short.
import type { Database } from './database.ts';
import { type IdRange, type Removal, within } from './id-ranges.ts';

export const IMPORTING = { session: 'importing session', exchange: 'importing exchange' } as const;

export const MARK_IMPORTING = 'INSERT INTO removed VALUES (?, ?, ?, 0)';

const hasIds = ([first, last]: IdRange) => first <= last;

export function markImporting(db: Database, { sessions, exchanges }: Removal): void {
  db.transaction(() => {
    for (const range of sessions.filter(hasIds)) db.run(MARK_IMPORTING, IMPORTING.session, ...range);
    for (const range of exchanges.filter(hasIds)) db.run(MARK_IMPORTING, IMPORTING.exchange, ...range);
  });
}

export function endImport(db: Database, added: Removal): void {
  db.transaction(() => {
    for (const kind of ['session', 'exchange'] as const) {
      const firsts = db.list('first_id', 'removed WHERE kind = ?', IMPORTING[kind]).filter(within(added[`${kind}s`]));
      const sql = 'DELETE FROM removed WHERE kind = ? AND first_id IN (SELECT value FROM json_each(?))';
      db.run(sql, IMPORTING[kind], JSON.stringify(firsts));
    }
  });
}

/** Deletes what imports had added without finishing, and says whether there was any. */
export function dropUnfinishedImports(db: Database): boolean {
  const changed = Object.entries(IMPORTING).map(([kind, importing]) =>
    db.run('UPDATE removed SET kind = ? WHERE kind = ?', kind, importing),
  );
  return changed.some((count) => count > 0);
}
