import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Nginx, startNginx } from '../support/nginx.ts';
import { curl } from '../support/programs.ts';
import { listExchanges, startCapture } from '../support/roundtrip.ts';

let origin: Nginx;
beforeAll(async () => {
  origin = await startNginx({ server: 'location / { return 200 "answer to $uri"; }' });
});

const allBytesOf = (file) =>
  readdirSync(dirname(file))
    .map((name) => readFileSync(join(dirname(file), name), 'latin1'))
    .join('');

// The one origin has two names: localhost is the private one.
test.each([
  ['--exclude', 'localhost'],
  ['--include', '127.0.0.0/8'],
])('%s %s: the other host works, is not decrypted, and leaves nothing behind', async (...flags) => {
  const proxy = await startCapture(['--upstream-ca', origin.caFile, ...flags]);
  const get = async (via, ...args) => (await curl(['--proxy', `${via}://127.0.0.1:${proxy.port}`, ...args])).stdout;
  const plain = `http://localhost:${origin.port}/private`;
  // curl trusts the origin's CA alone here, so a decrypted connection would fail.
  const secure = ['--cacert', origin.caFile, `${origin.tlsUrl}/private`];
  const bySni = ['--connect-to', `::127.0.0.1:${origin.tlsPort}`, ...secure];
  for (const via of ['http', 'socks5h']) {
    expect(await get(via, plain)).toBe('answer to /private');
    expect(await get(via, ...secure)).toBe('answer to /private');
  }
  if (flags[0] === '--exclude') expect(await get('socks5', ...bySni)).toBe('answer to /private');
  expect(await get('http', '--proxytunnel', plain)).toBe('answer to /private');
  expect(await get('http', `${origin.url}/one`, plain, `${origin.url}/two`)).toMatch(/one.*private.*two/);
  expect(await get('http', '--cacert', await proxy.caFile(), `https://127.0.0.1:${origin.tlsPort}/three`)).toMatch(
    /three/,
  );
  const { stdout, stderr } = await proxy.stop();

  expect((await listExchanges(proxy.file)).map(({ url }) => new URL(url).pathname)).toEqual(['/one', '/two', '/three']);
  expect(allBytesOf(proxy.file)).toContain('answer to /three');
  expect((allBytesOf(proxy.file) + stdout + stderr).match(/.{0,40}(private|localhost:).{0,40}/g)).toBeNull();
});

test.each([
  ['--exclude', '127.0.0.0/8', 0],
  ['--include', '127.0.0.0/8', 2],
  ['--include', 'localhost', 2],
])('%s %s holds for a client that connects to the address and then says the name', async (flag, hosts, recorded) => {
  const proxy = await startCapture(['--upstream-ca', origin.caFile, flag, hosts]);
  const via = ['--proxy', proxy.proxyUrl, '--proxytunnel', '--connect-to', '::127.0.0.1:'];
  const trust = ['--cacert', recorded > 0 ? await proxy.caFile() : origin.caFile];
  const { stdout } = await curl([...via, ...trust, `${origin.tlsUrl}/a`, `http://localhost:${origin.port}/b`]);
  expect(stdout).toBe('answer to /aanswer to /b');
  await proxy.stop();
  expect(await listExchanges(proxy.file)).toHaveLength(recorded);
});

test('an excluded host that is down leaves nothing behind either', async () => {
  const proxy = await startCapture(['--exclude', 'localhost']);
  const gone = await startNginx();
  await gone.stop();
  for (const url of [`http://localhost:${gone.port}/`, gone.tlsUrl]) {
    expect((await curl(['--fail', '--proxy', proxy.proxyUrl, url])).status).not.toBe(0);
  }
  const { stdout, stderr } = await proxy.stop();
  const traces = new RegExp(`localhost|:${gone.port}\\b|:${gone.tlsPort}\\b`, 'g');
  expect((allBytesOf(proxy.file) + stdout + stderr).match(traces)).toBeNull();
});

test('--pass-through leaves TLS untouched and records the tunnel, while plain HTTP is still recorded', async () => {
  const proxy = await startCapture(['--pass-through', 'localhost']);
  const urls = [`${origin.tlsUrl}/pinned`, `http://localhost:${origin.port}/plain`];
  const { stdout } = await curl(['--proxy', proxy.proxyUrl, '--cacert', origin.caFile, ...urls]);
  expect(stdout).toBe('answer to /pinnedanswer to /plain');
  await proxy.stop();
  expect(allBytesOf(proxy.file)).toContain(`localhost:${origin.tlsPort}`);
  expect(allBytesOf(proxy.file)).toContain('answer to /plain');
  expect(allBytesOf(proxy.file)).not.toContain('/pinned');
});
