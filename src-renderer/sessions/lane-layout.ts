import type { LaneBar } from '../../src-shared/ipc/capture-calls.ts';
import { type PhaseSpan, phasesOf } from '../../src-shared/phases.ts';

/** More streams than this at once share the sub-lanes. */
const MOST_TRACKS = 6;

export interface PlacedBar {
  readonly bar: LaneBar;
  readonly phases: readonly PhaseSpan[];
  /** In milliseconds since the epoch, with any dial that came before the request. */
  readonly from: number;
  readonly to: number;
  readonly track: number;
}

export interface LaneLayout {
  readonly bars: readonly PlacedBar[];
  /** The number of sub-lanes: more than one where exchanges overlap, as HTTP/2 streams do. */
  readonly tracks: number;
  /** The stretches between exchanges in which the connection did nothing. */
  readonly gaps: ReadonlyArray<{ readonly from: number; readonly to: number }>;
}

/** Puts each bar on the first sub-lane that is free when it starts. */
export function layOutLane(bars: readonly LaneBar[], now: number): LaneLayout {
  const ends: number[] = [];
  const gaps: Array<{ from: number; to: number }> = [];
  const placed = bars
    .toSorted((a, b) => a.startedAt - b.startedAt)
    .map((bar): PlacedBar => {
      const phases = bar.denseUntil === null ? phasesOf(bar, Math.max(0, now - bar.startedAt)) : [];
      const from = bar.startedAt + Math.min(0, phases[0]?.from ?? 0);
      const to =
        bar.denseUntil ?? (bar.durationMs === null ? Math.max(now, bar.startedAt) : bar.startedAt + bar.durationMs);
      const busyUntil = Math.max(...ends);
      if (ends.length > 0 && from > busyUntil) gaps.push({ from: busyUntil, to: from });
      // Times are rounded when they are stored, so one exchange may seem to outlast the start of the next by a hair.
      const free = ends.findIndex((end) => end <= bar.startedAt + 0.05);
      const track = free !== -1 ? free : ends.length < MOST_TRACKS ? ends.length : ends.indexOf(Math.min(...ends));
      ends[track] = Math.max(ends[track] ?? 0, to);
      return { bar, phases, from, to, track };
    });
  return { bars: placed, tracks: Math.max(1, ends.length), gaps };
}
