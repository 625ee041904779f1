export type IdRange = readonly [first: number, last: number];

/** Sessions and exchanges that have left a capture. The ranges rise, and none overlaps another. */
export interface Removal {
  readonly sessions: readonly IdRange[];
  readonly exchanges: readonly IdRange[];
}

/** Adds an id that is higher than any in `ranges`. */
export function extendRanges(ranges: [number, number][], id: number): void {
  const latest = ranges.at(-1);
  if (latest !== undefined && id <= latest[1] + 1) latest[1] = id;
  else ranges.push([id, id]);
}

export function rangesOf(ids: Iterable<number>): IdRange[] {
  const ranges: [number, number][] = [];
  for (const id of Float64Array.from(ids).sort()) extendRanges(ranges, id);
  return ranges;
}

/** Every id from 1 to `last` but the `kept`. */
export function rangesWithout(kept: Iterable<number>, last: number): IdRange[] {
  const ranges: IdRange[] = [];
  let next = 1;
  for (const [from, to] of rangesOf([...kept, last + 1])) {
    if (from > next && next <= last) ranges.push([next, Math.min(from - 1, last)]);
    next = to + 1;
  }
  return ranges;
}

/** How many of the positions from 0 to `length` pass `test`, which holds for the first ones only. */
export function countWhile(length: number, test: (position: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A test of whether an id is in any of the ranges, which may overlap. */
export function within(ranges: readonly IdRange[]): (id: number) => boolean {
  if (ranges.length === 0) return () => false;
  const firsts: number[] = [];
  const reach: number[] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    firsts.push(first);
    reach.push(Math.max(last, reach.at(-1) ?? 0));
  }
  return (id) => {
    const begun = countWhile(firsts.length, (at) => (firsts[at] ?? 0) <= id);
    return begun > 0 && id <= (reach[begun - 1] ?? 0);
  };
}
