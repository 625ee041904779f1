import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { constants, createGzip } from 'node:zlib';
import grpc from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { WebSocket, WebSocketServer } from 'ws';
import { grpcFrame } from '../../src-main/content/testing/grpc-frame.ts';
import { expect, test } from '../support/app.ts';
import { onCleanUp, tempFile } from '../support/cleanup.ts';
import { runFromPalette } from '../support/window.ts';
import { expectPairs, heldRoute, linesOf, listen, read, region, review, serve, tab } from './testing/reading.ts';

const shopProto = join(import.meta.dirname, '../../src-main/content/testing/shop.proto');

async function openSocket(launchApp, path, perMessageDeflate = false) {
  const server = createServer();
  const accepted = once(new WebSocketServer({ server, perMessageDeflate }), 'connection');
  const app = await launchApp({ args: ['--reverse', await listen(server)] });
  const client = new WebSocket(`ws://127.0.0.1:${app.port}${path}`, { perMessageDeflate });
  const [[origin]] = await Promise.all([accepted, once(client, 'open')]);
  return { app, client, origin };
}

test('WebSocket messages are listed live and inflated, and can be edited and sent to either side', async ({
  launchApp,
}) => {
  const { app, client, origin } = await openSocket(launchApp, '/chat', { threshold: 0 });
  expect(client.extensions).toBe('permessage-deflate');
  const { page } = app;
  const pane = await read(app, '/chat', 'Messages');
  await expect(pane).toContainText('No messages yet');

  const rows = pane.getByRole('option');
  client.send('{"say":', { fin: false });
  client.send('"hello"}');
  await expect(rows).toHaveText([/^To the origin\d\d:\d\d:\d\d\.\d{3}\{"say":"hello"\}15 B$/]);
  origin.send('{"say":"hello to you"}');
  origin.send(Buffer.of(0, 255));
  await expect(rows).toContainText(['hello', /^To the client.*hello to you/, /binary00 ff/]);
  await rows.first().click();
  await expect(linesOf(pane)).toHaveText(['{', '"say": "hello"', '}']);
  await review(app, 'socket');

  await pane.getByRole('button', { name: 'Edit and send' }).click();
  const editor = pane.getByRole('textbox', { name: 'Message text' });
  await expect(editor).toHaveText('{"say":"hello"}');
  await editor.fill('{"say":"edited"}');
  const atOrigin = once(origin, 'message');
  await page.keyboard.press('ControlOrMeta+Enter');
  expect(`${(await atOrigin)[0]}`).toBe('{"say":"edited"}');
  await expect(rows.nth(3)).toContainText('sent by you');
  await review(app, 'composer');

  await tab(pane, 'To the client').click();
  await tab(pane, 'Binary').click();
  await pane.getByRole('button', { name: 'Send', exact: true }).click();
  await expect(page.getByRole('alert')).toContainText('two hexadecimal digits');
  await editor.fill('ca fe');
  const atClient = once(client, 'message');
  await pane.getByRole('button', { name: 'Send', exact: true }).click();
  expect(await atClient).toEqual([Buffer.of(0xca, 0xfe), true]);

  for (let count = 1; count <= 2000; count++) origin.send(`tick ${count}`);
  origin.close(1000, 'bye');
  await expect(pane).toContainText('2,007 messages · closed');
  await pane.getByRole('listbox').press('End');
  await expect(rows.last()).toContainText('1000 bye');
  await expect(pane.getByRole('button', { name: 'Send', exact: true })).toBeDisabled();
});

