import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indentJson, JsonIndenter } from './json-indenter.ts';

test('lays out any value as JSON.stringify does, however it is split', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary', maxDepth: 8 }), fc.nat(50), (value, cut) => {
      const bytes = Buffer.from(JSON.stringify(value, null, '\t'));
      const indenter = new JsonIndenter();
      const pieces = [bytes.subarray(0, cut), bytes.subarray(cut)].map((piece) => indenter.write(piece));
      expect(Buffer.concat(pieces).toString()).toBe(JSON.stringify(value, null, 2));
    }),
  );
});

test.each([
  [
    '{"2":1.10,"1":12345678901234567890,"2":"\\u00e9"}',
    '{\n  "2": 1.10,\n  "1": 12345678901234567890,\n  "2": "\\u00e9"\n}',
  ],
  ['{"a":[1,"cut', '{\n  "a": [\n    1,\n    "cut'],
  ['{}\n[]', '{}\n[]'],
  ['[not  json]', '[\n  not json\n]'],
])('keeps all that %s says', (text, expected) => {
  expect(indentJson(text)).toBe(expected);
});

test('deep nesting does not grow with the square of its depth', () => {
  expect(indentJson('['.repeat(10_000)).length).toBeLessThan(10_000 * 83);
});
