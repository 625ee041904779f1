import { afterEach, expect, test, vi } from 'vitest';
import { batchPushes } from './push-batches.ts';

afterEach(() => vi.useRealTimers());

test('a flood of pushes leaves in order, in at most one batch a frame, and no timer outlives it', () => {
  vi.useFakeTimers();
  const batches = [];
  const push = batchPushes((batch) => batches.push({ at: Date.now(), batch }));
  const start = Date.now();
  for (let count = 0; count < 200; count++) {
    push('n', count);
    vi.advanceTimersByTime(1);
  }
  vi.advanceTimersByTime(50);
  expect(batches.flatMap(({ batch }) => batch.map(([, count]) => count))).toEqual([...Array(200).keys()]);
  expect(batches[0].at).toBe(start);
  expect(Math.min(...batches.slice(1).map(({ at }, index) => at - batches[index].at))).toBeGreaterThanOrEqual(16);
  expect(vi.getTimerCount()).toBe(0);
});
