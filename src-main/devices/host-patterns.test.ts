import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkedHostPattern, hostMatcher } from './host-patterns.ts';

test.each([
  ['shop.test', ['shop.test', 'SHOP.test', 'shop.test.'], ['a.shop.test', 'myshop.test', 'shopxtest']],
  [' Shop.Test. ', ['shop.test'], []],
  ['*.shop.test', ['a.shop.test', 'a.b.shop.test'], ['shop.test', 'myshop.test', 'a.shop.test.other']],
  ['.shop.test', ['shop.test', 'a.b.shop.test'], ['myshop.test']],
  ['api-*.shop.*', ['api-1.shop.test'], ['api.shop.test']],
  ['*', ['a', '10.0.0.1', '::1'], []],
  ['*.bücher.test', ['www.xn--bcher-kva.test'], []],
  ['10.0.0.0/8', ['10.1.2.3', '::ffff:10.1.2.3'], ['11.0.0.1', '10.test']],
  ['[2001:db8::1]', ['2001:db8:0:0::1'], ['2001:db8::2']],
  ['192.168.*', ['192.168.0.9'], ['192.169.0.9']],
])('%s', (pattern, matching, others) => {
  expect([...matching, ...others].filter(hostMatcher([pattern]))).toEqual(matching);
});

test.each([
  ['https://shop.test/cart', /leave out the scheme and the path/],
  ['shop.test:443', /has a port/],
  ['[::1]:443', /has a port/],
  ['10.0.0.0/33', /from 0 to 32/],
  ['', /not a host name/],
  ['a b', /not a host name/],
  ['a..b', /not a host name/],
])('%j is refused', (pattern, message) => {
  expect(() => checkedHostPattern(pattern)).toThrow(message);
});

test('a wildcard matches what the same regular expression does', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[ab*]{1,6}$/), fc.stringMatching(/^[ab]{1,6}$/), (pattern, host) => {
      expect(hostMatcher([pattern])(host)).toBe(new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(host));
    }),
  );
});
