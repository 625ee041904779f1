import { expect, test } from 'vitest';
import { formatClock, formatCount, formatDuration, formatSize } from './quantities.ts';

test.each([
  [0, '0 B'],
  [1023, '1023 B'],
  [1024, '1.0 KB'],
  [10_200, '10 KB'],
  [1024 ** 2 - 1, '1.0 MB'],
  [5 * 1024 ** 3, '5.0 GB'],
  [1024 ** 5, '1024 TB'],
])('%d bytes are %s', (bytes, text) => expect(formatSize(bytes)).toBe(text));

test.each([
  [0.42, '0.4 ms'],
  [9.97, '10 ms'],
  [999.6, '1.0 s'],
  [59_600, '1 min 0 s'],
  [185_000, '3 min 5 s'],
  [7_800_000, '2 h 10 min'],
  [49 * 3_600_000, '2 days'],
  [-48, '-48 ms'],
])('%d ms are %s', (ms, text) => expect(formatDuration(ms)).toBe(text));

test('a count is grouped, and its noun agrees with it', () => {
  expect([formatCount(12_345), formatCount(1, 'match', 'matches'), formatCount(0, 'lane')]).toEqual([
    '12,345',
    '1 match',
    '0 lanes',
  ]);
});

test('the clock is local, and has a fixed width', () => {
  expect(formatClock(new Date(2026, 0, 2, 3, 4, 5, 6).getTime())).toBe('03:04:05.006');
});
