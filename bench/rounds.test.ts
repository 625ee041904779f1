import { expect, test } from 'vitest';
import { alternate, median, spread } from './rounds.ts';

test('contenders take turns, and the warm-up is not counted', async () => {
  let turn = 0;
  const results = await alternate(['a', 'b'], { rounds: 2, seconds: 5, quick: false }, async () => turn++);
  expect(Object.fromEntries(results)).toEqual({ a: [2, 4], b: [3, 5] });
});

test('the median and the spread', () => {
  expect([median([100, 9, 20]), median([4, 1, 2, 3]), median([])]).toEqual([20, 2.5, Number.NaN]);
  expect(spread([90, 100, 125])).toBe('rounds -10% to +25%');
});
