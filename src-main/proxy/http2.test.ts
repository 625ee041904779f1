import { once } from 'node:events';
import http2 from 'node:http2';
import tls from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../e2e/support/free-port.ts';
import { listening, scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../http/testing/test-certificates.ts';
import { eventually, startProxy } from './testing/test-proxy.ts';

const { NGHTTP2_FLAG_END_STREAM: END_STREAM } = http2.constants;
const ignore = () => {};

async function connectThrough(proxy, authority, secure) {
  const { socket } = await proxy.tunnel(authority);
  socket.removeAllListeners('data');
  const carrier = secure
    ? tls.connect({ socket, ca: proxy.ca, servername: 'localhost', ALPNProtocols: ['h2'] })
    : socket;
  const session = http2.connect(`${secure ? 'https' : 'http'}://localhost`, { createConnection: () => carrier });
  onTestFinished(() => session.destroy());
  return session.on('error', ignore);
}

/** A client and an origin in HTTP/2 with the proxy between. `open` gives both ends of a stream. */
async function startStreams({ secure = true, options = {} } = {}) {
  const proxy = await startProxy(options);
  const server = secure
    ? http2.createSecureServer({ ...(await testCertificates()), maxSessionMemory: 100 })
    : http2.createServer();
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  server.on('session', (session) => onTestFinished(() => session.destroy()));
  server.on('stream', (stream) => stream.on('error', ignore));
  const authority = `127.0.0.1:${await listening(server)}`;
  const client = await connectThrough(proxy, authority, secure);
  async function open(headers = {}, requestOptions = {}) {
    const arrived = once(server, 'stream');
    const request = client.request({ ':path': '/', ...headers }, requestOptions).on('error', ignore);
    const [stream, , flags, raw] = await arrived;
    return { request, stream, flags, raw };
  }
  return { proxy, server, client, authority, open, sockets };
}

const closed = (stream) => new Promise((resolve) => stream.on('close', resolve));

async function textOf(stream) {
  let text = '';
  await new Promise((resolve) =>
    stream
      .on('data', (data) => (text += data))
      .on('end', resolve)
      .on('close', resolve),
  );
  return text;
}

test.each([true, false])('fields keep their order, with bodies and trailers both ways (TLS: %s)', async (secure) => {
  const { proxy, open } = await startStreams({ secure });
  const { request, stream, raw } = await open(
    { ':method': 'POST', b: '1', a: 'caf\xe9', B: '3' },
    { waitForTrailers: true },
  );
  expect(raw.slice(8)).toEqual(['b', '1', 'a', 'caf\xe9', 'b', '3']);
  request.on('wantTrailers', () => request.sendTrailers({ sum: '9' })).end('ping');
  const requestTrailers = once(stream, 'trailers');
  expect([await textOf(stream), (await requestTrailers)[2]]).toEqual(['ping', ['sum', '9']]);

  const [hints, response, trailers] = ['headers', 'response', 'trailers'].map((event) => once(request, event));
  stream.additionalHeaders({ ':status': 103, link: '<a>' });
  stream.respond(
    { ':status': 201, 'set-cookie': 'a', x: '1', 'Set-Cookie': 'b' },
    { waitForTrailers: true, sendDate: false },
  );
  stream.on('wantTrailers', () => stream.sendTrailers({ done: 'yes' })).end('pong');
  expect(await textOf(request)).toBe('pong');
  expect((await hints)[2]).toEqual([':status', '103', 'link', '<a>']);
  expect((await response)[2]).toEqual([':status', '201', 'set-cookie', 'a', 'x', '1', 'set-cookie', 'b']);
  expect((await trailers)[2]).toEqual(['done', 'yes']);
  expect(await proxy.finished()).toMatchObject({
    failure: undefined,
    notes: [],
    request: {
      head: expect.stringMatching(/^POST \/ HTTP\/2\r\n/),
      data: 'ping',
      trailers: [['sum', '9']],
      complete: true,
    },
    response: { data: 'pong', trailers: [['done', 'yes']], complete: true },
  });
  expect(proxy.recorder.sessions[0].protocol).toBe('HTTP/2');
});

test('the origin is greeted before the first request, and one that has closed by then is dialled again', async () => {
  const { proxy, server, open } = await startStreams();
  const [session] = await once(server, 'session');
  await once(session, 'remoteSettings');
  session.close();
  await closed(session);
  const { request, stream } = await open();
  stream.respond({ ':status': 204 });
  await once(request, 'response');
  expect((await proxy.finished()).failure).toBeUndefined();
});

test('a message with no body ends on its HEADERS, as a trailers-only gRPC failure must', async () => {
  const { open } = await startStreams();
  const { request, stream, flags } = await open();
  stream.respond({ ':status': 200, 'grpc-status': '5' }, { endStream: true });
  const [headers, responseFlags] = await once(request, 'response');
  expect([flags & END_STREAM, responseFlags & END_STREAM, headers['grpc-status']]).toEqual([1, 1, '5']);
});

test.each([7, 8, 11])("an origin's reset with code %i reaches the client, before the head", async (code) => {
  const { proxy, open } = await startStreams();
  const { request, stream } = await open();
  stream.close(code);
  await closed(request);
  expect(request.rstCode).toBe(code);
  expect((await proxy.finished()).failure).toMatchObject({ code: 'reset', side: 'origin' });
});

test("an origin's reset inside the body is not taken for its end", async () => {
  const { proxy, open } = await startStreams();
  const { request, stream } = await open();
  stream.respond({ ':status': 200 }, { waitForTrailers: true });
  stream.write('half');
  await once(request, 'data');
  stream.close(8);
  await closed(request);
  expect(request.rstCode).toBe(8);
  expect((await proxy.finished()).response).toMatchObject({ data: 'half', complete: false });
});

test.each(['GET', 'POST'])("a client's reset of a %s reaches the origin, and other streams go on", async (method) => {
  const { proxy, open } = await startStreams();
  const { request, stream } = await open({ ':method': method }, { waitForTrailers: method === 'POST' });
  const other = await open();
  request.close(11);
  await closed(stream);
  expect(stream.rstCode).toBe(11);
  expect((await proxy.finished()).failure).toMatchObject({ code: 'reset', side: 'client' });
  other.stream.respond({ ':status': 200 });
  other.stream.end('fine');
  expect(await textOf(other.request)).toBe('fine');
});

test('a whole response to an unfinished upload arrives whole', async () => {
  const { proxy, open } = await startStreams();
  const { request, stream } = await open({ ':method': 'POST' });
  request.write('more to come');
  stream.respond({ ':status': 413 }, { waitForTrailers: true });
  stream.on('wantTrailers', () => stream.sendTrailers({ why: 'large' })).end('no');
  const trailers = once(request, 'trailers');
  expect([await textOf(request), (await trailers)[0].why]).toEqual(['no', 'large']);
  stream.close();
  await closed(request);
  expect([request.rstCode, (await proxy.finished()).failure]).toEqual([0, undefined]);
});

test("an origin's GOAWAY reaches the client, and open streams finish", async () => {
  const { proxy, client, open } = await startStreams();
  const { request, stream } = await open();
  stream.session.close();
  expect((await once(client, 'goaway'))[0]).toBe(0);
  stream.respond({ ':status': 200 });
  stream.end('last');
  expect(await textOf(request)).toBe('last');
  expect((await proxy.closed()).closure).toEqual({ by: 'origin', reason: 'sent GOAWAY (NO_ERROR)' });
});

test("an origin's GOAWAY keeps its error code", async () => {
  const { client, open } = await startStreams();
  const { stream } = await open();
  stream.session.goaway(11);
  expect(await new Promise((resolve) => client.once('goaway', resolve))).toBe(11);
});

test('a client that does not read closes the window of that stream alone', async () => {
  const { proxy, open } = await startStreams();
  const slow = await open();
  const size = 24 << 20;
  slow.stream.respond({ ':status': 200 });
  slow.stream.end(Buffer.alloc(size));
  await once(slow.request, 'readable');
  for (let round = 0; round < 20; round++) {
    const quick = await open();
    quick.stream.respond({ ':status': 200 }, { endStream: true });
    await once(quick.request, 'response');
  }
  expect(proxy.recorder.exchanges[0].response.data.length).toBeLessThan(4 << 20);
  expect((await textOf(slow.request)).length).toBe(size);
});

test.each([
  ['a whole body stays whole', true],
  ['half a body stays cut off', false],
])('when the origin hangs up before a slow client has read it, %s', async (_, whole) => {
  const { proxy, open, sockets } = await startStreams();
  const { request, stream } = await open();
  const size = 900_000;
  const { session } = stream;
  stream.respond({ ':status': 200 }, { waitForTrailers: !whole });
  await new Promise((resolve) =>
    whole ? stream.on('close', resolve).resume().end(Buffer.alloc(size)) : stream.write(Buffer.alloc(size), resolve),
  );
  await new Promise((resolve) => session.ping(resolve));
  for (const socket of sockets) socket.destroy();
  await eventually(() => expect(proxy.recorder.sessions[0].lines.at(-1)).toMatch(/^The origin/));
  const { length } = await textOf(request);
  const { response, failure } = await proxy.finished();
  expect([length, response.complete, failure?.side]).toEqual([size, whole, whole ? undefined : 'origin']);
});

test('a flood of resets ends that session alone, with its cause', async () => {
  const { proxy, server, client, authority } = await startStreams();
  client.setMaxListeners(50);
  const goaway = new Promise((resolve) => client.once('goaway', resolve));
  await once(client, 'connect');
  const other = await connectThrough(proxy, authority, true);
  for (let round = 0; round < 40 && !client.destroyed; round++) {
    const requests = Array.from({ length: 50 }, () => client.request({ ':path': '/' }).on('error', ignore));
    await new Promise((resolve) => client.once('close', resolve).ping(resolve));
    for (const request of requests) request.close(8);
  }
  expect((await proxy.closed()).failure.cause).toBe('a flood of HTTP/2 stream resets');
  expect(await goaway).toBe(http2.constants.NGHTTP2_ENHANCE_YOUR_CALM);
  server.on('stream', (stream, headers) => headers[':path'] === '/ok' && stream.respond({ ':status': 204 }));
  expect((await once(other.request({ ':path': '/ok' }), 'response'))[0][':status']).toBe(204);
});

test('a bad frame ends that session, with its cause', async () => {
  const proxy = await startProxy();
  const client = await proxy.tunnel((await scriptedServer()).authority);
  const emptySettings = '\0\0\0\x04\0\0\0\0\0';
  const dataOnStreamZero = '\0\0\x01\0\0\0\0\0\0x';
  client.send(`PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n${emptySettings}${dataOnStreamZero}`);
  await client.rest();
  expect((await proxy.closed()).failure).toMatchObject({
    side: 'client',
    cause: expect.stringContaining('PROTOCOL_ERROR'),
  });
});

test("an origin's bad frame fails its streams, with the cause", async () => {
  const proxy = await startProxy();
  const origin = await scriptedServer();
  const request = (await connectThrough(proxy, origin.authority, false)).request({ ':path': '/' }).on('error', ignore);
  const upstream = await origin.next();
  await upstream.through('SM\r\n\r\n');
  upstream.send('\0\0\0\x04\0\0\0\0\0\0\0\x01\x06\0\0\0\0\0x');
  expect(await textOf(request)).toContain('origin: response head: a bad HTTP/2 frame (FRAME_SIZE_ERROR)');
});

test('an origin that is down gets a 502 on each stream', async () => {
  const proxy = await startProxy();
  const client = await connectThrough(proxy, `127.0.0.1:${await freePort()}`, true);
  const requests = [client.request({ ':path': '/' }), client.request({ ':path': '/', ':method': 'POST' }).end('kept')];
  for (const text of await Promise.all(requests.map(textOf)))
    expect(text).toContain('origin: connect: connection refused');
  expect((await proxy.finished(1)).request.data).toBe('kept');
});

test('an origin that declines HTTP/2 gets the request translated, and the exchange says so', async () => {
  const origin = await scriptedServer({ ...(await testCertificates()), ALPNProtocols: ['http/1.1'] });
  const proxy = await startProxy({ network: { reverseTarget: () => new URL(`https://localhost:${origin.port}`) } });
  const client = http2.connect(`http://127.0.0.1:${proxy.port}`);
  onTestFinished(() => client.destroy());
  const request = client.request({ ':method': 'POST', ':path': '/a', cookie: ['a=1', 'b=2'] }).end('x');
  const upstream = await origin.next();
  expect(await upstream.through('0\r\n\r\n')).toBe(
    `POST /a HTTP/1.1\r\nhost: localhost:${origin.port}\r\ncookie: a=1; b=2\r\ntransfer-encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n`,
  );
  const response = once(request, 'response');
  upstream.send(
    'HTTP/1.1 200 OK\r\nConnection: keep-alive\r\nETag: a\r\nETag: b\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n',
  );
  expect([await textOf(request), (await response)[2]]).toEqual(['ok', [':status', '200', 'etag', 'a, b']]);
  await eventually(() =>
    expect(proxy.recorder.exchanges[0].notes.join()).toMatch(/translated.*"etag" was sent as one/),
  );
});