test('WebSocket messages are filtered by content and direction, also as more arrive', async ({ launchApp }) => {
  const { app, client, origin } = await openSocket(launchApp, '/prices');
  client.send('watch TEA');
  await once(origin, 'message');
  for (let count = 1; count <= 3000; count++)
    origin.send(`${'.'.repeat(300)} ${count % 1000 ? 'cake' : 'tea'} ${count}`);
  origin.send(Buffer.of(0xca, 0xfe));
  const pane = await read(app, '/prices', 'Messages');
  const rows = pane.getByRole('option');
  const filter = pane.getByRole('textbox', { name: 'Filter the messages' });
  await pane.getByRole('listbox').press('ControlOrMeta+F');
  await expect(filter).toBeFocused();
  await app.page.keyboard.type('tea');
  await expect(pane).toContainText('4 of 3,002 messages');
  await expect(rows).toHaveText([/watch TEA/, /309 B/, /309 B/, /309 B/]);
  await rows.nth(2).click();
  await expect(region(pane, 'Message 2001')).toContainText('tea 2000');
  await review(app, 'socket-filter');

  client.send('more tea');
  await expect(rows).toHaveCount(5);
  await pane.getByRole('button', { name: 'Only messages to the origin' }).click();
  await expect(rows).toHaveText([/watch TEA/, /more tea/]);
  await filter.fill('ca fe');
  await expect(pane).toContainText('No message matches');
  await pane.getByRole('button', { name: 'Only messages to the client' }).click();
  await expect(rows).toHaveText([/binaryca fe/]);

  await pane.getByRole('button', { name: 'Filter by a regex' }).click();
  await filter.fill('(tea');
  await expect(pane).toContainText('missing closing )');
  await filter.fill('tea [12]0+$');
  await expect(pane).toContainText('2 of 3,003 messages');
  await expect(rows.last()).toHaveAttribute('aria-selected', 'true');
  client.close();
});

test('the editor keeps every line end that was not edited', async ({ launchApp }) => {
  const { app, client, origin } = await openSocket(launchApp, '/stomp');
  client.send('a\r\nb\r\nc\r\nd\re\nf');
  const pane = await read(app, '/stomp', 'Messages');
  await pane.getByRole('option').click();
  await pane.getByRole('button', { name: 'Edit and send' }).click();

  const edited = once(origin, 'message');
  const editor = pane.getByRole('textbox', { name: 'Message text' });
  const keys = [
    'ControlOrMeta+Home',
    'End',
    '1',
    'Enter',
    '2',
    'ArrowRight',
    '3',
    'End',
    'Delete',
    'ControlOrMeta+Enter',
  ];
  for (const key of keys) await editor.press(key);
  expect(`${(await edited)[0]}`).toBe('a1\r\n2\r\n3bc\r\nd\re\nf');
  client.close();
});

test('compressed events and JSON lines are listed one by one while their streams stay open', async ({ app }) => {
  const [events, lines] = [heldRoute(), heldRoute()];
  const url = await serve({ '/events': events.route, '/lines': lines.route });
  const clients = ['events', 'lines'].map((path) => app.curl([`${url}/${path}`]));
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH });
  gzip.pipe(
    (await events.response).writeHead(200, { 'Content-Type': 'text/event-stream', 'Content-Encoding': 'gzip' }),
  );
  gzip.write(': connected\n\n');

  const pane = await read(app, '/events');
  const rows = pane.getByRole('option');
  await expect(rows).toHaveText([/^1\+[\d.]+ m?s\(comment\)connected/]);
  gzip.write('event: price\nid: 7\ndata: {"tea":3}\n\n');
  await expect(rows).toContainText(['connected', 'price{"tea":3}']);
  await rows.last().click();
  await expectPairs(pane, 'Event fields', ['id=7']);
  await expect(linesOf(pane)).toHaveText(['{', '"tea": 3', '}']);
  await review(app, 'event-stream');

  const ndjson = (await lines.response).writeHead(200, { 'Content-Type': 'application/x-ndjson' });
  ndjson.write('{"n":1}\n{"n":');
  await read(app, '/lines');
  await expect(rows).toContainText(['{"n":1}']);
  await expect(rows).toHaveCount(1);
  ndjson.write(`2}\n${Array.from({ length: 5000 }, (_, n) => `{"n":${n + 3}}\n`).join('')}`);
  await expect(rows.last()).toContainText('{"n":5002}');
  gzip.end();
  ndjson.end();
  await Promise.all(clients);
});

