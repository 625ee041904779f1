import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../../e2e/support/free-port.ts';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { aborted, newClient, startServer } from '../testing/library-peers.ts';

checkForLeaks();

const echo = async (w, r) => w.write(`${r.method} ${r.header.get('Content-Type')} ${await r.body.text()}`);
const silent = (_w, r) => aborted(r.signal);
const stalling = (w, r) => w.flush().then(() => aborted(r.signal));

test('the default client posts bodies and forms', async () => {
  const { url } = await startServer(echo);
  expect(await (await http.post(url, 'text/plain', 'é')).body.text()).toBe('POST text/plain é');
  const response = await http.postForm(new URL(url), { a: ['1', '2'], b: 'x y&' });
  expect(await response.body.text()).toBe('POST application/x-www-form-urlencoded a=1&a=2&b=x+y%26');
});

test('a failure names the request and the cause, hides the password and closes the body', async () => {
  const port = await freePort();
  const body = new PassThrough();
  const error = await http.post(`http://ada:secret@127.0.0.1:${port}/a`, 'a/b', body).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'UrlError', code: 'refused', timeout: false, method: 'POST' });
  expect(error.message).toBe(
    `POST http://ada:***@127.0.0.1:${port}/a: origin: connect: connection refused (127.0.0.1:${port})`,
  );
  expect(body.destroyed).toBe(true);
});

test('a certificate that is not trusted fails', async () => {
  const { url } = await startServer(echo, { secure: true });
  await expect(http.get(url)).rejects.toMatchObject({ code: 'certificate' });
});

describe.each([
  ['HTTP/1.1', false],
  ['HTTP/2', true],
])('on %s', (_name, secure) => {
  test.each(['timeoutMs', 'inactivityTimeoutMs'])('%s ends a wait for the head', async (option) => {
    const { url } = await startServer(silent, { secure });
    await expect((await newClient({}, { [option]: 100 })).get(url)).rejects.toMatchObject({ timeout: true });
  });

  test.each(['timeoutMs', 'inactivityTimeoutMs'])('%s ends a wait for the body', async (option) => {
    const { url } = await startServer(stalling, { secure });
    const { body } = await (await newClient({}, { [option]: 1500 })).get(url);
    await expect(body.text()).rejects.toMatchObject({ code: 'timeout' });
  });

  test('a signal aborts with its own reason, before the request or during the body', async () => {
    const { url } = await startServer(stalling, { secure });
    const client = await newClient();
    await expect(client.get(url, { signal: AbortSignal.abort('early') })).rejects.toBe('early');
    const controller = new AbortController();
    const reading = (await client.get(url, { signal: controller.signal })).body.text();
    controller.abort('late');
    await expect(reading).rejects.toBe('late');
  });

  test('an error of the request body is the cause', async () => {
    const { url } = await startServer(echo, { secure });
    const cause = new Error('the disk failed');
    async function* body() {
      yield 'a';
      throw cause;
    }
    const client = await newClient();
    await expect(client.post(url, 'a/b', body())).rejects.toMatchObject({ cause });
    await expect(client.post(url, 'a/b', 'too long', { contentLength: 1 })).rejects.toThrow('contentLength is 1');
  });

  test('an early answer ends an endless upload', async () => {
    const { url } = await startServer((w) => http.error(w, 'too much', 413), { secure });
    const body = new Readable({ read: () => body.push(Buffer.alloc(65_536)) });
    const response = await (await newClient()).post(url, 'a/b', body);
    expect([response.status, await response.body.text()]).toEqual([413, 'too much\n']);
    await expect.poll(() => body.destroyed).toBe(true);
  });
});

test('inactivityTimeoutMs spares an exchange that keeps moving, and a reader that pauses', async () => {
  async function* slowly() {
    for (let count = 0; count < 15; count++) yield await delay(100, 'x');
  }
  const { url } = await startServer(echo);
  const { body } = await (await newClient({}, { inactivityTimeoutMs: 1000 })).post(url, 'a/b', slowly());
  await delay(1100);
  expect(await body.text()).toBe(`POST a/b ${'x'.repeat(15)}`);
});

