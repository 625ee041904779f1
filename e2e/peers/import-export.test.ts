import { once } from 'node:events';
import { createWriteStream, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { har as validate } from 'har-validator';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { builtCommand } from '../../build/bundle.js';
import { entry, harText, headers } from '../../src-main/formats/testing/har-entries.ts';
import { startRecordingOrigin } from '../../src-main/formats/testing/recording-origin.ts';
import { launchChromium } from '../support/chromium.ts';
import { tempFile } from '../support/cleanup.ts';
import { curl, Program, runProgram, succeeded } from '../support/programs.ts';
import { isolatedHome, listExchanges, roundtrip, spawnRoundtrip, startCapture } from '../support/roundtrip.ts';

async function imported(content: string, file = tempFile('in.rtcap')) {
  const { stderr } = await succeeded(roundtrip(['import', tempFile('source.txt', content), '--out', file]));
  return { file, stderr };
}

async function exportedHar(file: string, ...args: string[]) {
  const har = JSON.parse((await succeeded(roundtrip(['export', file, '--format', 'har', ...args]))).stdout);
  await validate(har);
  return har.log.entries;
}

it('adds HAR files, curl commands and captures to one capture, and exports what a filter picks', async () => {
  const { file } = await imported(harText([]));
  expect(await listExchanges(file)).toEqual([]);
  const { stderr } = await imported(harText([entry({ connection: '9' }), null, entry({ connection: '9' })]), file);
  expect(stderr).toBe(
    `warning: entry 2 was skipped: it is not an object\nadded 2 exchanges in 1 session to ${file}, and skipped 1\n`,
  );
  const other = await imported("curl -k http://other.test/ -d 'tea'");
  expect(other.stderr).toContain('line 1: ignored -k');
  await succeeded(roundtrip(['import', other.file, '--out', file]));

  expect(await listExchanges(file)).toMatchObject([
    { sessionId: 1 },
    { sessionId: 1 },
    { sessionId: 2, method: 'POST', status: null, error: null },
  ]);
  expect(await exportedHar(file, '--filter', 'body:tea')).toMatchObject([{ request: { url: 'http://other.test/' } }]);
});

it.each([
  ['prose', 'Dear support', 'not a HAR file, curl commands or a capture'],
  ['only broken entries', harText([{}]), 'entry 1 was skipped: it has no request'],
  ['a late refusal', `{"log":{"entries":${JSON.stringify(Array(2000).fill(entry()))},"version":"2.0"}}`, 'HAR "2.0"'],
  ['a missing file', undefined, 'no such file or directory'],
])('refuses %s, and leaves the capture as it was, or not there', async (_, content, cause) => {
  const source = tempFile('bad.har', content);
  const { file } = await imported(harText([entry()]));
  const before = await listExchanges(file);
  const fresh = tempFile('fresh.rtcap');
  for (const out of [file, fresh]) {
    expect(await roundtrip(['import', source, '--out', out])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(cause),
    });
  }
  expect([await listExchanges(file), readdirSync(dirname(fresh))]).toEqual([before, []]);
});

it('exits with 2 for a wrong call', async () => {
  const { file } = await imported(harText([]));
  const wrong = [
    ['import', file],
    ['export', file],
    ['export', file, '--format', 'xml'],
    ['export', file, '--format', 'har', '--filter', '('],
  ];
  for (const args of wrong) expect(await roundtrip(args)).toMatchObject({ status: 2, stdout: '' });
});

it.skipIf(process.platform === 'win32')('takes back an import that is interrupted', async () => {
  const { file } = await imported(harText([entry()]));
  const pipe = tempFile('slow.har');
  await succeeded(runProgram('mkfifo', [pipe]));
  const importing = spawnRoundtrip(['import', pipe, '--out', file]);
  const feed = createWriteStream(pipe).on('error', () => {});
  const text = harText(Array(100).fill(entry()));
  feed.write(text.slice(0, -100));
  await expect.poll(async () => (await listExchanges(file)).length).toBeGreaterThan(1);
  const ended = importing.stop('SIGINT');
  feed.end(text.slice(-100));
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('cancelled') });
  expect(await listExchanges(file)).toHaveLength(1);
});

it.runIf(process.platform === 'linux')('shows the progress of an import on a terminal', async () => {
  const [pipe, file] = [tempFile('slow.har'), tempFile('out.rtcap')];
  await succeeded(runProgram('mkfifo', [pipe]));
  const env = {
    ...isolatedHome(),
    NODE: process.execPath,
    COMMAND: builtCommand,
    SOURCE: pipe,
    OUT: file,
    SHELL: '/bin/sh',
  };
  const terminal = new Program('script', ['-qec', '"$NODE" "$COMMAND" import "$SOURCE" --out "$OUT"', '/dev/null'], {
    env,
  });
  const feed = createWriteStream(pipe);
  const [start, end] = harText([entry()]).split(/(?=\]\}\}$)/);
  feed.write(start);
  const blanks = ' '.repeat(4096);
  const fed = () => {
    feed.write(blanks);
    return terminal.stdout;
  };
  await expect.poll(fed).toContain('importing…');
  feed.end(end);
  expect((await succeeded(terminal.exited)).stdout).toContain('\r\x1b[Kadded 1 exchange in 1 session');
});

