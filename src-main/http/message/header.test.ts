import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  canonicalHeaderKey,
  detectContentType,
  Header,
  parseHTTPVersion,
  parseTime,
  Status,
  statusText,
} from '../index.ts';
import { written } from '../testing/library-peers.ts';

test.each([
  ['content-TYPE', 'Content-Type'],
  ['x_a-b', 'X_a-B'],
  ['etag', 'Etag'],
  ['a b', 'a b'],
  ['', ''],
])('the canonical form of %j is %j', (name, canonical) => {
  expect(canonicalHeaderKey(name)).toBe(canonical);
});

test('a header gets, adds, sets and deletes whatever the case of the name', () => {
  const header = new Header({ 'x-a': ['1', '2'], __proto__x: 'p' });
  header.add('X-A', '3');
  expect([header.get('x-A'), header.values('x-a'), header.get('constructor')]).toEqual([
    '1',
    ['1', '2', '3'],
    undefined,
  ]);
  const copy = header.clone();
  copy.add('X-A', '4');
  header.set('x-a', '5');
  header.delete('__PROTO__x');
  expect(header.toJSON()).toEqual({ 'X-A': ['5'] });
  expect(copy.values('X-A')).toEqual(['1', '2', '3', '4']);
  expect(new Header(new Headers({ a: '1' })).toJSON()).toEqual({ A: ['1'] });
});

test('a header is written sorted, whole or as a subset, with wide characters as UTF-8', async () => {
  const header = new Header({ B: ['2', ' 1 '], A: '€', C: 'é' });
  expect(await written((w) => header.write(w))).toBe('A: \xe2\x82\xac\r\nB: 2\r\nB: 1\r\nC: \xe9\r\n');
  expect(await written((w) => header.writeSubset(w, ['a', 'c']))).toBe('B: 2\r\nB: 1\r\n');
});

test('no name or value is written as more than one line', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', ':', ' ', '\r', '\n', '\0', '\u010a', '\u010d', '\u2028') });
  await fc.assert(
    fc.asyncProperty(text, text, async (name, value) => {
      expect(await written((w) => new Header([[name, value]]).write(w))).toMatch(/^(?:Aa*: [^\r\n\0]*\r\n)?$/);
    }),
  );
});

test.each(['Sun, 06 Nov 1994 08:49:37 GMT', 'Sunday, 06-Nov-94 08:49:37 GMT', 'Sun Nov  6 08:49:37 1994'])(
  'parseTime reads %s',
  (text) => expect(parseTime(text)?.toISOString()).toBe('1994-11-06T08:49:37.000Z'),
);

test.each([
  '',
  '1994-11-06',
  'Sun, 31 Nov 1994 08:49:37 GMT',
  'Sun, 06 Nov 1994 24:00:00 GMT',
  'Sun, 06 Xxx 1994 08:49:37 GMT',
])('parseTime refuses %j', (text) => expect(parseTime(text)).toBeUndefined());

test('versions, statuses and empty content have their documented readings', () => {
  expect(['HTTP/1.0', 'HTTP/2', 'HTTP/1.10'].map(parseHTTPVersion)).toEqual([
    { major: 1, minor: 0 },
    undefined,
    undefined,
  ]);
  expect([statusText(Status.Teapot), statusText(299)]).toEqual(["I'm a teapot", '']);
  expect(Object.values(Status).filter((status) => statusText(status) === '')).toEqual([]);
  expect(detectContentType(new Uint8Array())).toBe('text/plain; charset=utf-8');
});
