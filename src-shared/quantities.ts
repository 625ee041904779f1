// How sizes, durations, counts and times are written for people.

const SIZE_UNITS = ['KB', 'MB', 'GB', 'TB'];
const grouped = new Intl.NumberFormat('en-US');

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

/** One decimal below 10, and none from there. */
function rounded(value: number): string {
  return value < 9.95 ? value.toFixed(1) : String(Math.round(value));
}

/** "512 B", "1.5 KB", "48 MB", in units of 1,024. */
export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${Math.round(bytes)} B`;
  let value = bytes / 1024;
  let unit = 0;
  for (; value >= 1023.5 && unit < SIZE_UNITS.length - 1; unit++) value /= 1024;
  return `${rounded(value)} ${SIZE_UNITS[unit]}`;
}

/** "0.4 ms", "48 ms", "2.1 s", "3 min 5 s", "2 h 10 min", "3 days". */
export function formatDuration(ms: number): string {
  if (ms < 0) return `-${formatDuration(-ms)}`;
  if (ms < 999.5) return `${rounded(ms)} ms`;
  if (ms < 59_500) return `${rounded(ms / 1000)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const hours = Math.floor(seconds / 3600);
  return hours < 48 ? `${hours} h ${Math.floor(seconds / 60) % 60} min` : formatCount(Math.floor(hours / 24), 'day');
}

/** "12,345"; with a noun, "1 exchange" or "2 exchanges". */
export function formatCount(count: number, noun?: string, plural = `${noun}s`): string {
  return noun === undefined ? grouped.format(count) : `${grouped.format(count)} ${count === 1 ? noun : plural}`;
}

/** The local time of day: "14:03:07.250". */
export function formatClock(epochMs: number): string {
  const date = new Date(epochMs);
  const time = [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(':');
  return `${time}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}
