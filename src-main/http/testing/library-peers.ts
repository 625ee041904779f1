// Servers, clients and bare sockets for the library's tests. Each is closed at the end of its test.
import { EventEmitter, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Client, Server, Transport } from '../index.ts';
import { atEnd } from './leak-check.ts';
import { testCertificates } from './test-certificates.ts';

/** `logs` has what the server logged, as `[message, error]`. */
export async function startServer(handler, { secure = false, ...options } = {}) {
  const logs = [];
  const { key, cert } = secure ? await testCertificates() : {};
  const server = new Server({ handler, errorLog: (...entry) => logs.push(entry), ...options });
  const { port } = await (secure ? server.listenTLS('127.0.0.1:0', { key, cert }) : server.listen('127.0.0.1:0'));
  atEnd(() => server.close());
  return { server, port, logs, url: `${secure ? 'https' : 'http'}://127.0.0.1:${port}` };
}

/** A client with a transport of its own, which trusts the test certificates. */
export async function newClient(transportOptions = {}, clientOptions = {}) {
  const { ca } = await testCertificates();
  const transport = new Transport({ tls: { ca }, ...transportOptions });
  atEnd(() => transport.closeIdleConnections());
  return new Client({ transport, ...clientOptions });
}

/** A socket whose input is kept as Latin-1 text. */
export function recorded(socket) {
  const changes = new EventEmitter();
  const peer = {
    socket,
    text: '',
    closed: new Promise((resolve) => socket.once('close', () => resolve(peer.text))),
    send: (text) => socket.write(text, 'latin1'),
    /** Resolves with all the input once it holds `wanted`, a string or a pattern. */
    async until(wanted) {
      while (!(typeof wanted === 'string' ? peer.text.includes(wanted) : wanted.test(peer.text))) {
        if (socket.destroyed) throw new Error(`closed before ${wanted}, after ${JSON.stringify(peer.text)}`);
        await once(changes, 'change');
      }
      return peer.text;
    },
  };
  socket.on('error', () => {}).on('close', () => changes.emit('change'));
  socket.on('data', (data) => {
    peer.text += data.toString('latin1');
    changes.emit('change');
  });
  atEnd(() => socket.destroy());
  return peer;
}

export function openSocket(port, text = '') {
  const peer = recorded(connect(port, '127.0.0.1'));
  if (text !== '') peer.send(text);
  return peer;
}

/** A bare TCP server. `script` gets each connection and its number, from 0. */
export async function startScripted(script) {
  const peers = [];
  const listener = createServer((socket) => {
    const peer = recorded(socket);
    Promise.resolve(script(peer, peers.push(peer) - 1)).catch(() => {});
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => listener.close());
  const { port } = listener.address();
  return { port, peers, url: `http://127.0.0.1:${port}` };
}

/** A promise with its `resolve` on it. */
export function gate() {
  let resolve = (_value?: unknown) => {};
  const promise = new Promise((given) => {
    resolve = given;
  });
  return Object.assign(promise, { resolve });
}

export function aborted(signal) {
  return signal.aborted ? Promise.resolve() : once(signal, 'abort');
}

/** What `write` writes, as Latin-1 text. */
export async function written(write) {
  const parts = [];
  await write({ write: (data) => parts.push(data) });
  return Buffer.concat(parts).toString('latin1');
}
