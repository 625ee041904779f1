// The two one-click set-ups, on a test host: there the browser's own requests reach nothing, and Go gets an origin
// that is not loopback, for which it would leave the proxy out.
import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { leafKeyPin, openAuthority } from '../../src-main/certs/authority.ts';
import { launchBrowser } from '../../src-main/devices/browser-launch.ts';
import { terminalEnvironment } from '../../src-main/devices/terminal-environment.ts';
import { buildGo } from '../support/go.ts';
import { canMakeHosts } from '../support/network-hosts.ts';
import { type Program, succeeded } from '../support/programs.ts';
import { listExchanges } from '../support/roundtrip.ts';
import { browserWrapper } from './testing/browser-wrapper.ts';
import { type HomeNetwork, homeNetwork, SHOP } from './testing/home-network.ts';

describe.runIf(canMakeHosts)('on a test host, which takes Linux and root', () => {
  let network: HomeNetwork;
  let proxy: Awaited<ReturnType<HomeNetwork['capture']>>;
  let proxyUrl: string;
  let localShop: Program;
  beforeAll(async () => {
    network = await homeNetwork();
    localShop = await network.startLocalShop();
    proxy = await network.capture();
    proxyUrl = `http://127.0.0.1:${proxy.port}`;
  });
  const recorded = async (start) => (await listExchanges(proxy.file)).filter(({ url }) => url.startsWith(start));

  test.each([
    [`https://${SHOP}`, 'h2', 'HTTP/2', () => network.shop],
    ['https://localhost:8443', 'http/1.1', 'HTTP/1.1', () => localShop],
  ])('the launched Chromium loads %s over %s, with WebSocket and EventSource', async (site, alpn, version, server) => {
    const { executable, quit, args } = browserWrapper(network.computer.prefix, `${site}/page`, ['--headless']);
    const keyPin = leafKeyPin(await openAuthority(proxy.dataDir));
    await launchBrowser({ name: 'Chromium', executable }, { proxyUrl, keyPin });
    const [, report] = await server().waitFor(/GET \/report\?(.*)\n/);
    expect(report).toBe(`60&${alpn}&echo-ping&tick`);

    const pictures = async () =>
      (await recorded(`${site}/picture/`)).map((each) => `${each.httpVersion} ${each.status}`);
    await expect.poll(pictures).toEqual(Array(60).fill(`${version} 200`));
    expect((await recorded('')).filter(({ url }) => url.endsWith(`${new URL(site).host}/socket`))).toMatchObject([
      { status: 101 },
    ]);

    const profile = args()[0].replace('--user-data-dir=', '');
    expect(existsSync(profile)).toBe(true);
    quit();
    await expect.poll(() => existsSync(profile)).toBe(false);
  });

  const node = (code) => `node -e '${code}' "$1"`;
  const printer = '(response) => response.pipe(process.stdout)';
  describe.each(['http', 'https'])('the terminal environment sends %s through the proxy', (scheme) => {
    test.each([
      ['curl', 'curl -q -sS "$1"'],
      ['node-fetch', node('fetch(process.argv[1]).then((response) => response.text()).then(console.log)')],
      ['node-get', node(`require("${scheme}").get(process.argv[1], ${printer})`)],
      ['python', `python3 -c 'import sys, urllib.request as u; print(u.urlopen(sys.argv[1]).read().decode())' "$1"`],
      ['go', '"$2" "$1"'],
      ['shop.git', 'git ls-remote "$1"'],
    ])('from %s', async (name, command) => {
      const trusted = [readFileSync(await proxy.caFile(), 'utf8')];
      const lines = terminalEnvironment('posix', { dataDir: proxy.dataDir, proxyUrl, trusted });
      const url = `${scheme}://${SHOP}/${name}`;
      const go = await buildGo('e2e/peers/testing/fetch-url.go');
      const { stdout } = await succeeded(network.computer.run('sh', ['-c', lines + command, 'sh', url, go]));
      expect(stdout).toContain(name === 'shop.git' ? 'refs/heads/main' : `shop /${name}`);
      await expect.poll(async () => (await recorded(url))[0]?.status).toBe(200);
    });
  });
});
