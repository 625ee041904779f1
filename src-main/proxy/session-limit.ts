import { readFileSync } from 'node:fs';

/** Descriptors kept for the capture, the threads and the window. */
const RESERVED_DESCRIPTORS = 96;
const MOST_SESSIONS = 30_000;
/** Node raises its limit to the system's maximum as it starts; on macOS that is this, and Windows has none. */
const MACOS_DESCRIPTORS = 10_240;

function descriptorLimit(): number {
  if (process.platform === 'darwin') return MACOS_DESCRIPTORS;
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** How many sessions fit, each with one connection to an origin. */
export function sessionLimit(): number {
  return Math.max(8, Math.min(MOST_SESSIONS, Math.floor((descriptorLimit() - RESERVED_DESCRIPTORS) / 2)));
}

/**
 * The sessions to close to make room: those with no exchange first, and the longest unused first. A twentieth go at a
 * time, so that a flood of connections does not sort the rest for each one.
 */
export function sessionsToShed<S extends { busy: boolean; lastUse: number }>(sessions: Iterable<S>): S[] {
  const all = [...sessions];
  const quiet = all.filter((session) => !session.busy);
  return (quiet.length > 0 ? quiet : all).sort((a, b) => a.lastUse - b.lastUse).slice(0, Math.ceil(all.length / 20));
}
