import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { beforeAll, describe, expect, test } from 'vitest';
import { root } from '../../build/checkout.js';
import { launchChromium } from '../support/chromium.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { type Nginx, startNginx } from '../support/nginx.ts';
import { curl, runProgram, succeeded } from '../support/programs.ts';
import { type RunningCapture, roundtrip, startCapture } from '../support/roundtrip.ts';

describe('roundtrip ca', () => {
  test('processes that start at once on a new data folder agree on one CA', async () => {
    const dataDir = join(tempDir(), 'new');
    const run = () => succeeded(roundtrip(['ca', '--data-dir', dataDir]));
    const printed = [...(await Promise.all([run(), run(), run(), run()])), await run()].map(({ stdout }) => stdout);
    expect(new Set(printed).size).toBe(1);
    expect(printed[0]).toBe(new X509Certificate(printed[0]).toString());
  });

  test.each([['ca'], ['capture', '--port', '0']])('%s reports a damaged CA and leaves it', async (...command) => {
    const dataDir = tempDir();
    writeFileSync(join(dataDir, 'ca.json'), '{"version":1,"cert');
    const result = await roundtrip([...command, '--data-dir', dataDir]);
    expect(result).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/cannot read the CA in .*ca\.json/),
    });
    expect(readFileSync(join(dataDir, 'ca.json'), 'utf8')).toBe('{"version":1,"cert');
  });
});

describe('with the proxy running', () => {
  let origin: Nginx;
  let proxy: RunningCapture;
  let caFile: string;
  beforeAll(async () => {
    origin = await startNginx({ files: { 'hello.txt': 'hello' } });
    proxy = await startCapture(['--upstream-ca', origin.caFile]);
    caFile = await proxy.caFile();
  });

  const longName = `${'a'.repeat(60)}.${'b'.repeat(60)}.localhost`;
  test.each([
    ['a name', ['-servername', 'localhost', '-verify_hostname', 'localhost']],
    ['a long name', ['-servername', longName, '-verify_hostname', longName]],
    ['an address, with no SNI', ['-noservername', '-verify_ip', '127.0.0.1']],
    ['TLS 1.2', ['-noservername', '-tls1_2']],
    ['a clock a day behind', ['-noservername', '-attime', String(Math.round(Date.now() / 1000) - 86_400)]],
  ])('openssl accepts the chain under its strictest checks: %s', async (_, args) => {
    const { stdout } = await succeeded(
      runProgram('openssl', [
        ...['s_client', '-proxy', `127.0.0.1:${proxy.port}`, '-connect', `127.0.0.1:${origin.tlsPort}`],
        ...['-CAfile', caFile, '-x509_strict', '-purpose', 'sslserver', '-auth_level', '3', '-verify_return_error'],
        ...args,
      ]),
    );
    expect(stdout).toMatch(/issuer=O ?= ?Roundtrip.*Verify return code: 0 \(ok\)/s);
  });

  test('curl trusts the chain with the CA, and not without it', async () => {
    const args = ['--proxy', proxy.proxyUrl, `${origin.tlsUrl}/hello.txt`];
    expect((await curl(['--cacert', caFile, ...args])).stdout).toBe('hello');
    expect((await curl(['--cacert', origin.caFile, ...args])).status).toBe(60);
  });

  test('Python trusts the chain with the strict checks that 3.13 turns on', async () => {
    const script = `import ssl, sys, urllib.request
context = ssl.create_default_context(cafile=sys.argv[1])
context.verify_flags |= ssl.VERIFY_X509_STRICT
print(urllib.request.urlopen(sys.argv[2], context=context).read().decode())`;
    const args = ['-c', script, caFile, `${origin.tlsUrl}/hello.txt`];
    expect((await succeeded(runProgram('python3', args, { env: { https_proxy: proxy.proxyUrl } }))).stdout).toBe(
      'hello\n',
    );
  });

  test('the port serves the CA in forms that openssl and a property-list reader accept', async () => {
    const { raw } = new X509Certificate(readFileSync(caFile));
    const download = async (name) =>
      tempFile(name, (await curl(['--fail', `${proxy.proxyUrl}/setup/${name}`])).stdoutBytes);
    for (const [name, form] of Object.entries({ 'ca.pem': 'PEM', 'ca.crt': 'DER' })) {
      const args = ['x509', '-in', await download(name), '-inform', form, '-outform', 'DER'];
      expect((await runProgram('openssl', args)).stdoutBytes).toEqual(raw);
    }
    const script = `import plistlib, sys, uuid
profile = plistlib.load(open(sys.argv[1], 'rb'))
[root] = profile['PayloadContent']
print(profile['PayloadType'], root['PayloadType'], uuid.UUID(root['PayloadUUID']).version, root['PayloadContent'].hex())`;
    const { stdout } = await succeeded(runProgram('python3', ['-c', script, await download('ca.mobileconfig')]));
    expect(stdout).toBe(`Configuration com.apple.security.root 4 ${raw.toString('hex')}\n`);
  });

  test.each([
    [false, false, 'does not trust the CA yet'],
    [true, false, 'This device trusts the CA'],
    [false, true, 'does not trust the CA yet'],
    [true, true, 'This device trusts the CA'],
  ])('the page tells Chromium where it stands (CA installed: %s, proxy set: %s)', async (trusts, proxied, verdict) => {
    const browser = await launchChromium({
      caFiles: trusts ? [caFile] : [],
      proxyUrl: proxied ? proxy.proxyUrl : undefined,
    });
    try {
      const page = await browser.newPage();
      await page.goto(`${proxy.proxyUrl}/setup`);
      expect(await page.locator('#trust.yes, #trust.no').textContent()).toContain(verdict);
    } finally {
      await browser.close();
    }
  });

  test('the page fits a phone, and axe finds no fault in it', async () => {
    const browser = await launchChromium();
    try {
      for (const [colorScheme, userAgent] of Object.entries({ light: 'iPhone', dark: 'Android' })) {
        const context = await browser.newContext({ colorScheme, userAgent, viewport: { width: 360, height: 780 } });
        const page = await context.newPage();
        await page.goto(`${proxy.proxyUrl}/setup`);
        await page.locator('#trust.no').waitFor();
        await page.screenshot({
          path: join(root, '.cache', 'screenshots', `setup-page-${colorScheme}.png`),
          fullPage: true,
        });
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
        expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
      }
    } finally {
      await browser.close();
    }
  });
});
