import { once } from 'node:events';
import { createSecureServer } from 'node:http2';
import { connect } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { describe, expect, test } from 'vitest';
import * as http from '../index.ts';
import { atEnd, checkForLeaks } from '../testing/leak-check.ts';
import { aborted, gate, newClient, startScripted, startServer } from '../testing/library-peers.ts';
import { testCertificates } from '../testing/test-certificates.ts';

checkForLeaks();

const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok';
const textOf = async (client, url, options) => (await client.get(url, options)).body.text();
const times = (count, work) => Promise.all(Array.from({ length: count }, work));

/** Answers with the client's address, once `together` requests are in hand. */
async function countingServer({ together = 1, secure = false } = {}) {
  const all = gate();
  const counts = { open: 0, requests: 0 };
  const handler = async (w, r) => {
    if (++counts.requests === together) all.resolve();
    await all;
    await w.write(r.remoteAddr);
  };
  const connState = (_socket, state) => {
    counts.open += { new: 1, closed: -1 }[state] ?? 0;
  };
  return { ...(await startServer(handler, { connState, secure })), counts };
}

describe('the pool', () => {
  test.each([
    [{}, 2],
    [{ maxIdleConnsPerHost: 4 }, 4],
    [{ maxIdleConnsPerHost: 4, maxIdleConns: 3 }, 3],
    [{ maxIdleConnsPerHost: 4, idleConnTimeoutMs: 10 }, 0],
    [{ disableKeepAlives: true }, 0],
  ])('with %j keeps %i of five connections', async (options, kept) => {
    const { url, counts } = await countingServer({ together: 5 });
    const client = await newClient(options);
    const first = new Set(await times(5, () => textOf(client, url)));
    await expect.poll(() => counts.open).toBe(kept);
    const second = await times(5, () => textOf(client, url));
    expect(new Set(second.filter((address) => first.has(address))).size).toBe(kept);
  });

  test.each([false, true])(
    'maxConnsPerHost makes requests take turns (disableKeepAlives: %s)',
    async (disableKeepAlives) => {
      const { url } = await countingServer({ together: 2 });
      const client = await newClient({ maxConnsPerHost: 2, disableKeepAlives });
      expect(new Set(await times(10, () => textOf(client, url))).size).toBe(disableKeepAlives ? 10 : 2);
    },
  );

  test('a request that waits its turn can be aborted, and a closed body frees the turn', async () => {
    const { url } = await startServer((w, r) => w.flush().then(() => r.url.path === '/held' && aborted(r.signal)));
    const client = await newClient({ maxConnsPerHost: 1 });
    const held = await client.get(`${url}/held`);
    const controller = new AbortController();
    const [given, patient] = [client.get(url, { signal: controller.signal }), textOf(client, url)];
    controller.abort('tired');
    await expect(given).rejects.toBe('tired');
    held.body.close();
    expect(await patient).toBe('');
  });

  test.each([false, true])(
    'closeIdleConnections also closes one that was busy, once it is done (TLS: %s)',
    async (secure) => {
      const { url, counts } = await countingServer({ secure });
      const client = await newClient();
      const { body } = await client.get(url);
      client.closeIdleConnections();
      expect(await body.text()).toContain('127.0.0.1');
      await expect.poll(() => counts.open).toBe(0);
    },
  );

  test('HTTP/2 carries concurrent requests on one connection, and a new one follows its idle timeout', async () => {
    const { url, counts } = await countingServer({ together: 10, secure: true });
    const client = await newClient({ idleConnTimeoutMs: 10 });
    const addresses = new Set(await times(10, () => textOf(client, url)));
    expect(addresses.size).toBe(1);
    await expect.poll(() => counts.open).toBe(0);
    expect(addresses.has(await textOf(client, url))).toBe(false);
  });
});

test('a POST whose HTTP/2 stream was refused is sent again', async () => {
  const origin = createSecureServer(await testCertificates());
  let streams = 0;
  origin.on('stream', (stream) => {
    stream.on('error', () => {});
    if (++streams === 1) return stream.close(7);
    stream.respond();
    stream.pipe(stream);
  });
  await once(origin.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => origin.close());
  const response = await (await newClient()).post(`https://127.0.0.1:${origin.address().port}`, 'a/b', 'data');
  expect([await response.body.text(), streams]).toEqual(['data', 2]);
});

