/** Node fires a longer timer after one millisecond. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Throws unless each option whose name ends in `Ms` is one that a timer can keep. */
export function checkDurations(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (!name.endsWith('Ms') || value === undefined) continue;
    if (typeof value !== 'number' || !(value >= 0 && value <= MAX_TIMER_MS)) {
      throw new RangeError(`${name} must be a number from 0 to ${MAX_TIMER_MS}, and is ${String(value)}`);
    }
  }
}
