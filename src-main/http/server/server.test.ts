import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, test } from 'vitest';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { aborted, gate, newClient, openSocket, startServer } from '../testing/library-peers.ts';

checkForLeaks();

const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';
const hello = (w) => w.write('hello');

describe('listening', () => {
  test('listenAndServe resolves when the server stops, and a stopped server cannot start', async () => {
    const server = new http.Server({ addr: '127.0.0.1:0' });
    const serving = server.listenAndServe();
    await server.listen();
    await server.close();
    await serving;
    await expect(server.listen()).rejects.toBe(http.ErrServerClosed);
  });

  test('a taken port, a malformed address and an impossible timeout are named', async () => {
    const { port } = await startServer(hello);
    await expect(http.listenAndServe(`127.0.0.1:${port}`)).rejects.toThrow('EADDRINUSE');
    await expect(http.listenAndServe('8080')).rejects.toThrow('"8080" is not an address');
    expect(() => new http.Server({ idleTimeoutMs: 2 ** 31 })).toThrow('idleTimeoutMs');
  });

  test("serve takes the caller's listener, and outlives its accept errors with a growing wait", async () => {
    const logs = [];
    const listener = createServer();
    const serving = new http.Server({ handler: hello, errorLog: (message) => logs.push(message) }).serve(listener);
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    for (let count = 0; count < 9; count++) listener.emit('error', new Error('EMFILE'));
    expect(logs.map((message) => Number(/\d+/.exec(message)))).toEqual([5, 10, 20, 40, 80, 160, 320, 640, 1000]);
    expect(await openSocket(listener.address().port, 'GET / HTTP/1.0\r\n\r\n').closed).toMatch(/hello$/);
    listener.close();
    await serving;
  });
});

test('connState follows each connection, and connContext reaches its requests', async () => {
  const states = [];
  const { port } = await startServer(
    (w, r) =>
      r.url.path === '/' ? w.write(`${r.context.app} ${r.context.port} ${r.remoteAddr}.`) : w.hijack().socket.destroy(),
    {
      baseContext: { app: 'shop' },
      connContext: (context, socket) => ({ ...context, port: socket.remotePort }),
      connState: (_socket, state) => states.push(state),
    },
  );
  const peer = openSocket(port, GET);
  expect(await peer.until(/\.$/)).toContain(`shop ${peer.socket.localPort} 127.0.0.1:${peer.socket.localPort}.`);
  peer.socket.end();
  await expect.poll(() => states).toEqual(['new', 'active', 'idle', 'closed']);
  await openSocket(port, GET.replace('/', '/hijack')).closed;
  expect(states.slice(4)).toEqual(['new', 'active', 'hijacked']);
});

describe('timeouts', () => {
  test.each([
    ['readHeaderTimeoutMs', 'GET / HTTP/1.1\r\n'],
    ['readHeaderTimeoutMs', ''],
    ['readTimeoutMs', 'GET / HTTP/1.1\r\n'],
  ])('%s closes, without an answer, a connection that sent %j', async (option, text) => {
    const { port } = await startServer(hello, { [option]: 20 });
    expect(await openSocket(port, text).closed).toBe('');
  });

  test.each(['idleTimeoutMs', 'readTimeoutMs'])('%s closes a connection between requests', async (option) => {
    const { port } = await startServer(hello, { [option]: 1000 });
    expect(await openSocket(port, GET).closed).toMatch(/hello$/);
  });

  test('readTimeoutMs fails the read of a body that stalls', async () => {
    const { port } = await startServer((w, r) => r.body.text().catch((error) => w.write(error.code)), {
      readTimeoutMs: 1000,
    });
    const text = await openSocket(port, 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nhi').closed;
    expect(text).toMatch(/Connection: close\r\n\r\ntimeout$/);
  });

  test('writeTimeoutMs cuts a slow response off', async () => {
    const { port } = await startServer((w, r) => aborted(r.signal).then(() => w.write('late')), { writeTimeoutMs: 20 });
    expect(await openSocket(port, GET).closed).toBe('');
  });
});

test('setKeepAlivesEnabled(false) closes idle connections and answers with close, until it is undone', async () => {
  const { port, server } = await startServer(hello);
  const idle = openSocket(port, GET);
  await idle.until('hello');
  server.setKeepAlivesEnabled(false);
  await idle.closed;
  expect(await openSocket(port, GET).closed).toContain('Connection: close');
  server.setKeepAlivesEnabled(true);
  await openSocket(port, GET + GET).until(/hello.*hello/s);
});

test('disableGeneralOptionsHandler passes OPTIONS * on', async () => {
  const { port } = await startServer((w, r) => w.write(r.url.path), { disableGeneralOptionsHandler: true });
  expect(await openSocket(port, 'OPTIONS * HTTP/1.0\r\n\r\n').closed).toMatch(/\*$/);
});

describe.each([
  ['HTTP/1.1', false],
  ['HTTP/2', true],
])('stopping on %s', (_name, secure) => {
  async function busyServer() {
    const [entered, release] = [gate(), gate()];
    const handler = async (w, r) => {
      entered.resolve(r.signal);
      await release;
      await w.write('finished');
    };
    const started = await startServer(handler, { secure });
    const answer = (await newClient()).get(started.url).then((response) => response.body.text());
    answer.catch(() => {});
    return { ...started, signal: await entered, release, answer };
  }

  test('shutdown frees the port, drops unused connections and waits for the request in hand', async () => {
    const { server, port, url, release, answer } = await busyServer();
    const events = [];
    const unused = openSocket(port);
    await once(unused.socket, 'connect');
    server.registerOnShutdown(() => events.push('callback'));
    const stopping = server.shutdown().then(() => events.push('stopped'));
    await unused.closed;
    await expect(http.get(url)).rejects.toMatchObject({ code: 'refused' });
    expect(events).toEqual(['callback']);
    release.resolve();
    expect(await answer).toBe('finished');
    await stopping;
  });

  test('shutdown gives up at its deadline, and close then breaks the request off', async () => {
    const { server, signal, answer, release } = await busyServer();
    await expect(server.shutdown({ timeoutMs: 5 })).rejects.toMatchObject({ name: 'TimeoutError' });
    await expect(server.shutdown({ signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
    expect(signal.aborted).toBe(false);
    await server.close();
    await expect(answer).rejects.toThrow(http.UrlError);
    await aborted(signal);
    release.resolve();
  });
});
