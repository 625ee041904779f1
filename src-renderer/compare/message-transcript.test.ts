import { expect, test } from 'vitest';
import { asForwarded, verdictOf } from './message-transcript.ts';

const request = { startLine: 'GET /?a HTTP/1.1', fields: 'Host: shop.test', body: '{}', digest: 'a', trailers: '' };
const proxied = {
  ...request,
  startLine: 'GET http://shop.test?a HTTP/1.1',
  fields: 'Host: shop.test\nProxy-Connection: close',
};

test('a request to the proxy and its unedited replay are the same request', () => {
  expect(verdictOf(...asForwarded(proxied, request))).toBe('Identical');
  expect(asForwarded(proxied, proxied)).toBeUndefined();
});

test.each([
  [{ digest: 'b' }, 'Different: body (not in what is shown of it)'],
  [{ digest: undefined }, 'No difference in what is shown'],
  [{ fields: '', body: '[]', digest: 'b', trailers: 'A: 1' }, 'Different: fields, body, trailers'],
])('with %j the verdict is "%s"', (change, verdict) => {
  expect(verdictOf(request, { ...request, ...change })).toBe(verdict);
});