it('reads the file of -d @file only with --read-files, and runs nothing', async () => {
  const own = tempFile('own.txt', 'private');
  const cwd = dirname(own);
  const source = tempFile('commands.sh', 'touch made\ncurl http://shop.test/ -H "X: $(touch made)" -d @own.txt');
  const bodyAfter = async (...flags: string[]) => {
    const file = tempFile('out.rtcap');
    const { stderr } = await succeeded(roundtrip(['import', source, '--out', file, ...flags], { cwd }));
    return [(await exportedHar(file))[0].request.postData.text, stderr.includes('--read-files')];
  };
  expect([await bodyAfter(), await bodyAfter('--read-files')]).toEqual([
    [undefined, true],
    ['private', false],
  ]);
  expect(readdirSync(cwd)).toEqual(['own.txt']);
});

it('exports what went through the proxy as commands that send it again, and masks on request', async () => {
  const origin = await startRecordingOrigin();
  onTestFinished(origin.close);
  const capture = await startCapture();
  const fields = [
    'Host:',
    'Z: 1',
    'host: shop.test',
    'Content-Length: 3',
    'Authorization: Bearer s3cret-token',
    'z: 2',
  ];
  await succeeded(
    curl([
      '-x',
      capture.proxyUrl,
      `http://${origin.authority}/a?b`,
      '-d',
      'a=1',
      ...fields.flatMap((field) => ['-H', field]),
    ]),
  );
  await capture.stop();
  const first = origin.take();
  const { stdout } = await succeeded(roundtrip(['export', capture.file, '--format', 'curl']));
  await succeeded(runProgram('sh', ['-c', stdout]));
  expect(origin.take()).toEqual(first);

  const masked = await succeeded(roundtrip(['export', capture.file, '--format', 'curl', '--mask']));
  expect([masked.stdout, masked.stderr]).toEqual([
    stdout.replace('s3cret-token', 'MASKED'),
    'masked field authorization: 1\n',
  ]);
});

it('writes no command for a URL that is not HTTP', async () => {
  const { file } = await imported(harText([entry({ request: { url: 'file:///notes.txt' } })]));
  expect(await roundtrip(['export', file, '--format', 'curl'])).toMatchObject({
    stdout: '',
    stderr: 'warning: exchange 1 was skipped: "file:///notes.txt" is not an HTTP URL\n',
  });
});

it('replays an imported HTTP/2 entry without its pseudo-fields', async () => {
  const origin = await startRecordingOrigin();
  onTestFinished(origin.close);
  const fields = headers(
    [':authority', origin.authority],
    [':method', 'POST'],
    [':path', '/a'],
    [':scheme', 'http'],
    ['x-a', '1'],
    ['content-length', '99'],
  );
  const request = {
    method: 'POST',
    url: `http://${origin.authority}/a`,
    httpVersion: 'h3',
    headers: fields,
    postData: { text: 'tea' },
  };
  const { file } = await imported(harText([entry({ request })]));
  await succeeded(roundtrip(['replay', file, '1']));
  const [sent] = origin.take();
  expect(sent).toMatchObject({ line: 'POST /a HTTP/1.1', body: 'tea' });
  expect(sent.fields.map(([name]) => name.toLowerCase()).sort()).toEqual(['content-length', 'host', 'x-a']);
});

it('imports a HAR that Playwright records from Chromium', async () => {
  const server = createServer((request, response) => {
    if (request.url === '/broken') request.socket.destroy();
    else if (request.url === '/bytes')
      response.writeHead(200, { 'Content-Type': 'application/octet-stream' }).end(Buffer.from([0, 255]));
    else
      response
        .writeHead(200, { 'Content-Type': 'text/html; charset=utf-8', 'Content-Encoding': 'gzip' })
        .end(gzipSync('<p>Zoë</p>'));
  });
  new WebSocketServer({ server }).on('connection', (socket) =>
    socket.on('message', () => socket.send(Buffer.from([1, 2]))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const path = tempFile('recorded.har');
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const context = await browser.newContext({ recordHar: { path } });
  const page = await context.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const finished = page.waitForEvent('requestfinished', (request) => request.url().endsWith('/bytes'));
  await page.evaluate(async () => {
    await (await fetch('/bytes', { method: 'POST', body: new URLSearchParams({ a: 'é 1' }) })).arrayBuffer();
    await fetch('/broken').catch(() => {});
    const socket = new WebSocket(`ws://${location.host}/live`);
    socket.onopen = () => socket.send('ping');
    socket.onmessage = () => socket.close();
    await new Promise((resolve) => socket.addEventListener('close', resolve));
  });
  await finished;
  await context.close();

  const { file, stderr } = await imported(readFileSync(path, 'utf8'));
  expect([existsSync(file), stderr]).toEqual([true, expect.not.stringContaining('warning')]);
  const entries = await exportedHar(file);
  expect(entries).toHaveLength(JSON.parse(readFileSync(path, 'utf8')).log.entries.length);
  const byPath = Object.fromEntries(entries.map((each) => [new URL(each.request.url).pathname, each]));
  expect(byPath).toMatchObject({
    '/': { response: { content: { text: '<p>Zoë</p>' } } },
    '/bytes': { request: { postData: { text: 'a=%C3%A9+1' } }, response: { content: { text: 'AP8=' } } },
    '/broken': { response: { status: 0, _error: expect.stringContaining('net::ERR_') } },
    '/live': {
      _webSocketMessages: [
        { type: 'send', data: 'ping' },
        { type: 'receive', opcode: 2, data: 'AQI=' },
      ],
    },
  });
});
