import { connect } from 'node:net';
import { afterEach, expect, test, vi } from 'vitest';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { newClient, startScripted, startServer } from '../testing/library-peers.ts';

checkForLeaks();
afterEach(() => vi.unstubAllEnvs());

function chosen(url, environment) {
  for (const name of ['HTTP_PROXY', 'HTTPS_PROXY', 'NO_PROXY', 'REQUEST_METHOD']) {
    for (const spelling of [name, name.toLowerCase()]) vi.stubEnv(spelling, undefined);
  }
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  return http.proxyFromEnvironment(http.newRequest('GET', url))?.toString();
}

test('the environment names a proxy for each scheme', () => {
  expect(chosen('http://a.test', { http_proxy: 'p.test:3128' })).toBe('http://p.test:3128');
  expect(chosen('https://a.test', { HTTP_PROXY: 'p.test', HTTPS_PROXY: 'socks5://s.test' })).toBe('socks5://s.test');
  expect(chosen('https://a.test', { HTTP_PROXY: 'p.test' })).toBeUndefined();
  expect(() => chosen('http://a.test', { HTTP_PROXY: 'p.test', REQUEST_METHOD: 'GET' })).toThrow('CGI');
});

test.each([
  ['', 'localhost:81', true],
  ['', '127.0.0.2', true],
  ['', '[::1]', true],
  ['*', 'a.test', true],
  ['x.test, A.test', 'a.test', true],
  ['a.test', 'sub.a.test', true],
  ['a.test', 'nota.test', false],
  ['.a.test', 'a.test', false],
  ['*.a.test', 'sub.a.test', true],
  ['a.test:80', 'a.test', true],
  ['a.test:81', 'a.test', false],
  ['192.0.2.0/24', '192.0.2.7', true],
  ['192.0.2.0/99,', '192.0.2.7', false],
  ['2001:db8::1', '[2001:db8:0::1]', true],
  ['[2001:db8::1]:81', '[2001:db8::1]', false],
])('with NO_PROXY=%j, %s goes direct: %s', (NO_PROXY, host, direct) => {
  expect(chosen(`http://${host}`, { HTTP_PROXY: 'p.test', NO_PROXY })).toBe(direct ? undefined : 'http://p.test');
});

function splice(socket, port) {
  const origin = connect(port, '127.0.0.1').on('error', () => socket.destroy());
  socket
    .on('close', () => origin.destroy())
    .pipe(origin)
    .pipe(socket);
}

test.each([false, true])(
  "HTTPS is tunnelled, and the proxy's credentials stay with it (TLS to the proxy: %s)",
  async (secure) => {
    const origin = await startServer((w, r) => w.write(`${r.proto} ${[...r.header.keys()]}`), { secure: true });
    const asked = [];
    const tunnel = (w, r) => {
      asked.push([r.method, r.host, r.header.get('Proxy-Authorization'), r.header.get('X-Why')]);
      const { socket } = w.hijack();
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      splice(socket, origin.port);
    };
    const proxy = await startServer(tunnel, { secure });
    const client = await newClient({
      proxy: http.proxyURL(proxy.url.replace('//', '//u:p@')),
      proxyConnectHeader: { 'X-Why': 'test' },
    });
    for (const _ of [1, 2])
      expect(await (await client.get(origin.url)).body.text()).toBe('HTTP/2.0 User-Agent,Accept-Encoding');
    expect(asked).toEqual([['CONNECT', `127.0.0.1:${origin.port}`, 'Basic dTpw', 'test']]);
  },
);

test("a proxy's refusal is named, and a custom dial reaches the proxy", async () => {
  const { port } = await startServer((w) => w.writeHeader(407));
  const client = await newClient({ proxy: () => 'http://proxy.test', dial: () => connect(port, '127.0.0.1') });
  await expect(client.get('https://a.test')).rejects.toThrow('upstream proxy: connect: it answered 407');
});

test('a SOCKS5 proxy is given the name to resolve', async () => {
  const { port } = await startScripted(async (peer) => {
    await peer.until('\x05');
    peer.send('\x05\x00');
    await peer.until('\x06a.test\x00\x50');
    peer.send('\x05\x00\x00\x01\0\0\0\0\0\0');
    await peer.until('GET / HTTP/1.1');
    peer.send('HTTP/1.1 204 No Content\r\n\r\n');
  });
  const client = await newClient({ proxy: http.proxyURL(`socks5://127.0.0.1:${port}`) });
  expect((await client.get('http://a.test')).status).toBe(204);
});
