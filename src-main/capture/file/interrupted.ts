// What becomes of whatever was open when its recording ended. The next writer stores it, and until then readers infer it.
import type { ExchangeSummary } from '../../../src-shared/exchange.ts';
import type { Failure } from '../../../src-shared/failure.ts';
import type { Session, SessionClosure } from '../../../src-shared/session.ts';
import type { Database } from './database.ts';
import { roundMs } from './packing.ts';
import type { LastIds } from './rows.ts';

const CLOSURE: SessionClosure = { by: 'proxy', reason: 'interrupted: the recording ended while it was open' };

function interruption(status: number | null): Failure {
  const phase = !status ? 'response head' : status === 101 ? 'tunnel' : 'response body';
  return {
    code: 'interrupted',
    side: 'proxy',
    phase,
    cause: 'interrupted: the recording ended before the exchange did',
  };
}

function durationUntil(at: number, startedAt: number): number {
  return roundMs(Math.max(0, at - roundMs(startedAt)));
}

export function interruptedExchange(open: ExchangeSummary, at: number): ExchangeSummary {
  return { ...open, durationMs: durationUntil(at, open.startedAt), failure: interruption(open.status) };
}

export function interruptedSession(open: Session, at: number): Session {
  const closedAt = roundMs(Math.max(at, open.waitingSince));
  return { ...open, state: 'closed', waitingFor: 'nothing', waitingSince: closedAt, closedAt, closure: CLOSURE };
}

export function lastWrite(db: Database): LastIds & { readonly at: number } {
  const [session, exchange, at] =
    db.row<[number, number, number]>('SELECT last_session_id, last_exchange_id, written_at FROM capture') ?? [];
  return { session: session ?? 0, exchange: exchange ?? 0, at: at ?? 0 };
}

/** Ends, as of the time `at`, what is open among the ids above `after` and up to `last`. */
export function markInterrupted(db: Database, at: number, after: LastIds, last: LastIds): void {
  const open = db.all<[number, number, number]>(
    'SELECT id, status, started_at FROM exchanges INDEXED BY open_exchanges WHERE duration_ms IS NULL AND id > ? AND id <= ?',
    after.exchange,
    last.exchange,
  );
  for (const [id, status, startedAt] of open) {
    db.run(
      `UPDATE exchanges SET duration_ms = ?,
        extras = json_set(coalesce(extras, '{}'), '$.failure', json(?)) WHERE id = ?`,
      durationUntil(at, startedAt),
      JSON.stringify(interruption(status)),
      id,
    );
  }
  db.run(
    `UPDATE sessions INDEXED BY open_sessions SET state = 'closed', waiting_for = 'nothing', closed_by = ?, close_reason = ?,
      closed_at = max(?, waiting_since), waiting_since = max(?, waiting_since) WHERE closed_at IS NULL AND id > ? AND id <= ?`,
    CLOSURE.by,
    CLOSURE.reason,
    at,
    at,
    after.session,
    last.session,
  );
}
