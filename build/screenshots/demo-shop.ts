import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer, type Http2ServerRequest, type Http2ServerResponse } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { onCleanUp, tempFile } from '../../e2e/support/cleanup.ts';
import { createTestAuthority } from '../../src-main/http/testing/test-certificates.ts';

const ASSETS: Readonly<Record<string, string>> = {
  js: 'text/javascript',
  css: 'text/css',
  svg: 'image/svg+xml',
  html: 'text/html',
  woff2: 'font/woff2',
};

function order(body: string): [status: number, answer: object] {
  const { items } = JSON.parse(body) as { items: Array<{ sku: string; quantity: number }> };
  if (items.some(({ quantity }) => quantity > 9))
    return [422, { error: 'out of stock', sku: items[0]?.sku, available: 9 }];
  return [201, { id: 'ord_8f31c2', status: 'confirmed', items, total: { amount: 3180, currency: 'EUR' }, gift: false }];
}

/** Each path takes its own, always the same, time and size, so that the pictures come out alike. */
async function answer(request: Http2ServerRequest, response: Http2ServerResponse): Promise<void> {
  const { url } = request;
  const seed = createHash('sha256').update(url).digest().readUInt16BE();
  const body = await text(request);
  if (url.startsWith('/v1/charges')) return;
  await pause(60 + (seed % 260));
  const asset = ASSETS[/\.(\w+)$/.exec(url)?.[1] ?? ''];
  if (asset) {
    response.writeHead(200, { 'Content-Type': asset, 'Cache-Control': 'max-age=31536000' });
    response.write(' '.repeat(seed * 2));
    await pause(30 + (seed % 170));
    response.end('\n');
  } else if (url.endsWith('/stream')) {
    response.writeHead(200, { 'Content-Type': 'text/event-stream' });
    response.write('event: stock\ndata: {"sku":"sencha-100g","available":9}\n\n');
  } else {
    const [status, value] = url.endsWith('/orders')
      ? order(body)
      : [
          url.includes('recommend') ? 503 : url.includes('coupons') ? 404 : 200,
          { path: url, data: 'x'.repeat(seed % 5000) },
        ];
    const json = JSON.stringify(value);
    const trailers = url.endsWith('/orders');
    response.writeHead(status, {
      'Content-Type': 'application/json',
      'Cache-Control': 'no-store',
      'X-Request-Id': seed.toString(16).padStart(8, 'a7'),
      ...(trailers && { Trailer: 'Server-Timing' }),
    });
    response.write(json);
    await pause(15 + (seed % 40));
    if (trailers) response.addTrailers({ 'Server-Timing': 'db;dur=41.2, queue;dur=3.5' });
    response.end();
  }
}

/** A made-up shop under shop.test. It is reached as an upstream proxy on loopback, so no name is ever looked up. */
export async function startDemoShop(): Promise<{ appArguments: string[] }> {
  const authority = await createTestAuthority('Shop test CA');
  const origin = createSecureServer(
    { ...(await authority.issue({ names: ['*.shop.test'] })), allowHTTP1: true },
    answer,
  );
  const entrance = createServer().on('connect', async (_request, socket) => {
    onCleanUp(() => socket.destroy());
    socket.on('error', () => {});
    await pause(45);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    await pause(60);
    origin.emit('connection', socket);
  });
  await once(entrance.listen(0, '127.0.0.1').unref(), 'listening');
  const { port } = entrance.address() as AddressInfo;
  return {
    appArguments: ['--upstream-proxy', `http://127.0.0.1:${port}`, '--upstream-ca', tempFile('ca.pem', authority.cert)],
  };
}
