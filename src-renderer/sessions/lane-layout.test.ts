import { expect, test } from 'vitest';
import { layOutLane } from './lane-layout.ts';

const bar = (startedAt, durationMs, timings = {}) => ({ startedAt, durationMs, timings, denseUntil: null });

test('exchanges in turn share one sub-lane, with the idle gaps between them', () => {
  const { tracks, gaps } = layOutLane([bar(50, 10), bar(0, 10), bar(60, 5)], 100);
  expect({ tracks, gaps }).toEqual({ tracks: 1, gaps: [{ from: 10, to: 50 }] });
});

test('streams that overlap get a sub-lane each, and a free one is used again', () => {
  const { bars, gaps } = layOutLane([bar(0, null), bar(1, 5), bar(2, 20), bar(10, 5)], 100);
  expect(bars.map(({ track }) => track)).toEqual([0, 1, 2, 1]);
  expect(bars[0].to).toBe(100);
  expect(gaps).toEqual([]);
});

test('a hundred streams at once still fit the lane', () => {
  expect(
    layOutLane(
      Array.from({ length: 100 }, (_, at) => bar(at, 500)),
      1000,
    ).tracks,
  ).toBe(6);
});

test('a bar starts with the dial that came before its request', () => {
  expect(layOutLane([bar(100, 10, { connectStart: -30, connectEnd: -20 })], 200).bars[0].from).toBe(70);
});
