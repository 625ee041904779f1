/** A time after an exchange's start, finely enough to tell two arrivals apart: "+0.4 ms", "+48.2 ms", "+2.104 s". */
export function formatOffset(ms: number): string {
  const size = Math.abs(ms);
  return `${ms < 0 ? '−' : '+'}${size < 999.95 ? `${size.toFixed(1)} ms` : `${(size / 1000).toFixed(3)} s`}`;
}
