import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createSecureServer } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { onCleanUp } from './cleanup.ts';
import { originCertificates } from './origin-certificates.ts';

export interface Shop {
  readonly url: string;
  /** Speaks HTTP/2 and HTTP/1.1. */
  readonly tlsUrl: string;
  readonly caFile: string;
  readonly received: Array<{ method: string; url: string; fields: string[]; body: string }>;
  /** Answers the requests that wait at `/hold`. */
  release(): void;
}

async function listen(server: Pick<Server, 'listen' | 'address' | 'unref'> & EventEmitter): Promise<number> {
  server.on('connection', (socket) => onCleanUp(() => socket.destroy()));
  server.listen(0, '127.0.0.1').unref();
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

/**
 * A loopback origin for the window's tests. `/status/N` answers N, `/hold` waits to be released, `/stock` is gzipped,
 * `/echo` answers with the request's body, `/half` and the event stream `/events` fall silent in mid-body, and any other path with itself as JSON.
 */
export async function startShop(): Promise<Shop> {
  const received: Shop['received'] = [];
  const gate = new EventEmitter().setMaxListeners(0);
  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = '', url = '', rawHeaders: fields } = request;
    const body = (await buffer(request).catch(() => '')).toString();
    received.push({ method, url, fields, body });
    if (url === '/half') return void response.writeHead(200, { 'Content-Length': 100 }).write('half');
    if (url === '/events') return void response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write(':\n\n');
    if (url.startsWith('/hold')) await once(gate, 'open');
    response.statusCode = Number(/^\/status\/(\d+)/.exec(url)?.[1] ?? 200);
    response.setHeader('Content-Type', url === '/echo' ? (request.headers['content-type'] ?? '') : 'application/json');
    if (url === '/stock') response.setHeader('Content-Encoding', 'gzip').end(gzipSync('{"tea":"out of stock"}'));
    else response.end(url === '/echo' ? body : JSON.stringify({ path: url }));
  }
  const { key, cert, caFile } = await originCertificates();
  const plain = createServer({ keepAliveTimeout: 0 }, answer);
  const secure = createSecureServer({ key, cert, allowHTTP1: true }).on('request' as string, answer);
  return {
    url: `http://127.0.0.1:${await listen(plain)}`,
    tlsUrl: `https://localhost:${await listen(secure as never)}`,
    caFile,
    received,
    release: () => gate.emit('open'),
  };
}
