import { expect, test } from 'vitest';
import { panned, rangeOf, ticksOf, zoomed } from './time-axis.ts';

test('zooming keeps the time under the pointer in place, and stops at a millisecond', () => {
  expect(zoomed({ from: 0, to: 1000 }, 0.5, 0.2)).toEqual({ from: 100, to: 600 });
  expect(zoomed({ from: 0, to: 2 }, 0.01, 0)).toEqual({ from: 0, to: 1 });
});

test('panning keeps the span', () => expect(panned({ from: 0, to: 1000 }, -0.25)).toEqual({ from: -250, to: 750 }));

test('fitting spans the lanes in sight, up to now for an open one, and at most two minutes', () => {
  const closed = { openedAt: 1000, closedAt: 2000 };
  expect(rangeOf({ mode: 'fit' }, [closed], 9e6)).toEqual({ from: 980, to: 2020 });
  expect(rangeOf({ mode: 'fit' }, [closed, { openedAt: 1500, closedAt: null }], 3000)).toEqual({ from: 960, to: 3040 });
  expect(rangeOf({ mode: 'fit' }, [{ openedAt: 0, closedAt: null }], 9e6).from).toBe(9e6 - 122_400);
});

test('following keeps the span and moves with the clock', () => {
  expect(rangeOf({ mode: 'follow', spanMs: 1000 }, [], 5000)).toEqual({ from: 4020, to: 5020 });
});

test('ticks are round, and far enough apart for their labels', () => {
  expect(ticksOf({ from: 130, to: 1130 }, 500, 92)).toEqual({ stepMs: 200, times: [200, 400, 600, 800, 1000] });
  expect(ticksOf({ from: 0, to: 1000 }, 0, 92).times.length).toBeLessThan(2);
});
