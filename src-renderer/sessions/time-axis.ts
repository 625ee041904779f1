import type { Session } from '../../src-shared/session.ts';

/** In milliseconds since the epoch. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

/** `fit` spans the lanes in sight, `follow` keeps a span that ends now, and `fixed` stays where the user put it. */
export type Axis =
  | { readonly mode: 'fit' }
  | { readonly mode: 'follow'; readonly spanMs: number }
  | ({ readonly mode: 'fixed' } & TimeRange);

const SHORTEST_MS = 1;
const LONGEST_MS = 30 * 86_400_000;
/** Fitting more than this would shrink every bar to a tick. */
const LONGEST_FIT_MS = 120_000;
const MARGIN = 0.02;

type Lifetime = Pick<Session, 'openedAt' | 'closedAt'>;

export function rangeAround(sessions: readonly Lifetime[], now: number, longestMs = LONGEST_MS): TimeRange {
  if (sessions.length === 0) return { from: now - 10_000, to: now };
  const to = Math.max(...sessions.map((session) => session.closedAt ?? now));
  const first = Math.min(...sessions.map((session) => session.openedAt));
  const span = Math.max(SHORTEST_MS, Math.min(longestMs, to - first));
  return { from: to - span * (1 + MARGIN), to: to + span * MARGIN };
}

/** `latest` is now while a session is open, and else the end of the last one. */
export function rangeOf(axis: Axis, inSight: readonly Lifetime[], latest: number): TimeRange {
  switch (axis.mode) {
    case 'fit':
      return rangeAround(inSight, latest, LONGEST_FIT_MS);
    case 'follow':
      return { from: latest - axis.spanMs * (1 - MARGIN), to: latest + axis.spanMs * MARGIN };
    case 'fixed':
      return axis;
  }
}

/** Multiplies the span by `factor`, keeping in place the time at `about`: 0 for the left edge, 1 for the right. */
export function zoomed({ from, to }: TimeRange, factor: number, about: number): TimeRange {
  const span = Math.max(SHORTEST_MS, Math.min(LONGEST_MS, (to - from) * factor));
  const still = from + (to - from) * about;
  return { from: still - span * about, to: still + span * (1 - about) };
}

/** Moves later by a share of the span. */
export function panned({ from, to }: TimeRange, share: number): TimeRange {
  return { from: from + (to - from) * share, to: to + (to - from) * share };
}

const STEPS_MS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * 1000, count * 60_000]),
  ...[1, 2, 6, 12, 24, 48, 168].map((hours) => hours * 3_600_000),
].sort((a, b) => a - b);

/** Round local times, at least `leastGap` pixels apart. */
export function ticksOf({ from, to }: TimeRange, width: number, leastGap: number): { stepMs: number; times: number[] } {
  const stepMs = STEPS_MS.find((step) => (step / (to - from)) * width >= leastGap) ?? LONGEST_MS;
  const zone = new Date(from).getTimezoneOffset() * 60_000;
  const times: number[] = [];
  for (let time = Math.ceil((from - zone) / stepMs) * stepMs + zone; time <= to; time += stepMs) times.push(time);
  return { stepMs, times };
}
