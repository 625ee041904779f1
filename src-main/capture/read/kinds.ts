import type { Database } from '../file/database.ts';

/** The status is 0 while there is no response. */
export type Kind = [host: string, method: string, status: number];

const MAX_KINDS = 5000;
const NEXT = 'SELECT host, method, status FROM exchanges INDEXED BY exchanges_by_kind WHERE';

/** Each combination of host, method and status, found by one seek each. `whole` is false if there are too many. */
export function kindsIn(db: Database): { kinds: Kind[]; whole: boolean } {
  const kinds: Kind[] = [];
  const first = (where: string, ...values: (string | number)[]) =>
    db.row<Kind>(`${NEXT} ${where} ORDER BY host, method, status LIMIT 1`, ...values);
  let kind = first("host >= ''");
  while (kind !== undefined && kinds.length < MAX_KINDS) {
    kinds.push(kind);
    const [host, method] = kind;
    kind =
      first('host = ? AND method = ? AND status > ?', ...kind) ??
      first('host = ? AND method > ?', host, method) ??
      first('host > ?', host);
  }
  return { kinds, whole: kind === undefined };
}
