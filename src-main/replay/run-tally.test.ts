import { expect, test } from 'vitest';
import { RunTally } from './run-tally.ts';

test('outcomes are counted by status, with failures last and outside the latencies', () => {
  const tally = new RunTally();
  tally.failed('refused');
  expect(tally.latencies()).toBeNull();
  for (let ms = 100; ms >= 1; ms--) tally.answered(ms > 90 ? 503 : 200, ms);
  expect(tally.outcomes().map(({ label, count }) => [label, count])).toEqual([
    ['200', 90],
    ['503', 10],
    ['refused', 1],
  ]);
  const { buckets, ...figures } = tally.latencies();
  expect(figures).toEqual({ minMs: 1, p50Ms: 50, p95Ms: 95, p99Ms: 99, maxMs: 100 });
  expect(buckets.reduce((sum, { count }) => sum + count, 0)).toBe(100);
  expect([buckets[0].count, buckets.at(-1).count, Math.round(buckets.at(-1).toMs)]).toEqual([1, 18, 100]);
});

test('equal latencies fall into one bucket', () => {
  const tally = new RunTally();
  tally.answered(200, 0);
  tally.answered(200, 0);
  expect(tally.latencies().buckets[0].count).toBe(2);
});
