import { expect, test } from 'vitest';
import { queryOf, readPairs, withQuery, writePairs } from './pairs.ts';

const ODD = 'a=%7e+b&&flag&c=%D6%D0&%61=1=2';

test('pairs are shown decoded, and keep their spelling', () => {
  expect(readPairs(ODD).map(({ name, value }) => `${name}|${value}`)).toEqual([
    'a|~ b',
    '|',
    'flag|',
    'c|%D6%D0',
    'a|1=2',
  ]);
  expect(writePairs(readPairs(ODD), '+')).toBe(ODD);
});

test.each([
  [0, 'x&y z', 'a=x%26y+z&&flag&c=%D6%D0&%61=1=2'],
  [2, 'é', 'a=%7e+b&&flag=%C3%A9&c=%D6%D0&%61=1=2'],
  [3, '%D6%D0&', 'a=%7e+b&&flag&c=%D6%D0%26&%61=1=2'],
  [4, '', 'a=%7e+b&&flag&c=%D6%D0&%61='],
])('only the value of pair %i changes', (index, value, written) => {
  const pairs = readPairs(ODD);
  expect(writePairs(pairs.with(index, { ...pairs[index], value }), '+')).toBe(written);
});

test('the query is replaced between the path and the fragment', () => {
  expect(queryOf('http://a/b?c=?#d?e')).toBe('c=?');
  expect(withQuery('http://a/b#d', 'c=1')).toBe('http://a/b?c=1#d');
  expect(withQuery('http://a/b?c=1', '')).toBe('http://a/b');
});
