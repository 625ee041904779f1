import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText, detectCharset, encodeText, looksLikeText } from './charset.ts';

test.each([
  ['text/plain; charset="Shift_JIS"', 'こんにちは', 'shift_jis', 'Content-Type'],
  ['text/plain;charset=ISO-8859-1', '“café” 5 €', 'windows-1252', 'Content-Type'],
  ['text/html', '<!-- <meta charset=koi8-r> --><meta charset=gb2312>你好', 'gbk', '<meta>'],
  ['text/html', '<META http-equiv="Content-Type" content="text/html; charset=cp1251">Да', 'windows-1251', '<meta>'],
  ['text/html; charset=nonsense', '<meta charset="utf-16">é', 'utf-8', '<meta>'],
  ['application/xml', '<?xml version="1.0" encoding="EUC-KR"?><a>안녕</a>', 'euc-kr', 'XML declaration'],
  ['application/json', '{"html":"<meta charset=gbk>é"}', 'utf-8', 'guess'],
  [undefined, '订单已经发货', 'gbk', 'guess'],
  ['text/plain', 'Größe', 'windows-1252', 'guess'],
])('%s: %s', (contentType, text, name, source) => {
  const bytes = iconv.encode(text, name);
  const charset = detectCharset(contentType, bytes);
  expect(charset).toEqual({ name, source });
  expect(decodeText(bytes, name)).toBe(text);
  expect(looksLikeText(bytes, name)).toBe(true);
  expect(encodeText(text, charset)).toEqual(bytes);
});

test.each(['utf-8', 'utf-16le', 'utf-16be'])('a %s mark overrides the header, and is written again', (name) => {
  const bytes = iconv.encode('é😀', name, { addBOM: true });
  const charset = detectCharset('text/plain; charset=gbk', bytes);
  expect(decodeText(bytes, charset.name)).toBe('é😀');
  expect(encodeText('é😀', charset)).toEqual(bytes);
});

test('text that its charset cannot hold is refused', () => {
  expect(() => encodeText('a你', { name: 'windows-1252', source: 'guess' })).toThrow('has no character "你"');
});

test.each(['89504e470d0a1a0a0000000d', '089601120568656c6c6f'])('%s is not text', (hex) => {
  const bytes = Buffer.from(hex, 'hex');
  expect(looksLikeText(bytes, detectCharset(null, bytes).name)).toBe(false);
});
