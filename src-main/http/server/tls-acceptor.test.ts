import { once } from 'node:events';
import { createServer } from 'node:net';
import { connect, createServer as createTlsServer } from 'node:tls';
import { expect, test } from 'vitest';
import { tempFile } from '../../../e2e/support/cleanup.ts';
import { freePort } from '../../../e2e/support/free-port.ts';
import { originCertificates } from '../../../e2e/support/origin-certificates.ts';
import * as http from '../index.ts';
import { atEnd, checkForLeaks } from '../testing/leak-check.ts';
import { newClient, openSocket, recorded, startServer } from '../testing/library-peers.ts';

checkForLeaks();

const { key, cert, ca, keyFile, certFile } = await originCertificates();
const describeTls = (w, r) => w.write(`${r.proto} ${r.tls.serverName} ${r.tls.peerCertificate?.subject}`);
const textOf = async (client, url) => (await client.get(url)).body.text();

test.each([
  [{}, {}, 'HTTP/2.0'],
  [{ http2: false }, {}, 'HTTP/1.1'],
  [{}, { http2: false }, 'HTTP/1.1'],
])('a server with %j and a client with %j speak %s', async (serverOptions, clientOptions, proto) => {
  const { port } = await startServer(describeTls, { secure: true, ...serverOptions });
  expect(await textOf(await newClient(clientOptions), `https://localhost:${port}`)).toBe(
    `${proto} localhost undefined`,
  );
});

test('listenAndServeTLS and serveTLS read their files, and serve takes a TLS listener', async () => {
  const port = await freePort();
  const server = new http.Server({ addr: `127.0.0.1:${port}`, handler: (w, r) => w.write(r.proto) });
  atEnd(() => server.close());
  const listeners = [createServer(), createTlsServer({ key, cert, ALPNProtocols: ['h2'] })];
  const serving = [
    server.listenAndServeTLS(tempFile('utf16.pem', Buffer.from(`\ufeff${cert}`, 'utf16le')), keyFile),
    server.serveTLS(listeners[0], certFile, keyFile),
    server.serve(listeners[1]),
  ];
  await Promise.all(listeners.map((listener) => once(listener.listen(0, '127.0.0.1'), 'listening')));
  const client = await newClient();
  for (const each of [port, ...listeners.map((listener) => listener.address().port)]) {
    await expect.poll(() => textOf(client, `https://127.0.0.1:${each}`)).toBe('HTTP/2.0');
  }
  await server.shutdown();
  await Promise.all(serving);
});

test('TLS with no certificate is refused at the start', async () => {
  await expect(new http.Server().listenTLS('127.0.0.1:0')).rejects.toThrow('needs a certificate');
  const notPem = tempFile('cert.der', 'binary');
  await expect(http.listenAndServeTLS('127.0.0.1:0', notPem, keyFile)).rejects.toThrow(`${notPem} is not a PEM file`);
});

test('a client certificate is checked and shown to the handler', async () => {
  const { url } = await startServer(describeTls, { secure: true, tls: { ca, requestCert: true } });
  expect(await textOf(await newClient({ tls: { ca, key, cert } }), url)).toBe('HTTP/2.0  CN=localhost');
  await expect(textOf(await newClient(), url)).rejects.toThrow(http.UrlError);
});

test('tlsNextProto takes the connections that chose its protocol', async () => {
  const tlsNextProto = { greet: async (socket) => socket.write(`hello ${await once(socket, 'data')}`) };
  const { port } = await startServer(describeTls, { secure: true, tlsNextProto });
  const peer = recorded(connect({ host: '127.0.0.1', port, ca, ALPNProtocols: ['h2', 'greet'] }));
  peer.send('Ada');
  expect(await peer.closed).toBe('hello Ada');
});

test('plain HTTP gets a 400, and a failed or silent handshake costs only its connection', async () => {
  const { port, url, logs } = await startServer(describeTls, { secure: true, readHeaderTimeoutMs: 2000 });
  expect(await openSocket(port, 'GET / HTTP/1.1\r\n\r\n').closed).toMatch(/^HTTP\/1.0 400.*HTTPS/s);
  await Promise.all([openSocket(port, 'nonsense that is not TLS').closed, openSocket(port, '\x16\x03').closed]);
  expect(logs.map(([message]) => message)).toEqual([
    expect.stringContaining('handshake'),
    expect.stringContaining('in time'),
  ]);
  expect(await textOf(await newClient(), url)).toContain('HTTP/2.0');
});

test('hijack is not supported on HTTP/2', async () => {
  const { url, logs } = await startServer((w) => w.hijack(), { secure: true });
  await expect(textOf(await newClient(), url)).rejects.toThrow('reset');
  expect(logs[0][1]).toBe(http.ErrNotSupported);
});