async function startOrders(proxyPort) {
  const root = new protobuf.Root().loadSync(shopProto, { keepCase: true });
  const [query, order] = ['Query', 'Order'].map((name) => root.lookupType(name));
  const method = (name, responseStream) => ({
    path: `/shop.Orders/${name}`,
    requestStream: false,
    responseStream,
    requestSerialize: (value) => Buffer.from(query.encode(value).finish()),
    requestDeserialize: (bytes) => query.decode(bytes),
    responseSerialize: (value) => Buffer.from(order.encode(value).finish()),
    responseDeserialize: (bytes) => order.decode(bytes),
  });
  const service = { Get: method('Get', false), Watch: method('Watch', true) };
  const server = new grpc.Server();
  const watching = heldRoute();
  server.addService(service, { Get: (_, answer) => answer({ code: 5, details: 'no thé' }), Watch: watching.route });
  const port = await new Promise((resolve) =>
    server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  const client = new (grpc.makeGenericClientConstructor(service, 'Orders'))(
    `127.0.0.1:${proxyPort}`,
    grpc.credentials.createInsecure(),
    {
      'grpc.enable_http_proxy': 0,
      'grpc.http_connect_target': `dns:127.0.0.1:${port}`,
      'grpc.default_authority': `127.0.0.1:${port}`,
      'grpc.default_compression_algorithm': grpc.compressionAlgorithms.gzip,
    },
  );
  onCleanUp(() => server.forceShutdown());
  onCleanUp(() => client.close());
  return { client, watching: watching.response };
}

test("gRPC messages are decoded with no schema, then with the user's .proto file, which is remembered", async ({
  app,
}) => {
  const { client, watching } = await startOrders(app.port);
  const ended = once(client.Watch({ customer_name: 'Zoë' }).resume(), 'end');
  const stream = await watching;
  stream.write({ order_id: 41, item: 'tea' });

  const pane = await read(app, '/Watch', 'Request');
  const rows = pane.getByRole('option');
  await expect(rows).toContainText(['gzip1: "Zoë"']);
  await tab(pane, 'Response').click();
  await expect(rows).toContainText(['1: 41 2: "tea"']);
  stream.write({ order_id: 42, item: 'cake', state: 1 });
  stream.end();
  await ended;
  await expect(pane).toContainText('gRPC status 0 OK');

  await app.answerOpenDialog(tempFile('bad.proto', 'message {'));
  await runFromPalette(app, 'Add .proto files');
  await expect(app.page.getByRole('alert')).toContainText(/bad\.proto: .*line 1/i);
  await app.page.getByRole('button', { name: 'Dismiss' }).click();
  await app.answerOpenDialog(shopProto);
  await runFromPalette(app, 'Add .proto files');
  await expect(rows).toContainText(['order_id: 41', 'order_id: 42 item: "cake" state: PAID']);
  await rows.last().click();
  await expect(linesOf(pane)).toContainText(['order_id: 42', 'state: PAID']);
  await review(app, 'grpc');

  await new Promise((resolve) => client.Get({}, resolve));
  await read(app, '/Get');
  await expect(pane.getByRole('alert')).toHaveText('gRPC status 5 NOT_FOUND: no thé');

  await app.restart();
  const again = await read(app, '/Watch', 'Request');
  await expect(again.getByRole('option')).toContainText(['customer_name: "Zoë"']);
  await again.getByRole('button', { name: 'Decode with a .proto file' }).click();
  await app.page.getByRole('menuitem', { name: 'Manage .proto files' }).click();
  await expect(app.page.getByRole('dialog')).toContainText(shopProto);
  await review(app, 'proto-files');
});

test('gRPC-Web as text gives its status from its last frame, and a bad message as bytes', async ({ app }) => {
  const frames = [
    grpcFrame([0x08, 7]),
    grpcFrame([0xff, 0, 1]),
    grpcFrame('grpc-status: 7\r\ngrpc-message: no%20entry\r\n', 0x80),
  ];
  const text = frames.map((frame) => frame.toString('base64')).join('');
  const url = await serve({ '/shop.Orders/Watch': [{ 'Content-Type': 'application/grpc-web-text' }, text] });
  await app.curl([`${url}/shop.Orders/Watch`]);
  const pane = await read(app, '/Watch');
  await expect(pane.getByRole('option')).toContainText(['1: 7', 'ff 00 01', 'trailers']);
  await expect(pane.getByRole('alert')).toHaveText('gRPC status 7 PERMISSION_DENIED: no entry');
  await pane.getByRole('option').nth(1).click();
  await expect(linesOf(region(pane, 'Message 2'))).toContainText(['00000000  ff 00 01']);
});
