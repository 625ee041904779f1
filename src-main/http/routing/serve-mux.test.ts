// The cases follow the documentation of ServeMux in Go 1.22.
import { expect, test } from 'vitest';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { newClient, startServer } from '../testing/library-peers.ts';

checkForLeaks();

function muxOf(...patterns) {
  const mux = new http.ServeMux();
  for (const pattern of patterns) {
    mux.handleFunc(pattern, (w, r) => w.write(`${r.pattern}|${r.pathValue('x')}|${r.pathValue('rest')}`));
  }
  return mux;
}

const PATTERNS = [
  ...['/', '/{$}', '/index.html', 'GET /static/', 'HEAD /static/h', 'example.test/', 'POST example.test/{$}'],
  ...[
    '/b/{x}/o/{rest...}',
    '/b/mine/o/{rest...}',
    '/images/',
    '/images/thumbnails/',
    '/e/a%2fb',
    '/p/{x}',
    'GET /p/latest',
  ],
];

test.each([
  ['GET', '/', '/{$}'],
  ['GET', '/other', '/'],
  ['PUT', '/index.html', '/index.html'],
  ['GET', '/static/a/b', 'GET /static/'],
  ['HEAD', '/static/a', 'GET /static/'],
  ['HEAD', '/static/h', 'HEAD /static/h'],
  ['POST', '/static/a', '/'],
  ['GET', '/images/thumbnails/a', '/images/thumbnails/'],
  ['GET', '/images/a', '/images/'],
  ['GET', '/b/mine/o/a', '/b/mine/o/{rest...}'],
  ['GET', '/b/yours/o/', '/b/{x}/o/{rest...}'],
  ['GET', '/e/a%2Fb', '/e/a%2fb'],
  ['GET', '/e/a/b', '/'],
  ['GET', '/p/latest', 'GET /p/latest'],
  ['POST', '/p/latest', '/p/{x}'],
  ['GET', '/p/', '/'],
  ['GET', '//Example.test:81/index.html', 'example.test/'],
  ['POST', '//example.test/', 'POST example.test/{$}'],
])('%s %s goes to %s, in whatever order the patterns came', (method, target, pattern) => {
  const request = http.newRequest(method, `http:${target.startsWith('//') ? '' : '//a.test'}${target}`);
  expect(muxOf(...PATTERNS).handler(request).pattern).toBe(pattern);
  expect(muxOf(...PATTERNS.toReversed()).handler(request).pattern).toBe(pattern);
});

test('an empty segment in a pattern is no wildcard', () => {
  expect(muxOf('/a//c').handler(http.newRequest('GET', 'http://a.test/a/b/c')).pattern).toBe('');
});

test('in a CONNECT path, which is not cleaned, a wildcard matches an empty segment but not the closing slash', () => {
  const mux = muxOf('/one/{x}/end', '/one/{x}', 'CONNECT /two//end', 'CONNECT /two/{x}/end');
  const patternOf = (path) => mux.handler(http.newRequest('CONNECT', `http://a.test${path}`)).pattern;
  expect(['/one//end', '/one/', '/two//end'].map(patternOf)).toEqual(['/one/{x}/end', '', 'CONNECT /two//end']);
});

test('wildcards are decoded segment by segment', async () => {
  const { url } = await startServer(muxOf(...PATTERNS));
  expect(await (await http.get(`${url}/b/a%2Fb/o/c/%C3%A9/`)).body.text()).toBe('/b/{x}/o/{rest...}|a/b|c/é/');
});

test.each([
  ['DELETE', '/a/1', 405, { Allow: ['GET, HEAD, PUT'] }],
  ['DELETE', '/tree', 405, { Allow: ['GET, HEAD'] }],
  ['DELETE', '/missing', 404, {}],
  ['GET', '/tree?q', 301, { Location: ['/tree/?q'] }],
  ['GET', '/end', 301, { Location: ['/end/'] }],
  ['GET', '/a/../a/%2F', 301, { Location: ['/a/%2F'] }],
  ['GET', '//\\evil.test', 301, { Location: ['/%5Cevil.test'] }],
])('%s %s gets %i', async (method, target, status, fields) => {
  const { url } = await startServer(muxOf('GET /a/{x}', 'PUT /a/{x}', 'GET /tree/{rest...}', '/end/{$}'));
  const client = await newClient({}, { checkRedirect: () => http.ErrUseLastResponse });
  const response = await client.do(http.newRequest(method, url + target));
  await response.body.text();
  expect([response.status, response.header.toJSON()]).toMatchObject([status, fields]);
});

test.each([
  ['/a', '/a'],
  ['/{x}', '/{y}'],
  ['/a/', '/a/{rest...}'],
  ['GET /', '/index.html'],
  ['/a/{x}', '/{x}/b'],
  ['HEAD /{x}', 'GET /a'],
])('%s conflicts with %s', (first, second) => {
  expect(() => muxOf(first, second)).toThrow(`"${second}" conflicts with "${first}"`);
  expect(() => muxOf(second, first)).toThrow('conflicts');
});

test.each([
  '',
  'a',
  'G@T /',
  '/a{x}',
  '/{x',
  '/{}',
  '/{1x}',
  '/{x}/{x}',
  '/{x...}/a',
  '/{$}/a',
  '{x}/a',
  'GET /a/../b',
])('the pattern %j is refused', (pattern) => expect(() => muxOf(pattern)).toThrow(`the pattern "${pattern}"`));

test('a server with no handler uses the default mux', async () => {
  http.handleFunc('/func', (w) => w.write('1'));
  http.handle('/object', http.notFoundHandler());
  const { url } = await startServer(undefined);
  expect(await (await http.get(`${url}/func`)).body.text()).toBe('1');
  expect((await http.head(`${url}/object`)).status).toBe(404);
});

test("timeoutHandler aborts its handler's signal and refuses its writes", async () => {
  const seen = [];
  const slow = async (w, r) => {
    for (;;) await w.write('x').catch((error) => Promise.reject(seen.push(error, r.signal.reason)));
  };
  const { url, logs } = await startServer(http.timeoutHandler(slow, 5));
  const response = await http.get(url);
  expect([response.status, await response.body.text()]).toEqual([503, expect.stringContaining('<title>Timeout')]);
  await expect.poll(() => seen).toEqual([http.ErrHandlerTimeout, http.ErrHandlerTimeout]);
  expect(logs).toEqual([]);
});
