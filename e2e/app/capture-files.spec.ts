import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/app.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { curl } from '../support/programs.ts';
import { listExchanges, startCapture } from '../support/roundtrip.ts';
import { startShop } from '../support/shop.ts';
import { chooseInMenu, details, exchangeRows, runFromPalette } from '../support/window.ts';

async function recorded(name, url) {
  const capture = await startCapture(['--out', tempFile(name), '--quiet']);
  await curl(['--proxy', capture.proxyUrl, url]);
  await capture.stop();
  return capture.file;
}

/** Drags a real file over the window, as the system would, and lets it go. */
async function drop({ page }, file) {
  const devtools = await page.context().newCDPSession(page);
  const send = (type) =>
    devtools.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 500,
      data: { items: [], files: [file], dragOperationsMask: 1 },
    });
  await send('dragEnter');
  await send('dragOver');
  await expect(page.getByText('Drop to open')).toBeVisible();
  await send('drop');
  await expect(page.getByText('Drop to open')).toBeHidden();
}

test('a capture is saved, left for a new one, and opened again from the recent ones', async ({ app }) => {
  const shop = await startShop();
  const file = tempFile('Tea & cake.rtcap');
  await app.curl([`${shop.url}/one`]);
  await app.answerSaveDialog(file);
  await expect(exchangeRows(app)).toHaveCount(1);
  await app.page.keyboard.press('ControlOrMeta+S');
  await expect(app.page).toHaveTitle('Tea & cake – Roundtrip');
  await app.curl([`${shop.url}/two`]);
  await exchangeRows(app, '/two').click();

  await app.page.keyboard.press('ControlOrMeta+N');
  await expect(app.page.getByText('Listening on')).toBeVisible();
  expect(await listExchanges(file)).toHaveLength(2);
  await chooseInMenu(app, 'File', 'Open recent', 'Tea && cake.rtcap');
  await expect(exchangeRows(app)).toHaveText([/one/, /two/]);
});

test('a name saved with no ending gets one, and replaces no file unasked', async ({ app }) => {
  const bare = join(tempDir(), 'tea');
  await app.answerSaveDialog(bare);
  await runFromPalette(app, 'Save as');
  await expect(app.page.getByRole('contentinfo').getByText('tea')).toHaveAttribute('title', `${bare}.rtcap`);

  const offered = await app.electron.evaluateHandle(({ dialog }, filePath) => {
    const paths = [];
    dialog.showSaveDialog = async (_, { defaultPath }) => ({ canceled: paths.push(defaultPath) > 1, filePath });
    return paths;
  }, bare);
  await runFromPalette(app, 'Save as');
  await expect.poll(() => offered.jsonValue()).toEqual([expect.any(String), `${bare}.rtcap`]);
});

test('a capture opens from the command line, the Open dialog, the system and a drop', async ({ launchApp }) => {
  const shop = await startShop();
  const [first, second] = [
    await recorded('first.rtcap', `${shop.url}/first`),
    await recorded('second.rtcap', `${shop.url}/second`),
  ];
  const app = await launchApp({ args: [first] });
  async function shows(name) {
    await expect(app.page).toHaveTitle(`${name} – Roundtrip`);
    await expect(exchangeRows(app)).toHaveText([new RegExp(name)]);
  }
  await shows('first');
  await app.answerOpenDialog(second);
  await app.page.keyboard.press('ControlOrMeta+O');
  await shows('second');
  await app.electron.evaluate((electron, path) => electron.app.emit('open-file', { preventDefault() {} }, path), first);
  await shows('first');
  await drop(app, second);
  await shows('second');
  expect(shop.received, 'opening sends nothing').toHaveLength(2);
});

test('a dropped HAR file is imported into the open capture', async ({ app }) => {
  const entry = {
    startedDateTime: '2026-01-01T00:00:00Z',
    time: 5,
    request: { method: 'GET', url: 'http://shop.test/from-har', httpVersion: 'HTTP/1.1', headers: [] },
    response: { status: 204, statusText: 'No Content', httpVersion: 'HTTP/1.1', headers: [], content: { size: 0 } },
  };
  await expect(app.page.getByText('Listening on')).toBeVisible();
  await drop(app, tempFile('a.har', JSON.stringify({ log: { version: '1.2', entries: [entry] } })));
  await expect(exchangeRows(app)).toHaveText([/204GETshop\.test\/from-har/]);
});

test('files that are refused are named and left as they are, and the app records all the same', async ({
  launchApp,
}) => {
  const dataDir = tempDir();
  const files = { [tempFile('notes.rtcap')]: 'not a capture', [join(dataDir, 'window.json')]: '{"version":99}' };
  for (const [file, text] of Object.entries(files)) writeFileSync(file, text);
  const app = await launchApp({ args: [Object.keys(files)[0]], dataDir });
  await expect(app.page.getByRole('alert')).toHaveText([
    /window\.json.*newer Roundtrip/,
    /notes\.rtcap.*not a .*capture/,
  ]);
  await app.curl([`${(await startShop()).url}/still`]);
  await expect(exchangeRows(app)).toHaveCount(1);
  await app.page.keyboard.press('ControlOrMeta+J');
  await app.close();
  for (const [file, text] of Object.entries(files)) expect(readFileSync(file, 'utf8')).toBe(text);
});

test('a last capture that has been damaged is named and left as it is, and a new one takes over', async ({
  launchApp,
}) => {
  const dataDir = tempDir();
  const last = tempFile('last.rtcap', 'no longer a capture');
  writeFileSync(join(dataDir, 'captures.json'), JSON.stringify({ version: 1, recent: [last] }));
  const app = await launchApp({ dataDir });
  await expect(app.page.getByRole('alert')).toHaveText(/^Recording to a new capture: .*last\.rtcap.*not a .*capture/);
  await app.curl([`${(await startShop()).url}/still`]);
  await expect(exchangeRows(app)).toHaveCount(1);
  await app.page.getByRole('button', { name: 'Dismiss' }).click();
  await expect(app.page.getByRole('alert')).toHaveCount(0);
  expect(readFileSync(last, 'utf8')).toBe('no longer a capture');
});

test('a slow save of a body is announced, and cancelling it leaves no file', async ({ app }) => {
  // A megabyte that expands to 900.
  const gzip = Buffer.concat(Array(900).fill(gzipSync(Buffer.alloc(1024 ** 2))));
  const upload = ['-H', 'Content-Encoding: gzip', '--data-binary', `@${tempFile('large.gz', gzip)}`];
  await app.curl([...upload, '-H', 'Content-Type: application/octet-stream', (await startShop()).url]);
  await exchangeRows(app).click();
  await details(app).getByRole('tab', { name: 'Request' }).click();
  const folder = tempDir();
  await app.answerSaveDialog(join(folder, 'large'));
  // From inside the page, so that no delay in driving it lets the save finish first.
  const cancelled = app.page.locator('.banners').evaluate(
    (banners) =>
      new Promise((resolve) =>
        new MutationObserver(() => {
          resolve(banners.textContent);
          banners.querySelector('button')?.click();
        }).observe(banners, { childList: true }),
      ),
  );
  await details(app).getByRole('button', { name: 'Save the body' }).click();
  await app.page.getByRole('menuitem', { name: 'Save decoded' }).click();
  expect(await cancelled).toBe(`Saving a body to ${join(folder, 'large')}…Cancel`);
  await expect(app.page.getByText('Saving a body')).toBeHidden();
  await expect.poll(() => readdirSync(folder)).toEqual([]);
  await expect(app.page.locator('.toast')).toHaveCount(0);
});
