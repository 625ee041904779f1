import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeTextFile, Utf8Transcoder } from './text-encoding.ts';

const text = `{"name":"Zoë 茶 🍵",\n"pad":"${'🍵x'.repeat(40)}"}\n`;
const encodings = ['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be'];

describe.each(encodings)('text saved as %s', (encoding) => {
  it.each(['', '\ufeff', '\ufeff\ufeff'])('is read the same after the marks %j', (marks) => {
    expect(decodeTextFile(iconv.encode(marks + text, encoding))).toBe(text);
    expect(decodeTextFile(iconv.encode(`${marks}{}`, encoding))).toBe('{}');
  });

  it.each([1, 3, 7, 100])('is read the same in pieces of %i bytes', (size) => {
    const file = iconv.encode(`\ufeff${text}`, encoding);
    const transcoder = new Utf8Transcoder();
    const pieces = [];
    for (let at = 0; at < file.length; at += size) pieces.push(transcoder.push(file.subarray(at, at + size)));
    expect(Buffer.concat([...pieces, transcoder.end()]).toString()).toBe(text);
  });
});

it('gives LF for every kind of line end, and drops padding at the end', () => {
  expect(decodeTextFile(Buffer.from('a\r\nb\rc\r\r\nd\n\x1a\0'))).toBe('a\nb\nc\nd\n');
});

it('reads an empty file as empty text', () => {
  expect(decodeTextFile(Buffer.alloc(0))).toBe('');
});

it('names the line of a legacy code page instead of guessing', () => {
  expect(() => decodeTextFile(Buffer.from('one\ntwo\nZo\xeb', 'latin1'))).toThrow(
    'line 3 is not UTF-8 text: save the file as UTF-8',
  );
});
