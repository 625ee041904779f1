import type { Stalls } from '../../../src-shared/ipc/capture-calls.ts';
import { stallsAt, type Waiting } from '../../../src-shared/stalls.ts';
import type { CaptureReader } from '../capture-reader.ts';

const WAITING = "json_object('id', id, 'state', state, 'waitingFor', waiting_for, 'waitingSince', waiting_since)";

export function stalledSessions({ db }: CaptureReader, now: number): Stalls {
  const ids: number[] = [];
  let next = Number.POSITIVE_INFINITY;
  for (const session of db.list<Waiting & { id: number }>(WAITING, 'sessions WHERE closed_at IS NULL')) {
    const at = stallsAt(session);
    if (at <= now) ids.push(session.id);
    else next = Math.min(next, at);
  }
  return { ids, nextAt: Number.isFinite(next) ? next : null };
}
