import { afterEach, expect, test, vi } from 'vitest';
import { cookieString, MemoryCookieJar, parseSetCookie, validateCookie } from '../index.ts';

afterEach(() => vi.useRealTimers());

test('a Set-Cookie line is read with its attributes, and written again', () => {
  const line =
    'a="1"; Path=/p; Domain=a.test; Expires=Wed, 18 May 2033 03:33:20 GMT; Max-Age=0; HttpOnly; Secure; SameSite=None';
  const cookie = parseSetCookie(`${line.replace('Secure', 'SECURE')}; Priority=High; Max-Age=x`);
  expect(cookie).toMatchObject({
    value: '1',
    expires: new Date(2e12),
    maxAge: 0,
    unparsed: ['Priority=High', 'Max-Age=x'],
  });
  expect(cookieString(cookie)).toBe(line);
  expect(() => validateCookie(cookie)).not.toThrow();
});

test.each([
  [{ name: 'a\r\n' }, ''],
  [{ value: '1;\r\n2' }, 'a=12'],
  [{ path: '/;\nSecure' }, 'a=1; Path=/Secure'],
  [{ domain: 'a.test; Secure' }, 'a=1'],
  [{ expires: new Date(Number.NaN) }, 'a=1'],
])('%j is not valid, and cannot add an attribute or a line', (change, line) => {
  const cookie = { name: 'a', value: '1', ...change };
  expect(cookieString(cookie)).toBe(line);
  expect(() => validateCookie(cookie)).toThrow('is not a valid cookie');
});

test.each([
  ['http://a.shop.co.uk', 'Domain=shop.co.uk', 'http://b.shop.co.uk', true],
  ['http://a.shop.co.uk', 'Domain=co.uk', 'http://other.co.uk', false],
  ['http://a.shop.co.uk', 'Domain=co.uk', 'http://a.shop.co.uk', false],
  ['https://a.github.io', 'Domain=.github.io', 'https://b.github.io', false],
  ['http://a.shop.test', 'Domain=.shop.test', 'http://shop.test:81', true],
  ['http://a.shop.test', 'Domain=test', 'http://other.test', false],
  ['http://shop.test', '', 'http://a.shop.test', false],
  ['http://SHOP.test', '', 'http://shop.test', true],
  ['http://localhost', 'Domain=localhost', 'http://localhost', true],
  ['http://intranet', '', 'http://intranet', true],
  ['http://127.0.0.1', 'Domain=127.0.0.1', 'http://127.0.0.1', true],
  ['http://127.0.0.1', 'Domain=0.0.1', 'http://10.0.0.1', false],
  ['http://[::1]', '', 'http://[::1]:81', true],
  ['http://shop.test', 'Secure', 'https://shop.test', true],
  ['https://shop.test', 'Secure', 'http://shop.test', false],
  ['ftp://shop.test', '', 'http://shop.test', false],
])('a cookie from %s with %j goes to %s: %s', (from, attributes, to, sent) => {
  const jar = new MemoryCookieJar();
  jar.setCookies(from, [parseSetCookie(`a=1; ${attributes}`)]);
  expect(jar.cookies(to)).toEqual(sent ? [{ name: 'a', value: '1' }] : []);
});

test('Max-Age counts from when the cookie was set, however often it is used', () => {
  vi.useFakeTimers();
  const jar = new MemoryCookieJar();
  jar.setCookies('http://a.test', [{ name: 'a', value: '1', maxAge: 10 }]);
  vi.advanceTimersByTime(6000);
  expect(jar.cookies('http://a.test')).toHaveLength(1);
  vi.advanceTimersByTime(6000);
  expect(jar.cookies('http://a.test')).toEqual([]);
});
