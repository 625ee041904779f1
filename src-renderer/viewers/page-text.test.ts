import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hexDump } from './hex-dump.ts';
import { pageText } from './page-text.ts';

function pagesOf(bytes, size) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => {
    const start = index * size;
    return { start, end: Math.min(bytes.length, start + size), bytes: bytes.subarray(start, start + size + 3) };
  });
}

test('the pages of a text join to that text, wherever their edges fall', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.integer({ min: 4, max: 9 }), (text, size) => {
      const pages = pagesOf(Buffer.from(text), size);
      expect(pages.map((page) => pageText(page, []).text).join('')).toBe(text);
    }),
  );
});

test('a match is placed by characters, also after bytes that are not UTF-8', () => {
  const bytes = Buffer.concat([Buffer.from('0123456789😀é'), Buffer.of(0xff), Buffer.from('茶x')]);
  const match = [17, 20];
  const { text, places } = pageText(pagesOf(bytes, 10)[1], [[0, 2], match]);
  expect([places.size, text.slice(...places.get(match))]).toEqual([1, '茶']);
});

test('a hex dump knows where each byte is', () => {
  const { text, placeOf } = hexDump(Buffer.from('0123456789\n'), 2 ** 32, 8);
  expect(text).toBe('100000000  30 31 32 33 34 35 36 37  01234567\n100000008  38 39 0a                 89.');
  expect(text.slice(placeOf(2 ** 32 + 10)).slice(0, 2)).toBe('0a');
});
