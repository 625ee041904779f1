import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import grpc from '@grpc/grpc-js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { connectPeer, listening } from '../../src-main/http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../../src-main/http/testing/test-certificates.ts';
import { tempFile } from '../support/cleanup.ts';
import { startNginx } from '../support/nginx.ts';
import { curl, runProgram } from '../support/programs.ts';
import { listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';

const PAGE = 'x'.repeat(300_000);

async function saved(capture) {
  await capture.stop();
  return listExchanges(capture.file);
}

describe('curl gets the protocol that it would have got from nginx', () => {
  test.each([
    ['http', true, '2'],
    ['http', false, '1.1'],
    ['socks5h', true, '2'],
    ['socks5', false, '1.1'],
  ])('through %s, with HTTP/2 on: %s', async (scheme, http2, version) => {
    const nginx = await startNginx({ files: { page: PAGE }, http2 });
    const capture = await startCapture(['--upstream-ca', nginx.caFile]);
    const proxy = ['-x', `${scheme}://127.0.0.1:${capture.port}`, '--cacert', await capture.caFile(), '-4'];
    const url = `${nginx.tlsUrl}/page`;
    const { stdout } = await curl([...proxy, '-w', '%{http_version}', url, url]);
    expect(stdout === PAGE + version + PAGE + version).toBe(true);
    const exchange = { url, status: 200, httpVersion: `HTTP/${version}`, sessionId: 1, error: null };
    expect(await saved(capture)).toMatchObject([exchange, exchange]);
    expect((await roundtrip(['show', capture.file, '2', '--body', 'response'])).stdout === PAGE).toBe(true);
  });
});

test('nghttp sees the same fields in the same order as without us', async () => {
  const server =
    'add_header set-cookie a=1; add_header x-between 1; add_header set-cookie b=2; add_trailer x-done yes;';
  const nginx = await startNginx({ files: { page: 'hello' }, server });
  const capture = await startCapture(['--reverse', nginx.tlsUrl, '--upstream-ca', nginx.caFile]);
  async function fieldsFrom(port) {
    const { stdout } = await runProgram('nghttp', ['-nv', '--no-dep', `https://localhost:${port}/page`]);
    return [...stdout.matchAll(/recv \(stream_id=\d+\) (.*)/g)].map(([, field]) => field.replace(/^date: .*/, 'date'));
  }
  const direct = await fieldsFrom(nginx.tlsPort);
  expect(direct.filter((field) => /^(set-cookie|x-)/.test(field))).toEqual([
    'set-cookie: a=1',
    'x-between: 1',
    'set-cookie: b=2',
    'x-done: yes',
  ]);
  expect(await fieldsFrom(capture.port)).toEqual(direct);
  expect(await saved(capture)).toMatchObject([{ httpVersion: 'HTTP/2', responseTrailers: [['x-done', 'yes']] }]);
});

test('ws talks with compression through intercepted TLS, and its messages are stored', async () => {
  const certificates = await testCertificates();
  const server = createServer(certificates);
  const perMessageDeflate = { threshold: 0 };
  new WebSocketServer({ server, perMessageDeflate }).on('connection', (peer) =>
    peer.on('message', (data) => peer.send(data)),
  );
  const port = await listening(server);
  const capture = await startCapture(['--upstream-ca', tempFile('ca.pem', certificates.ca)]);
  const tunnel = connectPeer(capture.port).send(`CONNECT localhost:${port} HTTP/1.1\r\n\r\n`);
  await tunnel.head();
  const socket = tunnel.socket.removeAllListeners('data');
  const client = new WebSocket(`wss://localhost:${port}/`, {
    socket,
    perMessageDeflate,
    ca: readFileSync(await capture.caFile()),
  });
  await once(client, 'open');
  for (const text of ['a needle', PAGE]) {
    client.send(text);
    expect(String((await once(client, 'message'))[0]) === text).toBe(true);
  }
  client.close();
  await once(client, 'close');
  expect(await saved(capture)).toMatchObject([{ status: 101, messageCount: 6, error: null }]);
  expect(await listExchanges(capture.file, ['--filter', 'body:"a needle"'])).toHaveLength(1);
});

describe.each(['TLS', 'cleartext'])('gRPC over %s', (transport) => {
  const text = { serialize: (value) => Buffer.from(value), deserialize: String };
  const method = (name, requestStream, responseStream) => ({
    path: `/test.Echo/${name}`,
    requestStream,
    responseStream,
    requestSerialize: text.serialize,
    responseSerialize: text.serialize,
    requestDeserialize: text.deserialize,
    responseDeserialize: text.deserialize,
  });
  const service = {
    unary: method('Unary', false, false),
    upload: method('Upload', true, false),
    download: method('Download', false, true),
    chat: method('Chat', true, true),
  };

  async function start() {
    const { key, cert, ca } = await testCertificates();
    const server = new grpc.Server();
    const seen = { cancelled: false };
    server.addService(service, {
      unary: ({ request }, done) =>
        request === 'fail' ? done({ code: 5, details: 'no such thing' }) : done(null, request),
      upload: async (call, done) => done(null, (await call.toArray()).join('+')),
      download(call) {
        for (const part of call.request) call.write(part);
        call.end();
      },
      chat(call) {
        call.on('data', (said) => call.write(`re: ${said}`)).on('end', () => call.end());
        call.on('cancelled', () => Object.assign(seen, { cancelled: true }));
      },
    });
    const secure = transport === 'TLS';
    const identity = [{ private_key: Buffer.from(key), cert_chain: Buffer.from(cert) }];
    const credentials = secure
      ? grpc.ServerCredentials.createSsl(null, identity)
      : grpc.ServerCredentials.createInsecure();
    const port = await new Promise((resolve) =>
      server.bindAsync('127.0.0.1:0', credentials, (_, bound) => resolve(bound)),
    );
    const capture = await startCapture(['--upstream-ca', tempFile('ca.pem', ca)]);
    vi.stubEnv('grpc_proxy', capture.proxyUrl).stubEnv('no_grpc_proxy', 'none.invalid');
    const trust = secure
      ? grpc.credentials.createSsl(readFileSync(await capture.caFile()))
      : grpc.credentials.createInsecure();
    const client = new (grpc.makeGenericClientConstructor(service, 'Echo'))(`localhost:${port}`, trust);
    onTestFinished(() => {
      client.close();
      server.forceShutdown();
      vi.unstubAllEnvs();
    });
    return { client, capture, seen };
  }

  const answer = (start) => new Promise((resolve) => start((error, value) => resolve(error ?? value)));

  test('carries all four kinds of call, an error and a cancel', async () => {
    const { client, capture, seen } = await start();
    expect(await answer((done) => client.unary('hi', done))).toBe('hi');
    expect(
      await answer((done) => {
        const call = client.upload(done);
        call.write('a');
        call.end('b');
      }),
    ).toBe('a+b');
    expect(await client.download('xyz').toArray()).toEqual(['x', 'y', 'z']);
    const chat = client.chat();
    for (const said of ['one', 'two']) {
      chat.write(said);
      expect(await once(chat, 'data')).toEqual([`re: ${said}`]);
    }
    expect((await once(chat.end(), 'status'))[0].code).toBe(0);
    expect(await answer((done) => client.unary('fail', done))).toMatchObject({ code: 5, details: 'no such thing' });

    seen.cancelled = false;
    const dropped = client.chat().on('error', () => {});
    dropped.write('three');
    await once(dropped, 'data');
    dropped.cancel();
    await vi.waitFor(() => expect(seen.cancelled).toBe(true), { timeout: 20_000 });

    const ok = { httpVersion: 'HTTP/2', error: null, responseTrailers: expect.arrayContaining([['grpc-status', '0']]) };
    const exchanges = await saved(capture);
    expect(exchanges.slice(0, 5)).toMatchObject([ok, ok, ok, ok, { status: 200, responseSize: 0 }]);
    expect(exchanges[5].url).toMatch(/Chat$/);
    expect((await roundtrip(['show', capture.file, '5'])).stdout).toContain('grpc-status: 5');
  });
});
