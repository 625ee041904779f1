import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maxTopOf, needsPage, pageToFetch, rowAfterKey, rowsInSight } from './row-window.ts';
import { scrollScale, topToShow } from './scroll-scale.ts';

const lists = fc.record({ count: fc.nat(5_000_000), height: fc.integer({ min: 24, max: 4000 }), share: fc.nat(1000) });

test('one page covers the rows in sight, and then no other is needed', () => {
  fc.assert(
    fc.property(lists, ({ count, height, share }) => {
      const top = Math.round((maxTopOf({ count, height }, 24) * share) / 1000);
      const { offset, limit } = pageToFetch({ count, height, top, offset: 0, rows: [] }, 24);
      const rows = Array.from({ length: Math.min(limit, count - offset) }, (_, at) => offset + at);
      const window = { count, height, top, offset, rows };
      const inSight = rowsInSight(window, 24);
      expect(needsPage(window, 24)).toBe(false);
      expect(inSight.every(({ row, index }) => row === index)).toBe(true);
      expect(inSight.length * 24).toBeGreaterThanOrEqual(Math.min(height, count * 24));
    }),
  );
});

test('the end of the scroll bar is the last row, and the track is never taller than a browser allows', () => {
  fc.assert(
    fc.property(lists, ({ count, height }) => {
      const { trackHeight, maxTop, ratio } = scrollScale(count * 24, height);
      expect(trackHeight).toBeLessThan(2 ** 25 / 8);
      expect(Math.max(0, trackHeight - height) * ratio).toBeCloseTo(maxTop, 2);
    }),
  );
});

test('a row is brought into sight by the least scroll', () => {
  expect([2, 12, 30].map((index) => topToShow(index, 24, 240, 240))).toEqual([48, 240, 504]);
});

test('keys move within the list, and start from what is in sight', () => {
  const window = { count: 100, offset: 0, rows: [], top: 240, height: 240 };
  const after = (key, index) => rowAfterKey(key, index, window, 24);
  expect([after('ArrowDown', -1), after('ArrowUp', -1), after('ArrowUp', 0), after('PageDown', 95)]).toEqual([
    10, 19, 0, 99,
  ]);
  expect([after('Home', 5), after('End', 5), after('a', 5)]).toEqual([0, 99, undefined]);
});
