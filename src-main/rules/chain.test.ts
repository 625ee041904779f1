import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { OK } from '../proxy/testing/test-proxy.ts';
import { ruleSetOf, startRuleRig } from './testing/rule-rig.ts';

const header = (side, name, value) => ({ type: 'set-header', side, name, value });
const TEAPOT = { type: 'respond', status: 418, body: 'no' };
const ODD = 'HTTP/1.1 200 Fine\r\ntransfer-encoding:chunked\r\n\r\n01;a\r\nx\r\n0\r\nT:  1\r\n\r\n';

test.each(['host:other.test', 'status:5xx', 'header:x-none', 'body:needle', 'has:error'])(
  'an exchange that %s does not match passes byte for byte, and is not marked',
  async (match) => {
    const early = /^(status|has)/.test(match) ? [] : [{ match, action: header('request', 'A', '1') }];
    const rig = await startRuleRig(
      { match, action: TEAPOT },
      { match, action: header('response', 'A', '1') },
      ...early,
    );
    const body = '002;b\r\nhi\r\n0\r\n\r\n';
    const { client, upstream } = await rig.begin('POST /', 'Transfer-Encoding: chunked\r\n', body);
    expect(await upstream.take(body.length)).toBe(body);
    upstream.send(ODD);
    expect(await client.take(ODD.length)).toBe(ODD);
    const exchange = await rig.finished();
    expect([exchange.rules, exchange.sentRequest, exchange.originalResponse]).toEqual([[], undefined, undefined]);
    expect(rig.ruleSet.states().every(({ hits }) => hits === 0)).toBe(true);
  },
);

test('a changed exchange names its rules, and keeps all four messages', async () => {
  const rig = await startRuleRig(
    { name: 'ask', match: 'path:/a', action: header('request', 'x-b', 'né') },
    { match: 'status:200', action: header('response', 'New', '1') },
  );
  const { client, upstream, head } = await rig.begin('PUT /a', 'X-B:1\r\nContent-Length: 2\r\n', 'hi');
  expect(head).toContain('\r\nX-B:n\xc3\xa9\r\nContent-Length');
  upstream.send(ODD);
  expect(await client.take(ODD.length + 8)).toBe(ODD.replace('\r\n\r\n', '\r\nNew: 1\r\n\r\n'));
  expect(await rig.finished()).toMatchObject({
    rules: ['ask', 'rule 2 (set-header)'],
    request: { head: expect.stringContaining('X-B:1'), data: 'hi', complete: true },
    sentRequest: { head, data: 'hi', complete: true },
    originalResponse: { head: expect.not.stringContaining('New'), data: 'x', trailers: [['T', '1']], complete: true },
    response: { head: expect.stringContaining('New'), data: 'x', complete: true },
  });
});

test('the first answer wins, changes apply in order wherever they stand, and rules that are off do nothing', async () => {
  const rig = await startRuleRig(
    { enabled: false, match: '', action: { type: 'block' } },
    TEAPOT,
    { type: 'block' },
    { type: 'cors' },
    header('response', 'A', 'first'),
    header('response', 'A', 'last'),
  );
  const client = rig.client().send(`${rig.request('POST /', 'Content-Length: 4\r\n')}kept`);
  expect(await client.head()).toMatch(/^HTTP\/1.1 418 .*Allow-Origin: \*.*A: last\r\n/s);
  expect([(await rig.finished()).request.data, rig.origin.connections]).toEqual(['kept', 0]);
  expect(rig.ruleSet.states().map(({ hits }) => hits)).toEqual([0, 1, 0, 1, 1, 1]);
});

test('an answer can wait for the response, which is kept', async () => {
  const rig = await startRuleRig({ match: 'status:2xx body:"out of stock"', action: TEAPOT });
  const { client, upstream } = await rig.begin();
  const body = gzipSync('Out of Stock').toString('latin1');
  upstream.send(`HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  expect(await client.head()).toMatch(/^HTTP\/1.1 418 /);
  expect((await rig.finished()).originalResponse).toMatchObject({ data: body, complete: true });
});

test("a filter on the request's body asks for it, where the client waits to be asked", async () => {
  const rig = await startRuleRig({ match: 'body:needle device:local', action: TEAPOT });
  const client = rig.client().send(rig.request('PUT /', 'Expect: 100-continue\r\nContent-Length: 6\r\n'));
  expect(await client.head()).toMatch(/^HTTP\/1.1 100 /);
  expect(await client.send('needle').head()).toMatch(/^HTTP\/1.1 418 /);
});

test('a client that a rule asked for its body is not asked again, by another rule or by the origin', async () => {
  const replace = { type: 'replace', side: 'request', find: 'tea', with: 'pot' };
  const rig = await startRuleRig({ match: 'body:tea', action: replace });
  const { client, upstream } = await rig.begin('PUT /', 'Expect: 100-continue\r\nContent-Length: 3\r\n', 'tea');
  upstream.send('HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 204 No Content\r\n\r\n');
  const heads = [await client.head(), await client.head(), await client.head()];
  expect(heads.map((head) => head.split(' ')[1])).toEqual(['100', '103', '204']);
  expect(await upstream.take(3)).toBe('pot');
});

test('an event stream is not kept waiting for a filter on its body', async () => {
  const rig = await startRuleRig({ match: 'body:needle', action: header('response', 'A', '1') });
  const { client, upstream } = await rig.begin();
  upstream.send('HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\ndata: 1\n\n');
  await client.through('data: 1\n\n');
  upstream.send('data: 2\n\n');
  expect(await client.through('\n\n')).toBe('data: 2\n\n');
});

test('an upgrade gets through a rule that changes its head', async () => {
  const rig = await startRuleRig(header('response', 'A', '1'), { type: 'replace', find: 'a', with: 'b' });
  const { client, upstream } = await rig.begin('GET /', 'Upgrade: tcp\r\n');
  upstream.send('HTTP/1.1 101 Go\r\n\r\nraw');
  expect(await client.through('raw')).toBe('HTTP/1.1 101 Go\r\nA: 1\r\n\r\nraw');
});

test('new rules hold for a connection that is already open, and unchanged ones keep their hits', async () => {
  const rig = await startRuleRig(header('request', 'A', '1'));
  const { client, upstream } = await rig.begin();
  upstream.send(OK);
  await client.take(OK.length);
  rig.ruleSet.set([{ match: '', action: { type: 'block' } }, ...rig.ruleSet.rules]);
  expect(await client.send(rig.request()).head()).toMatch(/^HTTP\/1.1 403 /);
  expect(rig.ruleSet.states().map(({ hits }) => hits)).toEqual([1, 2]);
});

test.each([
  ['host:a.test', TEAPOT, 'all'],
  ['host:b.test', TEAPOT, 'none'],
  ['path:/tea', TEAPOT, 'some'],
  ['status:5xx', TEAPOT, 'none'],
  ['', { type: 'cors' }, 'none'],
  ['', { type: 'breakpoint' }, 'some'],
])('under %j %j, rules answer for a.test: %s', (match, action, share) => {
  expect(ruleSetOf([{ match, action }]).answers('A.test')).toBe(share);
});
