import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as http from '../../../src-main/http/index.ts';
import { checkForLeaks } from '../../../src-main/http/testing/leak-check.ts';
import { newClient, startServer } from '../../../src-main/http/testing/library-peers.ts';
import { startGo } from '../../support/go.ts';
import { startNginx } from '../../support/nginx.ts';
import { originCertificates } from '../../support/origin-certificates.ts';
import { curl, succeeded } from '../../support/programs.ts';
import { handlers, servedFolder } from './handlers.ts';
import { runGoClient, runOurClient } from './run-client.ts';

checkForLeaks();

const folder = servedFolder();
const { caFile, certFile, keyFile } = await originCertificates();
const LARGE = 'abcdefghij'.repeat(20_000);
const AGENT = { 'User-Agent': ['test'] };
const digest = (text) => createHash('sha256').update(text).digest('hex');

const CALLS = [
  { path: '/describe/a?b', header: { Cookie: ['a=1; b=2'] } },
  { path: '/describe/', method: 'POST' },
  { path: '/describe/', method: 'POST', body: LARGE },
  { path: '/describe/', method: 'PUT', body: 'hi', streamed: true, trailer: { 'X-A': ['1'] } },
  { path: '/do?read&write=a', method: 'POST', body: 'hi', header: { Expect: ['100-continue'] } },
  { path: '/do?set=Trailer:X-A&write=a&flush&set=X-A:1&late=X-B:2' },
  { path: '/do?status=103&status=204' },
  { path: '/do?write=a&flush&abort', method: 'POST' },
  { path: '/moved' },
  { path: '/files/large' },
  { path: '/files/large', method: 'HEAD' },
  { path: '/files/large', header: { Range: ['bytes=5-14'] } },
];

describe.each([
  ['HTTP/1.1', false],
  ['HTTP/2.0', true],
])('on %s', (proto, secure) => {
  let goPort = 0;
  beforeAll(async () => {
    goPort = (await startGo('e2e/peers/library/go', ['server', folder, ...(secure ? [certFile, keyFile] : [])])).port;
  });

  async function resultsOf(run, port) {
    const base = `${secure ? 'https' : 'http'}://127.0.0.1:${port}`;
    const calls = CALLS.map(({ path, header, ...call }) => ({
      method: 'GET',
      url: base + path,
      header: { ...AGENT, ...header },
      ...call,
    }));
    const text = JSON.stringify(await run({ calls }, caFile));
    // A reset may overtake the head of the response that it cuts off.
    return JSON.parse(
      text
        .replaceAll(`:${port}`, '')
        .replace(/Date=.*?GMT/g, '')
        .replaceAll(LARGE, digest(LARGE))
        .replaceAll('"failed":"body"', '"failed":"request"'),
    );
  }

  test("Go's client gets from our server what it gets from Go's", async () => {
    const { port } = await startServer(handlers(folder), { secure });
    const results = await resultsOf(runGoClient, port);
    expect(results[0]).toMatchObject({ status: 200, proto });
    expect(results).toEqual(await resultsOf(runGoClient, goPort));
  });

  test("our client gets from Go's server what Go's client gets", async () => {
    expect(await resultsOf(runOurClient, goPort)).toEqual(await resultsOf(runGoClient, goPort));
  });

  test('curl uploads a form, follows a redirect on one connection and resumes a download', async () => {
    const { url } = await startServer(handlers(folder), { secure });
    const run = async (...args) => (await succeeded(curl(['--cacert', caFile, ...args]))).stdout;
    const upload = ['-H', 'Expect: 100-continue', '-F', 'a=é', '-F', `file=@${join(folder, 'large')}`];
    expect(await run(...upload, `${url}/upload`)).toBe(`a=é\nlarge 200000 ${LARGE}\n`);
    expect(await run('-L', '-w', ' %{num_connects} %{http_version}', `${url}/tree`)).toBe(
      `/tree/ 1 ${secure ? 2 : 1.1}`,
    );
    expect(await run('-C', '199990', `${url}/files/large`)).toBe('abcdefghij');
  });

  test('our client fetches from nginx with gzip, ranges, conditions and redirects, on one connection', async () => {
    const server = 'gzip on; gzip_types *; add_header X-Connection $connection always;';
    const nginx = await startNginx({ files: { 'dir/index.html': LARGE }, server });
    const base = secure ? nginx.tlsUrl : nginx.url;
    const client = await newClient();
    const whole = await client.get(`${base}/dir`);
    expect([whole.proto, whole.uncompressed, digest(await whole.body.text())]).toEqual([proto, true, digest(LARGE)]);
    const part = await client.get(`${base}/dir/`, { header: { Range: 'bytes=1-3' } });
    expect([part.status, await part.body.text()]).toEqual([206, 'bcd']);
    const unchanged = await client.get(`${base}/dir/`, { header: { 'If-None-Match': part.header.get('ETag') } });
    const refused = await client.post(`${base}/dir/index.html`, 'a/b', 'data');
    expect([unchanged.status, refused.status, await refused.body.text()]).toEqual([
      304,
      405,
      expect.stringContaining('nginx'),
    ]);
    expect(new Set([whole, part, unchanged, refused].map(({ header }) => header.get('X-Connection'))).size).toBe(1);
    await nginx.stop();
  });
});

test("Node's fetch sends a form and reads a stream", async () => {
  const { url } = await startServer(handlers(folder));
  const body = new FormData();
  body.set('a', '1');
  body.set('file', new Blob([LARGE]), 'é.txt');
  expect(await (await fetch(`${url}/upload`, { method: 'POST', body })).text()).toBe(`a=1\né.txt 200000 ${LARGE}\n`);
  expect(await (await fetch(`${url}/do?write=a&flush&write=b`)).text()).toBe('ab');
  const response = await fetch(`${url}/moved`);
  expect([response.redirected, http.parseTime(response.headers.get('Date')), await response.text()]).toEqual([
    true,
    expect.any(Date),
    '/exact',
  ]);
});
