import { performance } from 'node:perf_hooks';

const MAX_DRIFT_MS = 250;

let origin = performance.timeOrigin;

/** A `performance.now()` time in milliseconds since the epoch. */
export function epochTime(monotonic = performance.now()): number {
  return origin + monotonic;
}

/** The monotonic clock stands still while a computer sleeps, so it is set against the calendar after a quiet spell. */
export function setClock(): void {
  const drift = Date.now() - epochTime();
  if (Math.abs(drift) > MAX_DRIFT_MS) origin += drift;
}