test('timeoutMs holds for a transport that ignores the signal, and leaves no timer after a response', async () => {
  const stuck = { roundTrip: () => new Promise(() => {}) };
  await expect(new http.Client({ transport: stuck, timeoutMs: 5 }).get('http://a.test')).rejects.toMatchObject({
    timeout: true,
  });
  const { url } = await startServer(echo);
  const client = await newClient({}, { timeoutMs: 600_000, inactivityTimeoutMs: 600_000 });
  await client.head(url);
  await (await client.get(url)).body.text();
  (await client.get(url)).body.close();
});

test('many requests share one listener on a signal', async () => {
  const { url } = await startServer(echo);
  const { signal } = new AbortController();
  await Promise.all(Array.from({ length: 20 }, async () => (await http.get(url, { signal })).body.text()));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
});

describe('redirects', () => {
  /** A client whose transport redirects along `locations`, and the requests that it saw. */
  function redirecting(locations, status = 302, options = {}) {
    const seen = [];
    async function roundTrip(request) {
      const to = locations[seen.push({ ...request.header.toJSON(), body: await request.body.text() }) - 1];
      return new http.Response(to ? { status, header: { Location: to, 'Set-Cookie': `hop${seen.length}=1` } } : {});
    }
    return { seen, client: new http.Client({ transport: { roundTrip }, ...options }) };
  }

  test("each hop's response and cookies can be reached, and checkRedirect may change the next request", async () => {
    const checkRedirect = (request, via) => request.header.set('X-Via', `${via.length} ${request.response.status}`);
    const { client, seen } = redirecting(['/b', '/c'], 302, { checkRedirect, jar: new http.MemoryCookieJar() });
    const first = http.newRequest('GET', 'http://a.test/a');
    const { request } = await client.do(first);
    expect(request.response.request.response.cookies()).toEqual([{ name: 'hop1', value: '1' }]);
    expect(seen[2]).toMatchObject({ 'X-Via': ['2 302'], Cookie: ['hop1=1; hop2=1'], Referer: ['http://a.test/b'] });
    expect(first.header.size).toBe(0);
  });

  test('an error of checkRedirect comes with the response that it stopped at', async () => {
    const cause = new Error('no');
    const { client } = redirecting(['/b'], 301, { checkRedirect: () => Promise.reject(cause) });
    await expect(client.get('http://a.test')).rejects.toMatchObject({ cause, response: { status: 301 } });
  });

  test.each([
    [['https://sub.a.test/'], true],
    [['https://a.test:8443/'], false],
    [['http://a.test:443/'], false],
    [['https://b.test/', 'https://a.test/'], false],
    [['https://[::1%25.a.test]/'], false],
  ])('credentials for https://a.test go along %j: %s', async (locations, sent) => {
    const { client, seen } = redirecting(locations);
    await client.get('https://a.test', { header: { Authorization: 'x', Cookie: 'a=1', 'Proxy-Authorization': 'y' } });
    expect(['Authorization', 'Cookie', 'Proxy-Authorization'].map((name) => name in seen.at(-1))).toEqual([
      sent,
      sent,
      sent,
    ]);
  });

  test("a URL's password reaches neither another host nor the Referer, and https sends no Referer to http", async () => {
    const { client, seen } = redirecting(['https://b.test/', 'http://c.test/']);
    await client.get('https://u:p@a.test/');
    expect(seen).toEqual([
      { Authorization: ['Basic dTpw'], body: '' },
      { Referer: ['https://a.test/'], body: '' },
      { body: '' },
    ]);
  });

  test('getBody rewinds a stream for a 307, and a 303 drops the body with its type', async () => {
    const getBody = () => Readable.from(['data']);
    const kept = redirecting(['/b'], 307);
    await kept.client.post('http://a.test', 'a/b', getBody(), { getBody });
    expect(kept.seen[1]).toMatchObject({ 'Content-Type': ['a/b'], body: 'data' });
    const dropped = redirecting(['/b'], 303);
    await dropped.client.post('http://a.test', 'a/b', 'data');
    expect(dropped.seen[1]).toEqual({ Referer: ['http://a.test'], body: '' });
  });
});
