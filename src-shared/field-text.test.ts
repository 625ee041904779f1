import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { fieldFromText, fieldText } from './field-text.ts';

test.each([
  ['utf-8', 'naïve 日本語 😀'],
  ['gbk', 'attachment; filename="季度报告.pdf"'],
  ['gbk', '张三'],
  ['gbk', 'v2版'],
  ['latin1', 'café au lait'],
  ['latin1', 'Müller'],
  ['latin1', 'Größe'],
  ['latin1', 'informação'],
  ['latin1', '£5 ½'],
  ['windows-1252', '“5 €”'],
])('a value in %s reads as %s', (charset, text) => {
  expect(fieldText(iconv.encode(text, charset).toString('latin1'))).toBe(text);
});

test('typed text is sent as UTF-8', () => {
  expect(fieldFromText('é你')).toBe(Buffer.from('é你').toString('latin1'));
});
