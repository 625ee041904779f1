import { describe, expect, test } from 'vitest';
import { scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { eventually, OK, startProxy, startRig } from './testing/test-proxy.ts';

describe('a request that cannot be trusted gets a 400, is recorded with its bytes, and reaches no origin', () => {
  test.each([
    ['both framings', 'Content-Length: 5\r\nTransfer-Encoding: chunked\r\n', 'ambiguous-framing'],
    ['two lengths', 'Content-Length: 5\r\nContent-Length: 6\r\n', 'ambiguous-framing'],
    ['a list of lengths', 'Content-Length: 5, 5\r\n', 'ambiguous-framing'],
    ['a signed length', 'Content-Length: +5\r\n', 'ambiguous-framing'],
    ['an endless length', 'Content-Length: 99999999999999999999\r\n', 'ambiguous-framing'],
    ['chunked first', 'Transfer-Encoding: chunked, gzip\r\n', 'ambiguous-framing'],
    ['chunked twice', 'Transfer-Encoding: chunked\r\nTransfer-Encoding: chunked\r\n', 'ambiguous-framing'],
    ['a lookalike of chunked', 'Transfer-Encoding: \x0bchunked\r\n', 'ambiguous-framing'],
    ['chunked with a no-break space', 'Transfer-Encoding: chunked\xa0\r\n', 'ambiguous-framing'],
    ['a folded coding', 'Transfer-Encoding:\r\n chunked\r\n', 'ambiguous-framing'],
    ['a length inside a fold', 'A: b\r\n Content-Length: 5\r\n', 'ambiguous-framing'],
    ['a length after a bare LF', 'A: b\nContent-Length: 5\r\n', 'ambiguous-framing'],
    ['a blank before the colon', 'Content-Length : 5\r\n', 'malformed'],
    ['a bare CR', 'A: b\rContent-Length: 5\r\n', 'malformed'],
    ['a NUL', 'A: \0\r\n', 'malformed'],
    ['a line that is no field', 'junk\r\n', 'malformed'],
  ])('%s', async (_, fields, code) => {
    const rig = await startRig();
    const sent = `${rig.request('POST /', fields)}0\r\n\r\n`;
    const client = rig.client().send(sent);
    expect(await client.rest()).toMatch(/^HTTP\/1.1 400 .*Roundtrip: client: request head: /s);
    const { request, failure } = await rig.finished();
    expect([request.head + request.wire, failure.code, rig.origin.connections]).toEqual([sent, code, 0]);
  });

  test.each([
    'hello\r\n',
    'GET / HTTP/7\r\n',
    'GET /a b HTTP/1.1\r\n\r\n',
    'GET ftp://a/ HTTP/1.1\r\n\r\n',
    'CONNECT a:b HTTP/1.1\r\n\r\n',
    '\x00\x01\x02',
  ])('%j', async (sent) => {
    const proxy = await startProxy();
    expect(await proxy.client().send(sent).rest()).toMatch(/^HTTP\/1.1 400 /);
    expect((await proxy.finished()).request.head).toBe(sent);
  });
});

test.each(['zz\r\n', '1\nx\r\n', '1;a\nx\r\n', '1\r\nxx\r\n', '0x1\r\n', '0\r\nA: b\n\r\n', 'fffffffffffffffff\r\n'])(
  'the chunk framing %j never reaches the origin whole',
  async (body) => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin('POST /', 'Transfer-Encoding: chunked\r\n');
    client.send(body);
    const got = await upstream.rest();
    expect(body.startsWith(got) && got.length < body.length).toBe(true);
    expect(await client.rest()).toMatch(/^HTTP\/1.1 400 /);
    expect((await rig.finished()).request.wire).toBe(body);
  },
);

test('an oversized head gets a 431, and no other session is disturbed', async () => {
  const rig = await startRig();
  const { client, upstream } = await rig.begin();
  const oversized = rig.client().send(rig.request('GET /', `Big: ${'x'.repeat(1 << 20)}\r\n`));
  expect(await oversized.rest()).toMatch(/^HTTP\/1.1 431 /);
  expect((await rig.finished(1)).request.head.length).toBeGreaterThan(1 << 20);
  upstream.send(OK);
  expect(await client.take(OK.length)).toBe(OK);
});

describe('the port itself', () => {
  test('serves its own page, unrecorded', async () => {
    const proxy = await startProxy();
    await proxy.client().send('GET / HTTP/1.1\r\n\r\n').through('own page');
    await proxy.client().send(`GET http://127.0.0.1:${proxy.port}/setup HTTP/1.1\r\n\r\n`).through('own page');
    await proxy
      .client()
      .secure({ ca: proxy.ca, servername: 'localhost' })
      .send('GET / HTTP/1.1\r\n\r\n')
      .through('own page');
    expect(proxy.recorder.exchanges).toEqual([]);
  });

  test.each(['127.0.0.1', 'localhost', 'a.localhost', '0.0.0.0', '127.1', '[::ffff:127.0.0.1]'])(
    'refuses a request that would loop back into it by %s',
    async (host) => {
      const proxy = await startProxy();
      const client = proxy.client().send(`GET http://${host}:${proxy.port}/ HTTP/1.1\r\n\r\n`);
      expect(await client.head()).toMatch(/^HTTP\/1.1 508 /);
      expect(proxy.recorder.sessions).toHaveLength(1);
    },
  );
});

