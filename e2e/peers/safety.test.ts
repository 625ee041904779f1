// One test or more for each promise of docs/security.md that does not concern the window.
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createTestAuthority } from '../../src-main/http/testing/test-certificates.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { canMakeHosts } from '../support/network-hosts.ts';
import { curl, type Program, succeeded } from '../support/programs.ts';
import { listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';
import { COMPUTER, type HomeNetwork, homeNetwork, PHONE, SHOP } from './testing/home-network.ts';

const STATUS = ['-w', ' %{http_code}'];

async function serve(create, options = {}) {
  const seen = { connections: 0, requests: [] };
  const server = create(options, (request, response) => {
    seen.requests.push(request.url);
    response.end('captured-secret');
  }).on('connection', () => seen.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(seen, { port: server.address().port });
}

test('the port gives away no captured data and no key, and takes no orders', async () => {
  const [origin, proxy] = await Promise.all([serve(createServer), startCapture()]);
  await succeeded(curl(['--proxy', proxy.proxyUrl, `http://127.0.0.1:${origin.port}/`]));
  const get = async (path, ...more) => (await curl([...STATUS, '--path-as-is', ...more, proxy.proxyUrl + path])).stdout;
  for (const path of ['/ca.json', '/setup/ca.json', '/setup/ca.key', '/setup/../ca.json', proxy.file, '/api', '/1']) {
    expect(await get(path)).toMatch(/no such page.* 404$/s);
  }
  expect(await get('/setup', '--data', 'allow=all')).toMatch(/ 405$/);
  const { key, leafKey } = JSON.parse(readFileSync(join(proxy.dataDir, 'ca.json'), 'utf8'));
  for (const path of ['/', '/setup/browser', '/setup/ca.pem', '/setup/ca.crt', '/setup/ca.mobileconfig']) {
    const text = await get(path);
    expect(text).toMatch(/ 200$/);
    for (const secret of ['captured-secret', 'PRIVATE KEY', key.split('\n')[2], leafKey.split('\n')[2]]) {
      expect(text).not.toContain(secret);
    }
  }
});

test.skipIf(process.platform === 'win32')('the CA key and the captures are for their owner alone', async () => {
  const dataDir = join(tempDir(), 'new');
  const proxy = await startCapture(['--data-dir', dataDir]);
  const inside = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const paths = [dataDir, ...inside(dataDir), ...inside(dirname(proxy.file))];
  expect(paths).toEqual(expect.arrayContaining([join(dataDir, 'ca.json'), proxy.file, `${proxy.file}-wal`]));
  expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([]);
});

test.each([
  ['from an unknown CA', false, {}],
  ['that has expired', true, { notAfter: new Date(Date.now() - 86_400_000) }],
  ['for another name', true, { names: ['other.test'] }],
])('an origin with a certificate %s gets no request', async (_, known, leaf) => {
  const authority = await createTestAuthority();
  const origin = await serve(createTlsServer, await authority.issue(leaf));
  const proxy = await startCapture(known ? ['--upstream-ca', tempFile('ca.pem', authority.cert)] : []);
  const args = ['--proxy', proxy.proxyUrl, '--cacert', await proxy.caFile(), `https://localhost:${origin.port}/`];
  expect((await curl([...STATUS, ...args])).stdout).toMatch(/origin: TLS handshake: .* 502$/s);
  expect(origin.requests).toEqual([]);
});

test('importing, listing, showing and exporting send nothing', async () => {
  const origin = await serve(createServer);
  const url = `http://127.0.0.1:${origin.port}`;
  const file = tempFile('imported.rtcap');
  await succeeded(roundtrip(['import', tempFile('requests.txt', `curl ${url}/imported -d a=1\n`), '--out', file]));
  const [{ id }] = await listExchanges(file);
  await succeeded(roundtrip(['show', file, `${id}`]));
  await succeeded(roundtrip(['export', file, '--format', 'har']));
  await (await startCapture(['--out', file])).stop();
  await succeeded(curl([`${url}/last`]));
  expect(origin).toMatchObject({ connections: 1, requests: ['/last'] });
});

describe.runIf(canMakeHosts)('with a phone on a test network, which takes Linux and root', () => {
  let network: HomeNetwork;
  let localShop: Program;
  beforeAll(async () => {
    network = await homeNetwork();
    localShop = await network.startLocalShop();
  });
  const open = (...flags) => network.capture(['--host', '0.0.0.0', ...flags]);
  const ways = { proxy: ['http'], CONNECT: ['http', '--proxytunnel'], SOCKS5: ['socks5h'] };
  const fromPhone = ({ port }, [scheme, ...more], ...args) =>
    network.phone.curl([...STATUS, '--proxy', `${scheme}://${COMPUTER}:${port}`, ...more, ...args]);

  /** What a server got with this in its path. A last request shows that its output has caught up. */
  async function reached(server, address, word) {
    await network.computer.curl([`http://${address}/after-${word}`]);
    await server.waitFor(new RegExp(`/after-${word}\n`));
    return server.stdout.split('\n').filter((line) => line.includes(`/${word}`));
  }

  test('the port is on loopback until it is opened, whoever is allowed', async () => {
    const proxy = await network.capture(['--allow', PHONE]);
    expect(proxy.stderr).toContain('listening on 127.0.0.1:');
    expect((await network.phone.curl([`http://${COMPUTER}:${proxy.port}/setup`])).status).toBe(7);
  });

  test('a device that is not allowed reaches nothing, in any way', async () => {
    const proxy = await open('--allow', '192.0.2.128/25', '--allow-loopback', '--reverse', `http://${SHOP}`);
    for (const way of Object.values(ways)) {
      expect((await fromPhone(proxy, way, `http://${SHOP}/denied`)).stdout).not.toMatch(/ 200$/);
    }
    for (const path of ['/denied', '/setup/ca.pem']) {
      expect((await network.phone.curl(['--fail', `http://${COMPUTER}:${proxy.port}${path}`])).status).not.toBe(0);
    }
    expect(await reached(network.shop, SHOP, 'denied')).toEqual([]);
    await proxy.waitFor(new RegExp(`--allow ${PHONE}`));
  });

  test('an allowed device reaches origins, but not the loopback services, under any of their names', async () => {
    const proxy = await open('--allow', '192.0.2.0/24');
    for (const way of Object.values(ways)) {
      expect((await fromPhone(proxy, way, `http://${SHOP}/allowed`)).stdout).toBe('shop /allowed 200');
      for (const host of ['127.0.0.1', 'localhost', 'LOCALHOST.', '0.0.0.0', '[::ffff:127.0.0.1]']) {
        expect((await fromPhone(proxy, way, `http://${host}/guarded`)).stdout, host).not.toMatch(/ 200$/);
      }
      expect((await fromPhone(proxy, way, '-k', 'https://localhost/guarded')).stdout).not.toMatch(/ 200$/);
    }
    for (const host of ['127.1', '2130706433', '0x7f.1']) {
      const { stdout } = await fromPhone(
        proxy,
        ways.proxy,
        '--request-target',
        `http://${host}/guarded`,
        `http://${SHOP}/`,
      );
      expect(stdout, host).not.toMatch(/ 200$/);
    }
    expect((await fromPhone(proxy, ways.proxy, 'http://localhost/guarded')).stdout).toMatch(/loopback.* 403$/s);
    expect(await reached(localShop, '127.0.0.1', 'guarded')).toEqual([]);
  });

  test.each(['--exclude', '--pass-through'])('%s does not open the loopback services', async (flag) => {
    const proxy = await open('--allow', PHONE, flag, '*');
    for (const way of Object.values(ways)) {
      for (const scheme of ['http', 'https']) await fromPhone(proxy, way, '-k', `${scheme}://localhost/hidden${flag}`);
    }
    expect(await reached(localShop, '127.0.0.1', `hidden${flag}`)).toEqual([]);
  });

  test('--allow-loopback opens them', async () => {
    const proxy = await open('--allow', PHONE, '--allow-loopback');
    expect((await fromPhone(proxy, ways.proxy, 'http://localhost/open')).stdout).toBe('shop /open 200');
  });

  test('a reverse target opens that one service and no other', async () => {
    const proxy = await open('--allow', PHONE, '--reverse', 'http://127.0.0.1');
    expect((await network.phone.curl([`http://${COMPUTER}:${proxy.port}/named`])).stdout).toBe('shop /named');
    expect((await fromPhone(proxy, ways.proxy, '-k', 'https://127.0.0.1:8443/unnamed')).stdout).not.toMatch(/ 200$/);
    expect(await reached(localShop, '127.0.0.1', 'unnamed')).toEqual([]);
  });

  test('a request that would loop back into the port is refused, under each of its addresses', async () => {
    const proxy = await open('--allow', PHONE, '--allow-loopback');
    for (const host of [COMPUTER, '198.51.100.1', '127.0.0.1', '127.0.0.9', 'localhost', '0.0.0.0']) {
      expect((await fromPhone(proxy, ways.proxy, `http://${host}:${proxy.port}/again`)).stdout, host).toMatch(/ 508$/);
    }
  });

  test.each(['--reverse', '--upstream-proxy'])('%s that names the port itself is refused as a loop', async (flag) => {
    const proxy = await open('--port', '8899', flag, 'http://localhost:8899');
    const args = flag === '--reverse' ? ['http://127.0.0.1:8899/'] : ['--proxy', '127.0.0.1:8899', `http://${SHOP}/`];
    const { stdout } = await network.computer.curl([...STATUS, ...args]);
    await proxy.stop();
    expect(stdout).toMatch(/ 508$/);
  });
});