describe('timeouts and limits', () => {
  test.each([
    ['tlsHandshakeTimeoutMs', 'https', 'TLS handshake'],
    ['responseHeaderTimeoutMs', 'http', 'response head'],
  ])('%s names its phase', async (option, scheme, phase) => {
    const { port } = await startScripted(() => {});
    const failure = (await newClient({ [option]: 20 })).get(`${scheme}://127.0.0.1:${port}`);
    await expect(failure).rejects.toMatchObject({ timeout: true, message: expect.stringContaining(phase) });
  });

  test('dialTimeoutMs aborts a dial that never ends', async () => {
    const signals = [];
    const dial = (_host, _port, signal) => new Promise(() => signals.push(signal));
    await expect((await newClient({ dial, dialTimeoutMs: 5 })).get('http://a.test')).rejects.toMatchObject({
      timeout: true,
    });
    expect(signals[0].aborted).toBe(true);
  });

  test('expectContinueTimeoutMs sends the body to an origin that never says 100', async () => {
    const { url } = await startScripted((peer) => peer.until('data').then(() => peer.send(OK)));
    const client = await newClient({ expectContinueTimeoutMs: 20 });
    expect(await (await client.post(url, 'a/b', 'data', { header: { Expect: '100-continue' } })).body.text()).toBe(
      'ok',
    );
  });

  test('a body that was refused is never sent, and its connection is given up', async () => {
    const { url, peers } = await startScripted((peer) => peer.until('\r\n\r\n').then(() => peer.send(OK)));
    const client = await newClient({ expectContinueTimeoutMs: 60_000 });
    await (await client.post(url, 'a/b', 'data', { header: { Expect: '100-continue' } })).body.text();
    expect(await peers[0].closed).not.toContain('data');
  });

  test('maxResponseHeaderBytes refuses a larger head', async () => {
    const { url } = await startServer((w) => w.header.set('X-A', 'a'.repeat(2000)));
    await expect((await newClient({ maxResponseHeaderBytes: 1000 })).get(url)).rejects.toMatchObject({
      code: 'head-too-large',
    });
  });
});

test('a custom dial gets the host with its zone, and dialTLS may negotiate HTTP/2', async () => {
  const plain = await startServer((w, r) => w.write(r.host));
  const secure = await startServer((w, r) => w.write(r.proto), { secure: true });
  const { ca } = await testCertificates();
  const dialled = [];
  const client = await newClient({
    dial: (...[host, port]) => dialled.push([host, port]) && connect(plain.port, '127.0.0.1'),
    dialTLS: () => connectTls({ host: '127.0.0.1', port: secure.port, ca, ALPNProtocols: ['h2'] }),
  });
  expect(await textOf(client, 'http://[fe80::1%25En0]:81')).toBe('[fe80::1]:81');
  expect(dialled).toEqual([['fe80::1%En0', 81]]);
  expect(await textOf(client, 'https://a.test')).toBe('HTTP/2.0');
});

test('trace hooks follow the phases of a new connection and of a reused one', async () => {
  const { port } = await startServer((_w, r) => r.body.text(), { secure: true, http2: false });
  const client = await newClient({ expectContinueTimeoutMs: 60_000 });
  const calls = [];
  const trace = new Proxy({}, { get: (_, hook) => (info) => calls.push(info?.reused ? 'reused' : hook) });
  await client.post(`https://localhost:${port}`, 'a/b', 'data', { trace, header: { Expect: '100-continue' } });
  expect(calls.splice(0).join(' ')).toBe(
    'getConn dnsStart dnsDone connectStart connectDone tlsHandshakeStart tlsHandshakeDone gotConn wroteHeaders ' +
      'wait100Continue gotFirstResponseByte got100Continue got1xxResponse wroteRequest putIdleConn',
  );
  await client.get(`https://localhost:${port}`, { trace });
  expect(calls.join(' ')).toBe('getConn reused wroteHeaders wroteRequest gotFirstResponseByte putIdleConn');
});

test('a trace hook that throws fails its request and nothing else', async () => {
  const { url } = await startServer((w) => w.write('ok'));
  const client = await newClient({ maxConnsPerHost: 1 });
  for (const hook of ['getConn', 'connectDone', 'gotConn', 'wroteHeaders', 'wroteRequest', 'gotFirstResponseByte']) {
    const trace = { [hook]: () => expect.fail('a bug in a hook') };
    await expect(textOf(client, url, { trace }), hook).rejects.toThrow('a bug in a hook');
  }
  expect(await textOf(client, url)).toBe('ok');
});

test('a registered protocol may hand a request back', async () => {
  const { url } = await startServer((w) => w.write('network'));
  const transport = new http.Transport();
  const roundTrip = async (r) =>
    r.url.path === '/mock' ? new http.Response({ body: 'mock' }) : Promise.reject(http.ErrSkipAltProtocol);
  transport.registerProtocol('http', { roundTrip });
  const client = new http.Client({ transport });
  expect([await textOf(client, `${url}/mock`), await textOf(client, url)]).toEqual(['mock', 'network']);
  expect(() => transport.registerProtocol('http', { roundTrip })).toThrow('already registered');
});
