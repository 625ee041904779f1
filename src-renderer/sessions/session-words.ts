import { formatDuration } from '../../src-shared/quantities.ts';
import { type Session, WAITS } from '../../src-shared/session.ts';
import { stallsAt } from '../../src-shared/stalls.ts';
import type { Tone } from '../ui/badge.tsx';

const CLOSERS = { client: 'the client', origin: 'the origin', proxy: 'Roundtrip', user: 'you' } as const;

export interface Standing {
  readonly word: string;
  readonly tone: Tone;
  /** What it waits for, to follow "waiting for"; or how it ended. */
  readonly detail: string;
  /** For how long it has waited, as ", 2.1 s". It is apart so that a narrow lane can cut the detail and keep this. */
  readonly since: string;
  /** It should catch the eye. */
  readonly urgent: boolean;
}

/** A session's state as its lane and its panel tell it. */
export function standingOf(session: Session, now: number): Standing {
  const { state, waitingFor, closure, failure } = session;
  if (state === 'closed') {
    if (failure) {
      // The cause comes first, since a narrow lane cuts off the end.
      const detail = `${failure.cause} (${failure.side}, ${failure.phase})`;
      return { word: 'failed', tone: 'danger', detail, since: '', urgent: false };
    }
    const why =
      closure && !/^(closed( the connection)?)?$/.test(closure.reason)
        ? `: ${closure.reason.replace(/^Roundtrip /, 'it ')}`
        : '';
    const detail = closure ? `by ${CLOSERS[closure.by]}${why}` : '';
    return { word: 'closed', tone: 'neutral', detail, since: '', urgent: false };
  }
  const waited = Math.max(0, now - session.waitingSince);
  const wait = { detail: WAITS[waitingFor], since: `, ${formatDuration(waited)}` };
  if (waitingFor === 'breakpoint') return { word: 'paused', tone: 'special', ...wait, urgent: true };
  if (waitingFor === 'approval') return { word: 'held', tone: 'special', ...wait, urgent: true };
  if (now >= stallsAt(session)) return { word: 'stalled', tone: 'warn', ...wait, urgent: true };
  return { word: state, tone: state === 'idle' || state === 'new' ? 'accent' : 'ok', ...wait, urgent: false };
}

/** The destination, without the port where that is the usual one. */
export function shortDestination({ destination }: Session): string {
  return destination?.replace(/:(80|443)$/, '') ?? '';
}

export function destinationHost({ destination }: Session): string | undefined {
  return destination?.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
}
