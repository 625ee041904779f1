import { randomBytes } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { tempFile } from '../support/cleanup.ts';
import { curl, succeeded } from '../support/programs.ts';
import { listExchanges, roundtrip, spawnRoundtrip, startCapture } from '../support/roundtrip.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const ZIPPED = gzipSync('out of stock');
const BINARY = randomBytes(3_000_000);
const ANSWERS = {
  '/zipped': Buffer.concat([
    latin1(
      'HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 503 Busy\r\ncontent-ENCODING:  gzip\r\nTransfer-Encoding: chunked\r\n\r\n',
    ),
    latin1(`${ZIPPED.length.toString(16)};x=1\r\n`),
    ZIPPED,
    latin1('\r\n0\r\nX-Sum: 7\r\n\r\n'),
  ]),
  '/binary': Buffer.concat([latin1(`HTTP/1.1 200 OK\r\nContent-Length: ${BINARY.length}\r\n\r\n`), BINARY]),
  '/escapes': latin1(
    `HTTP/1.1 200 \x1b[31m\r\nContent-Type: a/\x9b\x1b]0;\r\n\r\n${'text '.repeat(50)}\x1b[2J\r\xc2\x9b\xe2\x80\xae`,
  ),
  '/silent': latin1(''),
};

const origin = createServer((socket) => {
  socket.on('error', () => {});
  socket.once('data', (request) => socket.end(ANSWERS[request.toString().split(' ')[1]]));
});
let file = '';
let base = '';

beforeAll(async () => {
  await new Promise((resolve) => origin.listen(0, '127.0.0.1', resolve));
  base = `http://127.0.0.1:${origin.address().port}`;
  const capture = await startCapture(['--quiet']);
  file = capture.file;
  for (const path of Object.keys(ANSWERS)) await curl(['-x', capture.proxyUrl, '-H', 'x-TRACE: 1', base + path]);
  await capture.stop();
});
afterAll(() => origin.close());

describe('roundtrip list', () => {
  it('prints JSON Lines, oldest first', async () => {
    expect(await listExchanges(file)).toMatchObject([
      {
        id: 1,
        sessionId: 1,
        parentId: null,
        method: 'GET',
        url: `${base}/zipped`,
        status: 503,
        httpVersion: 'HTTP/1.1',
        error: null,
        errorCode: null,
        requestTrailers: [],
        responseTrailers: [['X-Sum', '7']],
      },
      { id: 2, responseSize: BINARY.length },
      { id: 3 },
      { id: 4, error: expect.stringMatching(/^origin: response head: /), errorCode: 'closed' },
    ]);
  });

  it('prints a table of what a filter matches', async () => {
    const filter = '-path:/health host:127.* status:5xx header:x-trace body:"Out of stock" has:trailers duration<1h';
    const { stdout } = await succeeded(roundtrip(['list', file, '--filter', filter]));
    expect(stdout).toMatch(
      /^ +ID +TIME +STATUS +METHOD +TOOK +SIZE +URL\n +1 +[\d:]+ +503 +GET .* http:\S+\/zipped\n$/,
    );
  });

  it('points at the fault in a filter', async () => {
    const { status, stdout, stderr } = await roundtrip(['list', file, '--filter', 'a status:teapot']);
    expect([status, stdout, stderr.split('\n').slice(1)]).toEqual([
      2,
      '',
      ['  a status:teapot', '           ^^^^^^', ''],
    ]);
  });

  it('refuses a file that is not a capture, and leaves it as it is', async () => {
    const other = tempFile('notes.rtcap', 'my notes');
    for (const args of [
      ['list', other],
      ['show', other, '1'],
      ['capture', '--port', '0', '--out', other],
    ]) {
      expect(await roundtrip(args)).toMatchObject({
        status: 1,
        stdout: '',
        stderr: `roundtrip: ${other} is not a Roundtrip capture\n`,
      });
    }
    expect([readFileSync(other, 'utf8'), readdirSync(dirname(other))]).toEqual(['my notes', ['notes.rtcap']]);
  });

  it('reads from a read-only folder, and makes no file there', async () => {
    chmodSync(dirname(file), 0o500);
    const listed = await listExchanges(file).finally(() => chmodSync(dirname(file), 0o700));
    expect([listed.length, readdirSync(dirname(file))]).toEqual([4, ['test.rtcap']]);
  });
});

describe('roundtrip show', () => {
  const show = (...args) => succeeded(roundtrip(['show', file, ...args]));

  it('prints the exchange with its decoded body and trailers', async () => {
    expect((await show('1')).stdout).toMatch(
      /GET http:.*x-TRACE: 1.*103 Early Hints.*503 Busy.*out of stock.*Trailers.*X-Sum: 7/s,
    );
    expect((await show('2')).stdout).toContain('of binary data');
  });

  it('prints the exact bytes, or the decoded body', async () => {
    expect((await show('1', '--wire', 'response')).stdoutBytes).toEqual(ANSWERS['/zipped']);
    expect((await show('1', '--wire', 'request')).stdout).toMatch(/^GET http:\S+ HTTP\/1.1\r\n.*x-TRACE: 1\r\n\r\n$/s);
    expect((await show('1', '--body', 'response')).stdout).toBe('out of stock');
    expect((await show('2', '--body', 'response')).stdoutBytes.equals(BINARY)).toBe(true);
  });

  it('lets no captured control character reach the terminal', async () => {
    const { stdout } = await show('3');
    expect(stdout).toContain('text \\x1b[2J\\x0d\\x9b\\u202e');
    expect(stdout + (await roundtrip(['list', file, '--json'])).stdout).not.toMatch(/(?!\n)\p{Cc}|\u202e/u);
  });

  it('ends quietly when its reader has had enough', async () => {
    const program = spawnRoundtrip(['show', file, '2', '--body', 'response']);
    program.child.stdout.once('data', () => program.child.stdout.destroy());
    expect(await program.exited).toMatchObject({ status: 0, stderr: '' });
  });

  it.each([
    [['9'], 1, /has no exchange 9/],
    [['x'], 2, /whole number/],
    [['1', '--wire', 'both'], 2, /request, response/],
    [['1', '--wire', 'request', '--body', 'request'], 2, /cannot be used with/],
  ])('refuses %j', async (args, status, message) => {
    expect(await roundtrip(['show', file, ...args])).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
