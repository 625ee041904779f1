import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connectPeer, listening, scriptedServer } from '../../src-main/http/raw/testing/scripted-peer.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { curl, runProgram } from '../support/programs.ts';
import { listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';

const FIDELITY = join(import.meta.dirname, '../../../shared/fidelity/run.mjs');

async function helloUrl() {
  return `http://127.0.0.1:${await listening(createServer((_, response) => response.end('hello')))}/`;
}

test.skipIf(!existsSync(FIDELITY))('the fidelity cases in ../shared all pass', async () => {
  const capture = await startCapture(['--quiet']);
  expect((await runProgram('node', [FIDELITY, String(capture.port)])).stdout).toMatch(/^fidelity (\d+)\/\1$/m);
});

test.each(['SIGINT', 'SIGTERM'])('%s saves what has ended and what is open, and exits 0', async (signal) => {
  const capture = await startCapture(['--quiet']);
  const origin = await scriptedServer();
  await curl(['-x', capture.proxyUrl, await helloUrl()]);
  const client = connectPeer(capture.port).send(`GET http://${origin.authority}/ HTTP/1.1\r\n\r\n`);
  (await origin.next()).send('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf');
  await client.through('half');
  expect(await capture.stop(signal)).toMatchObject({ status: 0, stdout: '' });
  expect(await listExchanges(capture.file)).toMatchObject([
    { status: 200, error: null },
    { status: 200, errorCode: 'interrupted', responseSize: 4 },
  ]);
});

test('each exchange is printed as it ends, as a row or as JSON', async () => {
  const url = await helloUrl();
  const [rows, json] = await Promise.all([startCapture(), startCapture(['--json'])]);
  for (const { proxyUrl } of [rows, json]) await curl(['-x', proxyUrl, url]);
  await rows.waitFor(new RegExp(`200 +GET .* ${url}\n`));
  expect(JSON.parse((await json.waitFor(/^\{.*\n/))[0])).toMatchObject({ id: 1, method: 'GET', url, status: 200 });
});

test('traffic goes on when the reader of its output has gone', async () => {
  const url = await helloUrl();
  const capture = await startCapture();
  capture.child.stdout.destroy();
  for (let sent = 0; sent < 5; sent++) expect((await curl(['-x', capture.proxyUrl, url])).stdout).toBe('hello');
  expect((await capture.stop()).status).toBe(0);
  expect(await listExchanges(capture.file)).toHaveLength(5);
});

test('a taken port is named, with a way out', async () => {
  const { port } = await scriptedServer();
  expect(await roundtrip(['capture', '--port', String(port), '--data-dir', tempDir()])).toMatchObject({
    status: 1,
    stderr: `roundtrip: cannot listen on 127.0.0.1:${port}: another program is already using this port; pick another with --port\n`,
  });
});

test('a file that is not a capture is refused and left untouched', async () => {
  const file = tempFile('notes.txt', 'my notes');
  const { status, stderr } = await roundtrip(['capture', '--port', '0', '--out', file]);
  expect([status, stderr, readFileSync(file, 'utf8')]).toEqual([1, expect.stringContaining('not a'), 'my notes']);
});

test.each([['--port', '70000'], ['--json', '--quiet'], ['--nope'], ['extra']])(
  '%s %s is a wrong call',
  async (...args) => {
    expect((await roundtrip(['capture', ...args])).status).toBe(2);
  },
);
