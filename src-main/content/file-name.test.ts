import { expect, test } from 'vitest';
import { suggestFileName } from './file-name.ts';

test.each([
  ['http://shop.test/a/logo.png?v=1', {}, 'logo.png'],
  ['http://shop.test/orders/', { 'Content-Type': 'application/problem+json; charset=utf-8' }, 'orders.json'],
  ['http://shop.test', { 'Content-Type': 'text/plain' }, 'body.txt'],
  ['http://shop.test/icon', { 'Content-Type': 'image/svg+xml' }, 'icon.svg'],
  ['http://shop.test/blob', { 'Content-Type': 'application/octet-stream' }, 'blob'],
  ['http://shop.test/%2e%2e%2f.profile', {}, 'profile'],
  ['http://shop.test/', { 'Content-Disposition': 'attachment; filename="..\\..\\a:b.txt"' }, 'a_b.txt'],
  ['http://shop.test/', { 'Content-Disposition': `attachment; filename=a; filename*=utf-8''%C3%A9.pdf` }, 'é.pdf'],
])('%s with %j is saved as %s', (url, fields, name) => {
  expect(suggestFileName(Object.entries(fields), url)).toBe(name);
});
