// Real mitmproxy records traffic as HAR. Its import must be that traffic, and mitmproxy must read our export.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { fromCondaForge } from '../../build/machine/conda-forge.js';
import { newerPeers } from '../../build/test-needs.js';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { curl, Program, runProgram, succeeded } from '../support/programs.ts';
import { roundtrip } from '../support/roundtrip.ts';

const mitmdump = await fromCondaForge(newerPeers.mitmproxy);

const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
/** By path: the type and the bytes of a body that goes both ways, and the coding of the response. */
const BODIES = {
  '/json': ['application/json', Buffer.from('{"tea":"Zoë 茶 🍵"}')],
  '/plain': ['text/plain', Buffer.from('Zoë and some plain words')],
  '/latin': ['text/html; charset=iso-8859-1', Buffer.from('<p>Zoë</p>', 'latin1')],
  '/wrong': ['text/plain; charset=utf-8', Buffer.from('mostly text, \xff but for a byte', 'latin1')],
  '/form': ['application/x-www-form-urlencoded', Buffer.from('a=%c3%a9+1&a=2&flag')],
  '/bytes': ['application/octet-stream', EVERY_BYTE],
  '/gzip': ['text/plain; charset=utf-8', Buffer.from('Zoë packed'), 'gzip', gzipSync],
  '/br': ['image/png', EVERY_BYTE, 'br', brotliCompressSync],
};

async function startOrigin() {
  const server = createServer((request, response) => {
    const [type, body, coding, encode] = BODIES[request.url] ?? [];
    if (!type) return request.socket.destroy();
    const fields = {
      'Content-Type': type,
      'Set-Cookie': ['a=1', 'b=2'],
      ...(coding && { 'Content-Encoding': coding }),
    };
    request.resume().on('end', () => response.writeHead(200, fields).end(encode ? encode(body) : body));
  });
  new WebSocketServer({ server }).on('connection', (socket) => socket.on('message', () => socket.send(EVERY_BYTE)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const writingHar = (file) => ['--set', `confdir=${tempDir()}`, '--set', `hardump=${file}`];

async function record(origin) {
  const file = tempFile('recorded.har');
  const args = [...writingHar(file), '--mode', `reverse:${origin}@127.0.0.1:0`];
  const proxy = new Program(mitmdump, args, { env: { PYTHONUNBUFFERED: '1' } });
  const [, address] = await proxy.waitFor(/listening at (127\.0\.0\.1:\d+)/);
  for (const [path, [type, input]] of Object.entries(BODIES)) {
    await succeeded(
      curl([`http://${address}${path}`, '-H', `Content-Type: ${type}`, '--data-binary', '@-'], { input }),
    );
  }
  await curl([`http://${address}/broken`]);
  const socket = new WebSocket(`ws://${address}/live`);
  socket.on('open', () => socket.send('Zoë')).on('message', () => socket.close());
  await once(socket, 'close');
  await proxy.waitFor(/(?:client disconnect[\s\S]*?){10}/);
  await proxy.stop();
  return file;
}

it.skipIf(!mitmdump)('imports what mitmproxy records, and exports what it reads', async () => {
  const origin = await startOrigin();
  const capture = tempFile('in.rtcap');
  const { stderr } = await succeeded(roundtrip(['import', await record(origin), '--out', capture]));
  expect(stderr).not.toContain('warning');
  const { stdout: text } = await succeeded(roundtrip(['export', capture, '--format', 'har']));
  const { entries } = JSON.parse(text).log;
  const byPath = Object.fromEntries(entries.map((each) => [new URL(each.request.url).pathname, each]));
  for (const [path, [, body]] of Object.entries(BODIES)) {
    const id = String(entries.indexOf(byPath[path]) + 1);
    for (const side of ['request', 'response']) {
      const { stdoutBytes } = await succeeded(roundtrip(['show', capture, id, '--body', side]));
      expect.soft(stdoutBytes.toString('latin1'), `${path} ${side}`).toBe(body.toString('latin1'));
    }
    expect(byPath[path].response.headers.filter(({ name }) => name === 'Set-Cookie')).toHaveLength(2);
  }
  expect(byPath['/broken'].response).toMatchObject({ status: 0, _error: expect.stringContaining('closed') });
  expect(byPath['/live']._webSocketMessages).toMatchObject([
    { type: 'send', opcode: 1, data: 'Zoë' },
    { type: 'receive', opcode: 2, data: EVERY_BYTE.toString('base64') },
  ]);

  const again = tempFile('again.har');
  await succeeded(runProgram(mitmdump, [...writingHar(again), '--no-server', '--rfile', tempFile('ours.har', text)]));
  const lines = (all) => all.map(({ request, response }) => `${request.method} ${request.url} ${response.status}`);
  expect(lines(JSON.parse(readFileSync(again, 'utf8')).log.entries)).toEqual(lines(entries));
});