test.each([
  ['that names the port', (port) => `localhost:${port}`, (origin) => origin],
  ['of its own', () => 'shop.test', () => 'shop.test'],
])('reverse mode forwards a request with a Host %s', async (_, sent, got) => {
  const origin = await scriptedServer();
  const proxy = await startProxy({ network: { reverseTarget: () => new URL(`http://${origin.authority}/api/`) } });
  proxy.client().send(`GET /a?b HTTP/1.1\r\nhost:  ${sent(proxy.port)}\r\nA: 1\r\n\r\n`);
  expect(await (await origin.next()).head()).toBe(
    `GET /api/a?b HTTP/1.1\r\nhost:  ${got(origin.authority)}\r\nA: 1\r\n\r\n`,
  );
  expect(proxy.recorder.exchanges[0].url).toBe(`http://${origin.authority}/api/a?b`);
  expect(proxy.recorder.sessions[0].source).toBe('reverse');
});

test('an excluded host is forwarded and leaves no trace', async () => {
  const rig = await startRig({ network: { treatment: () => 'ignore' } });
  const { client, upstream } = await rig.begin();
  upstream.send(OK);
  expect(await client.take(OK.length)).toBe(OK);
  expect(JSON.stringify(rig.recorder)).not.toContain(`:${rig.origin.port}`);
});

test('a plain request is addressed to an upstream HTTP proxy, with its credentials', async () => {
  const next = await scriptedServer();
  const proxy = await startProxy({
    network: { routeTo: () => ({ proxy: new URL(`http://a%40b:c@${next.authority}`) }) },
  });
  proxy.client().send('GET http://shop.test/a HTTP/1.1\r\nHost: shop.test\r\nProxy-Authorization: mine\r\n\r\n');
  expect(await (await next.next()).head()).toBe(
    `GET http://shop.test/a HTTP/1.1\r\nHost: shop.test\r\nProxy-Authorization: Basic ${btoa('a@b:c')}\r\n\r\n`,
  );
});

describe('a device', () => {
  test('is held until it is allowed', async () => {
    let answer = () => {};
    const rig = await startRig({ network: { admit: () => new Promise((resolve) => (answer = resolve)) } });
    const begun = rig.begin();
    await eventually(() => expect(rig.recorder.sessions[0].waitingFor).toBe('approval'));
    expect(rig.origin.connections).toBe(0);
    answer({ name: 'Pixel', reachesLoopback: true });
    await begun;
    expect(rig.recorder.sessions[0].clientName).toBe('Pixel');
  });

  test('that is denied is told so, and reaches nothing', async () => {
    const rig = await startRig({ network: { admit: () => null } });
    expect(await rig.client().send(rig.request()).rest()).toMatch(/^HTTP\/1.1 403 .*is not allowed/s);
    expect(rig.origin.connections).toBe(0);
  });
});

test('at the limit, connections that do nothing give way to new ones', async () => {
  const rig = await startRig({ limit: 8 });
  const working = await rig.begin();
  const dribblers = Array.from({ length: 20 }, () => rig.client().send('GET http://a/ HT'));
  await dribblers[0].rest();
  await eventually(() => expect(rig.recorder.sessions).toHaveLength(21));
  const late = await rig.begin();
  for (const { client, upstream } of [working, late]) {
    upstream.send(OK);
    expect(await client.take(OK.length)).toBe(OK);
  }
  expect(rig.server.sessions.size).toBeLessThanOrEqual(8);
});

test('the port moves while its sessions go on, and stays where it was if the new one is taken', async () => {
  const rig = await startRig();
  const { client, upstream } = await rig.begin();
  await expect(rig.server.listen('127.0.0.1', rig.origin.port)).rejects.toMatchObject({ code: 'EADDRINUSE' });
  expect(rig.server.address.port).toBe(rig.port);
  await rig.server.listen('127.0.0.2', rig.port);
  upstream.send(OK);
  expect(await client.take(OK.length)).toBe(OK);
});

test.each([
  ['a bad request line', 'GET http://secret.test/a b HTTP/1.1\r\n\r\n'],
  ['a bad field', 'GET http://secret.test/ HTTP/1.1\r\nHost secret.test\r\n\r\n'],
  ['a bad length', 'PUT http://secret.test/ HTTP/1.1\r\nContent-Length: secret\r\n\r\n'],
  ['a bad field, in reverse mode', 'GET / HTTP/1.1\r\nHost secret.test\r\n\r\n'],
])('a request to an excluded host that is refused for %s leaves no trace', async (_, request) => {
  const treatment = (host) => (host === 'secret.test' ? 'ignore' : 'inspect');
  const proxy = await startProxy({ network: { treatment, reverseTarget: () => new URL('http://secret.test') } });
  expect(await proxy.client().send(request).rest()).toMatch(/^HTTP\/1.1 400 /);
  await proxy.closed();
  expect(JSON.stringify(proxy.recorder)).not.toContain('secret');
});

test('a session with an open exchange to an excluded host is not the first to be shed', async () => {
  const rig = await startRig({ network: { treatment: () => 'ignore' }, limit: 2 });
  const { client, upstream } = await rig.begin();
  const idle = await rig.begin();
  idle.upstream.send(OK);
  await idle.client.take(OK.length);
  rig.client();
  await rig.closed(1);
  upstream.send(OK);
  expect(await client.take(OK.length)).toBe(OK);
});
