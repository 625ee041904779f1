import fc from 'fast-check';
import { expect, test } from 'vitest';
import { requiredText } from './required-text.ts';

test.each([
  ['^/Items/[0-9]+$', '/items/'],
  ['shop\\.test(:\\d+)?/a', 'shop.test'],
  ['colou?r', 'colo'],
  ['ab{0,2}c+d', 'a'],
  ['tea|coffee', ''],
  ['(tea|coffee) pot', ' pot'],
  ['\\x41\\d[ab\\]c]z', 'z'],
])('every match of %s holds %j', (source, text) => {
  expect(requiredText(source)).toBe(text);
});

test('no text that a regex matches lacks it', () => {
  const atom = fc.constantFrom('a', 'b', 'A', '\\.', '.', '[ab]', '(a|b)', '(?:ab)', '\\d', '|', '\\x61', '/');
  const element = fc
    .tuple(atom, fc.constantFrom('', '', '', '?', '*', '+', '{0,2}', '+?'))
    .map(([text, repeat]) => (text === '|' ? text : text + repeat));
  const texts = fc.array(fc.stringMatching(/^[ab./1]{0,6}$/), { minLength: 20, maxLength: 20 });
  fc.assert(
    fc.property(fc.array(element, { maxLength: 5 }), texts, (elements, all) => {
      const source = elements.join('');
      const matching = all.filter((text) => new RegExp(source, 'i').test(text));
      expect(matching.filter((text) => !text.includes(requiredText(source)))).toEqual([]);
    }),
  );
});
