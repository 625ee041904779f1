import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium, expect as expectInWindow } from '@playwright/test';
import { beforeAll, describe, expect, test } from 'vitest';
import { readJson, root } from '../../build/checkout.js';
import { findElectron, sandboxArguments } from '../../build/electron/runtime.js';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { curl, listening, Program, runProgram, succeeded } from '../support/programs.ts';
import { caFileOf, isolatedHome } from '../support/roundtrip.ts';
import { startShop } from '../support/shop.ts';
import { exchangeRows } from '../support/window.ts';

const soon = expectInWindow.configure({ timeout: 60_000 });
const run = (program, ...args) => succeeded(runProgram(program, args));

describe.runIf(process.platform === 'linux')('the .deb, unpacked outside the checkout', () => {
  let installed = '';
  let deb = '';
  const file = (path) => join(installed, path);
  const executable = 'opt/Roundtrip/roundtrip-desktop';

  beforeAll(async () => {
    const output = tempDir();
    installed = tempDir();
    await run('node', join(root, 'build/package.js'), '--quick', '--out', output);
    deb = join(
      output,
      readdirSync(output).find((name) => name.endsWith('.deb')),
    );
    await run('dpkg-deb', '--extract', deb, installed);
  });

  /** With the inspect fuse off, only the window can be driven. */
  async function launch(...args) {
    const dataDir = tempDir();
    const flags = ['--remote-debugging-port=0', '--port', '0', '--data-dir', dataDir, ...args];
    const options = { cwd: tempDir(), env: isolatedHome() };
    const app = await listening(new Program(file(executable), [...sandboxArguments(), ...flags], options));
    const [, endpoint] = await app.waitFor(/DevTools listening on (\S+)\s/);
    const [context] = (await chromium.connectOverCDP(endpoint)).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await soon(page.getByRole('region', { name: 'Exchange list' })).toBeVisible();
    const through = ['--proxy', `127.0.0.1:${app.port}`, '--cacert', await caFileOf(dataDir)];
    return { app, page, fetchText: async (url) => (await curl([...through, url])).stdout };
  }

  test('captures an HTTPS request, and replays it with an edit', async () => {
    const shop = await startShop();
    const { app, page, fetchText } = await launch('--upstream-ca', shop.caFile);
    expect(await fetchText(`${shop.tlsUrl}/tea`)).toBe('{"path":"/tea"}');
    await exchangeRows({ page }, '/tea').click({ timeout: 60_000 });
    await page.keyboard.press('Control+E');
    await page.getByLabel('URL', { exact: true }).fill(`${shop.tlsUrl}/coffee`);
    await page.keyboard.press('Control+Enter');
    await soon(page.getByRole('region', { name: 'This send' })).toContainText(/"path": ?"\/coffee"/);
    expect(shop.received.map(({ url }) => url)).toEqual(['/tea', '/coffee']);
    expect((await app.stop()).status).toBe(0);
  });

  test('runs a TypeScript rule script that imports the library', async () => {
    const path = tempFile(
      'teapot.ts',
      `import { Response, type RoundTripper } from 'roundtrip/http';
      export default (): RoundTripper => ({ roundTrip: async () => new Response({ status: 418, body: 'no' }) });`,
    );
    const { app, page, fetchText } = await launch();
    await page.evaluate(async (path) => {
      await window.roundtrip.call('rules.set', { rules: [{ match: '', action: { type: 'script', path } }] });
      await window.roundtrip.call('rules.chooseScript', { path });
    }, path);
    expect(await fetchText((await startShop()).url)).toBe('no');
    await app.stop();
  });

  test('opens the HAR file that it is started with', async () => {
    const entry = { request: { method: 'GET', url: 'https://shop.test/from-har' }, response: { status: 200 } };
    const { app, page } = await launch(tempFile('a.har', JSON.stringify({ log: { entries: [entry] } })));
    await soon(exchangeRows({ page }, '/from-har')).toBeVisible();
    await app.stop();
  });

  test('has hardened fuses', async () => {
    const [off, on] = ['0', '1'].map((digit) => digit.charCodeAt(0));
    expect(await getCurrentFuseWire(file(executable))).toMatchObject({
      [FuseV1Options.RunAsNode]: off,
      [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: off,
      [FuseV1Options.EnableNodeCliInspectArguments]: off,
      [FuseV1Options.GrantFileProtocolExtraPrivileges]: off,
      [FuseV1Options.EnableEmbeddedAsarIntegrityValidation]: on,
      [FuseV1Options.OnlyLoadAppFromAsar]: on,
    });
  });

  test('is on the path and in the menu, with an icon and its file types', async () => {
    const entry = file('usr/share/applications/roundtrip.desktop');
    expect((await run('desktop-file-validate', entry)).stdout).toBe('');
    expect(readFileSync(entry, 'utf8')).toContain('MimeType=application/x-roundtrip-capture;application/har+json;');
    expect(readFileSync(file('usr/share/mime/packages/roundtrip.xml'), 'utf8')).toMatch(/"\*\.rtcap".*"\*\.har"/s);
    expect(readdirSync(file('usr/share/icons/hicolor/scalable/apps'))).toEqual(['roundtrip.svg']);
    expect(readlinkSync(file('usr/bin/roundtrip-desktop'))).toBe(`/${executable}`);
    expect((await run('dpkg-deb', '--contents', deb)).stdout).toMatch(/^-rwsr-xr-x root\/root .*chrome-sandbox$/m);
  });

  test('carries the licences of what it bundles', () => {
    const notices = readFileSync(file('opt/Roundtrip/resources/THIRD-PARTY-LICENSES.md'), 'utf8');
    const { electron: _, ...loaded } = readJson(root, 'package.json').dependencies;
    for (const name of [
      ...Object.keys(loaded),
      'react',
      '@codemirror/view',
      'inter-ui',
      '@fontsource-variable/jetbrains-mono',
    ])
      expect(notices).toContain(`## ${name} - `);
    for (const name of ['LICENSE.electron.txt', 'LICENSES.chromium.html']) {
      expect(statSync(file(`opt/Roundtrip/${name}`)).size).toBeGreaterThan(1000);
    }
  });

  test('says in its name if it holds the fallback Electron', () => {
    expect(deb.includes('FOR-TESTS-ONLY')).toBe(!findElectron().official);
  });
});
