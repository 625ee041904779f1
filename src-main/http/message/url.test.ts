import { expect, test } from 'vitest';
import { ProtocolError, Url } from '../index.ts';

test('a URL keeps its parts as they were written', () => {
  const text = 'https://a%40b:p@[fe80::1%25en0]:8443/x/../%2F%C3%A9?q=1+2&q=%zz#f';
  const url = new Url(text);
  expect(url).toMatchObject({
    scheme: 'https',
    username: 'a@b',
    password: 'p',
    host: '[fe80::1%en0]:8443',
    fragment: 'f',
  });
  expect([url.hostname, url.port, url.path, url.query().getAll('q')]).toEqual([
    'fe80::1%en0',
    '8443',
    '/x/..//é',
    ['1 2'],
  ]);
  expect(String(url)).toBe(text);
});

test('setting the path escapes it', () => {
  const url = new Url(new URL('http://a.test'));
  url.path = '/a b?/%';
  expect(url.requestUri()).toBe('/a%20b%3F/%25');
});

test.each(['http://a b/', 'http://a:x/', 'http://[::1/', '/%zz', '/a\n', ':a', '127.0.0.1:80'])(
  '%j is refused',
  (text) => {
    expect(() => new Url(text)).toThrow(ProtocolError);
  },
);

// RFC 3986 §5.4.
test.each([
  ['g', 'http://a/b/c/g'],
  ['g/', 'http://a/b/c/g/'],
  ['//g', 'http://g'],
  ['?y', 'http://a/b/c/d;p?y'],
  ['#s', 'http://a/b/c/d;p?q#s'],
  ['', 'http://a/b/c/d;p?q'],
  ['.', 'http://a/b/c/'],
  ['../..', 'http://a/'],
  ['../../../g', 'http://a/g'],
  ['g;x=1/../y', 'http://a/b/c/y'],
  ['g?y/../x', 'http://a/b/c/g?y/../x'],
  ['g:h', 'g:h'],
])('%j resolves to %s', (reference, target) => {
  expect(String(new Url('http://a/b/c/d;p?q').resolve(reference))).toBe(target);
});
