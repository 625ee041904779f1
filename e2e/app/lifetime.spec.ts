import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../build/checkout.js';
import { sandboxArguments } from '../../build/electron/runtime.js';
import { expect, test } from '../support/app.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { curl, listening, Program } from '../support/programs.ts';
import { isolatedHome, listExchanges, spawnRoundtrip, startCapture } from '../support/roundtrip.ts';
import { electronExecutable } from '../support/running-app.ts';
import { startShop } from '../support/shop.ts';
import { exchangeRows } from '../support/window.ts';

/** The app as the system starts it, with nothing driving it. */
function startBare(args, wrapper = []) {
  const env = { ...isolatedHome(), ELECTRON_RUN_AS_NODE: undefined };
  const [command, ...rest] = [...wrapper, electronExecutable(), ...sandboxArguments(), root, '--port', '0', ...args];
  return new Program(command, rest, { env });
}

async function emptyCapture(name) {
  const capture = await startCapture(['--out', tempFile(name)]);
  await capture.stop();
  return capture.file;
}

/** Playwright gives up on a page that has crashed, so the window is read through the main process. */
function revivedList(app) {
  return app.electron.evaluate(async ({ BrowserWindow }) => {
    await globalThis.reloaded;
    return BrowserWindow.getAllWindows()[0].webContents.executeJavaScript(
      `document.querySelector('.exchange-list')?.textContent ?? ''`,
    );
  });
}

test('a window that is reloaded or crashes comes back, and no traffic is lost or disturbed', async ({ app }) => {
  const shop = await startShop();
  const held = app.curl([`${shop.url}/hold`]);
  await expect(exchangeRows(app)).toHaveCount(1);
  await app.page.reload();
  await expect(exchangeRows(app)).toHaveText([/hold.*open/]);

  await app.electron.evaluate(({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    globalThis.reloaded = new Promise((resolve) => webContents.once('did-finish-load', () => resolve()));
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
  });
  await app.curl([`${shop.url}/meanwhile`]);
  shop.release();
  expect((await held).stdout).toBe('{"path":"/hold"}');
  await expect.poll(() => revivedList(app)).toMatch(/200GET.*\/hold.*200GET.*\/meanwhile/);
});

test('a window that keeps crashing is loaded again only once the user asks, and recording goes on', async ({ app }) => {
  const shop = await startShop();
  await expect(app.page.getByText('Listening on')).toBeVisible();
  const question = await app.electron.evaluate(({ BrowserWindow, dialog }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    const crash = () => process.kill(webContents.getOSProcessId(), 'SIGKILL');
    return new Promise((resolve) => {
      dialog.showMessageBox = (_window, options) => {
        webContents.off('did-navigate', crash);
        resolve(options);
        return new Promise((answer) => Object.assign(globalThis, { answer }));
      };
      webContents.on('did-navigate', crash);
      crash();
    });
  });
  expect(question).toMatchObject({ message: 'The window keeps stopping', buttons: ['Open it again', 'Quit'] });
  await app.curl([`${shop.url}/meanwhile`]);
  await app.electron.evaluate(({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    globalThis.reloaded = new Promise((resolve) => webContents.once('did-finish-load', () => resolve()));
    globalThis.answer({ response: 0 });
  });
  await expect.poll(() => revivedList(app)).toMatch(/200GET.*\/meanwhile/);
});

test('a second app on the same data folder hands its file to the first, and leaves', async ({ app }) => {
  const second = await startBare(['--data-dir', app.dataDir, await emptyCapture('handed.rtcap')]).exited;
  expect(second).toMatchObject({ status: 0, stderr: expect.stringContaining('already running') });
  expect(second.stderr).not.toContain('listening on');
  await expect(app.page).toHaveTitle('handed – Roundtrip');
  await app.curl([`${(await startShop()).url}/after`]);
  await expect(exchangeRows(app)).toHaveCount(1);
  expect(await app.electron.evaluate((electron) => electron.app.getPath('userData'))).toBe(
    join(app.dataDir, 'electron'),
  );
});

for (const [signal, start] of [
  ['SIGTERM', startBare],
  ['SIGINT', (args) => spawnRoundtrip(['--port', '0', ...args], { env: { HOME: process.env.HOME } })],
]) {
  test(`${signal} saves everything and exits 0 (${start === startBare ? 'the app' : '`roundtrip FILE`'})`, async () => {
    test.skip(process.platform === 'win32', 'Windows has no signals');
    const shop = await startShop();
    const file = await emptyCapture('signalled.rtcap');
    const app = await listening(start([file, '--data-dir', tempDir()]));
    const proxy = ['--proxy', `http://127.0.0.1:${app.port}`];
    await curl([...proxy, `${shop.url}/[1-50]`]);
    const held = curl([...proxy, `${shop.url}/hold`]);
    await expect.poll(() => shop.received).toHaveLength(51);
    expect(await app.stop(signal)).toMatchObject({ status: 0 });
    await held;
    expect((await listExchanges(file)).map(({ error }) => error === null)).toEqual([...Array(50).fill(true), false]);
  });
}

test("SIGTERM to all of the app's processes, as at a logout, saves everything too", async () => {
  test.skip(process.platform !== 'linux', 'setsid is a command of Linux');
  const [file, dataDir] = [await emptyCapture('logout.rtcap'), tempDir()];
  const app = await listening(startBare([file, '--data-dir', dataDir], ['setsid']));
  await curl(['--proxy', `http://127.0.0.1:${app.port}`, `${(await startShop()).url}/[1-50]`]);
  // By then, the GPU process is running.
  await expect.poll(() => readdirSync(join(dataDir, 'electron'))).toContain('GPUCache');
  process.kill(-app.child.pid, 'SIGTERM');
  expect(await app.exited).toMatchObject({ status: 0 });
  expect(readdirSync(dirname(file))).toEqual(['logout.rtcap']);
  expect(await listExchanges(file)).toHaveLength(50);
});

test('a wrong flag exits 2, and settings from a newer Roundtrip stop the start untouched', async () => {
  const dataDir = tempDir();
  expect(await startBare(['--data-dir', dataDir, '--prot', '1']).exited).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("unknown option '--prot'"),
  });
  const file = join(dataDir, 'network.json');
  writeFileSync(file, '{"version":99}');
  const app = startBare(['--data-dir', dataDir]);
  await app.waitFor(/roundtrip: cannot read .*network\.json: it is from a newer Roundtrip/);
  await app.stop();
  expect(app.stderr).not.toContain('listening on');
  expect(readFileSync(file, 'utf8')).toBe('{"version":99}');
});
