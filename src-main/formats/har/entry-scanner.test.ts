import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EntryScanner, MAX_NESTING } from './entry-scanner.ts';

function scan(text: string, size = 7) {
  const found = [];
  const scanner = new EntryScanner(Number.POSITIVE_INFINITY, () => {});
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) {
    for (const { content } of scanner.push(bytes.subarray(at, at + size)))
      found.push('problem' in content ? content : content.toString());
  }
  return { found, scanner };
}

it('gives exactly the entries of any JSON, in pieces of any size', () => {
  fc.assert(
    fc.property(
      fc.array(fc.jsonValue()),
      fc.jsonValue(),
      fc.integer({ min: 1, max: 50 }),
      fc.nat(2),
      (entries, other, size, indent) => {
        const log = { pages: [{ entries: [other] }], comment: 'entries', entries, version: '1.2', _more: other };
        const { found, scanner } = scan(JSON.stringify({ entries: [1], log }, null, indent), size);
        expect(found.map((json) => JSON.stringify(JSON.parse(json)))).toEqual(
          entries.map((entry) => JSON.stringify(entry)),
        );
        expect([scanner.place, scanner.version]).toEqual(['outside', '1.2']);
      },
    ),
  );
});

it.each([
  ['a closing brace', '{"a":{"b":1}'],
  ['a closing bracket', '{"a":[1,2}'],
  ['a closing quote', '{"a":"b,\n"c":1}'],
  ['a comma', '{"a":1 "b":2}'],
])('finds the next entry after one that lacks %s', (_, broken) => {
  const { found, scanner } = scan(`{"log":{"entries":[{"n":1},${broken},{"n":3}]}}`);
  expect([found.length, found[0], found[2], scanner.place]).toEqual([3, '{"n":1}', '{"n":3}', 'outside']);
});

it('passes over an entry that is nested too deep', () => {
  const deep = `{"a":${'['.repeat(MAX_NESTING)}${']'.repeat(MAX_NESTING)}}`;
  expect(scan(`{"log":{"entries":[${deep},{}]}}`).found).toEqual([
    { problem: 'it is nested more than 2,000 deep' },
    '{}',
  ]);
});
