import { expect, test } from 'vitest';
import { pathLabel, shortType, shownUrl } from './row-text.ts';

test.each([
  ['https://shop.test:8443/a%20b/../c?x=1?y', ['shop.test:8443', '/a%20b/../c', '?x=1?y']],
  ['http://[::1]:80?q', ['[::1]:80', '/', '?q']],
  ['shop.test:443', ['', 'shop.test:443', '']],
  ['', ['', '', '']],
])('%s is split as it was sent', (url, parts) => expect(Object.values(shownUrl(url))).toEqual(parts));

test.each([
  ['CONNECT', '/', 'tunnel'],
  ['CONNECT', '/chat', '/chat'],
  ['GET', '/', '/'],
])('%s %s is labelled %s', (method, path, label) => expect(pathLabel(method, path)).toBe(label));

test.each([
  ['application/problem+json; charset=utf-8', 'json'],
  ['Application/X-WWW-Form-Urlencoded', 'form'],
  ['image/svg+xml', 'svg'],
  ['text/constructor', 'constructor'],
  ['nonsense', ''],
  [null, ''],
])('the type %s is "%s"', (type, word) => expect(shortType(type)).toBe(word));
