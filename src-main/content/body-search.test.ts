import { expect, test } from 'vitest';
import { searchBytes } from './body-search.ts';
import { fixedBytes } from './open-body/live-bytes.ts';
import { bytesOf } from './testing/bytes-of.ts';

function findAll(content, text, mode = 'text', matchCase = false) {
  const bytes = bytesOf(content);
  const spans = [];
  for (let from = 0; from !== null; ) {
    const found = searchBytes(bytes, { text, mode, matchCase }, from);
    spans.push(...found.matches);
    from = found.next;
  }
  return spans;
}

test.each([
  ['É.', 'text', false, ['é.', 'É.']],
  ['É.', 'text', true, ['É.']],
  ['(a+', 'text', false, ['(a+']],
  ['é\\S', 'regex', false, ['é.', 'É.', 'éx']],
  ['^\\w+', 'regex', false, ['one', 'two']],
  ['z*', 'regex', false, []],
  ['0xC3 a9', 'hex', false, ['é', 'é']],
])('%s as %s (matching case: %s) finds %j', (text, mode, matchCase, expected) => {
  const content = Buffer.from('one é. É. éx\ntwo (a+');
  expect(findAll(content, text, mode, matchCase).map((span) => content.toString('utf8', ...span))).toEqual(expected);
});

test.each(['text', 'regex'])('as %s, a match across the edge of a window is found once', (mode) => {
  const content = Buffer.alloc(1_100_000, 0xff);
  const places = [32 * 1024 - 3, 64 * 1024 + 3, 1024 ** 2 - 3, content.length - 6];
  for (const at of places) content.write('needle', at);
  expect(findAll(content, 'needle', mode)).toEqual(places.map((at) => [at, at + 6]));
});

test('a line does not seem to start where a window does', () => {
  expect(findAll('a'.repeat(100_000), '^a', 'regex')).toEqual([[0, 1]]);
});

test('many matches come in batches, and none is lost', () => {
  expect(findAll('ab'.repeat(2500), 'b')).toEqual(Array.from({ length: 2500 }, (_, n) => [2 * n + 1, 2 * n + 2]));
});

test('a pattern that would make a backtracking engine run for ever ends', () => {
  expect(findAll(`${'a'.repeat(50_000)}!`, '(a+)+$', 'regex')).toEqual([]);
});

test.each([
  ['(', 'regex', 'missing closing )'],
  ['(?<=a)b', 'regex', 'lookbehind'],
  ['.{999}.{999}', 'regex', 'too large'],
  ['abc', 'hex', 'two hexadecimal digits'],
])('%s is refused as %s', (text, mode, message) => {
  expect(() => findAll('', text, mode)).toThrow(message);
});

test('a match past 4 GB has its true place, and only a window of the body is read', () => {
  const at = 5 * 1024 ** 3;
  const lengths = [];
  const huge = fixedBytes(at + 6, (start, end) => {
    lengths.push(end - start);
    return Buffer.concat([Buffer.alloc(Math.min(end, at) - start), Buffer.from('needle')], end - start);
  });
  const found = searchBytes(huge, { text: 'needle', mode: 'text', matchCase: false }, at - 1000);
  expect([found.matches, found.next, lengths]).toEqual([[[at, at + 6]], null, [1007]]);
});
