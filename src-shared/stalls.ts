import type { Session, Wait } from './session.ts';

const STALLED_AFTER_MS = 10_000;

/** Waits that may last any time with nothing wrong: a quiet connection, an event stream, or the user's own pause. */
const PATIENT: readonly Wait[] = ['request', 'stream', 'tunnel', 'breakpoint', 'approval', 'nothing'];

export type Waiting = Pick<Session, 'state' | 'waitingFor' | 'waitingSince'>;

/** From when a session is stalled if nothing more happens: infinity for a wait that may last any time. */
export function stallsAt({ state, waitingFor, waitingSince }: Waiting): number {
  // An active session that waits for a request has part of its head.
  const patient = PATIENT.includes(waitingFor) && !(waitingFor === 'request' && state === 'active');
  return patient ? Number.POSITIVE_INFINITY : waitingSince + STALLED_AFTER_MS;
}
