import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rawBytes, rawText } from './raw-text.ts';

test.each([
  ['GET /\n\n', 'GET /\r\n\r\n'],
  ['a\\x0a\nb\\x0dc', 'a\nb\rc'],
  ['a\\x0a\n\n', 'a\n\r\n'],
  ['{"a":"\\n\\"\\\\"}', '{"a":"\\n\\"\\\\"}'],
  ['\\x5cx41\\x00\\xff', '\\x41\0\xff'],
  ['é中', '\xc3\xa9\xe4\xb8\xad'],
  ['\\xef\\xbb\\xbf', '\xef\xbb\xbf'],
])('%j stands for %j', (text, bytes) => {
  expect(rawBytes(text).toString('latin1')).toBe(bytes);
  expect(rawText(Buffer.from(bytes, 'latin1'))).toBe(text);
});

test('text that was pasted with CRLF line ends means the same', () => {
  expect(rawBytes('a\\x0a\r\nb\r\n').toString()).toBe('a\nb\r\n');
});

test('any bytes come back from their text', () => {
  const unit = fc.oneof(
    fc.constantFrom('\r', '\n', '\\', 'x', 'X', '0', 'a', '\\x0a', '\xc3\xa9', '\xe2\x80\xa8'),
    fc.nat(255).map((code) => String.fromCharCode(code)),
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 60, size: 'max' }), (bytes) => {
      expect(rawBytes(rawText(Buffer.from(bytes, 'latin1'))).toString('latin1')).toBe(bytes);
    }),
  );
});
