import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from '../support/app.ts';
import { tempFile } from '../support/cleanup.ts';
import { freePort } from '../support/free-port.ts';
import { runProgram, succeeded } from '../support/programs.ts';
import { startShop } from '../support/shop.ts';
import { chooseInMenu, exchangeRows, expectAccessible, runFromPalette } from '../support/window.ts';

test('the empty window shows its address and a curl line to copy', async ({ app }) => {
  await expect(app.page.getByText(`Listening on 127.0.0.1:${app.port}`)).toBeVisible();
  await expect(app.page).toHaveTitle(/^.+ – Roundtrip$/);
  await app.page.getByRole('button', { name: 'Copy the curl command' }).click();
  await expect.poll(() => app.clipboardText()).toContain(` -x ${app.proxyUrl} http://`);
  await expectAccessible(app);
});

test('setting up a browser leaves the port closed to the network, and toasts cover no part of a dialog', async ({
  app,
}) => {
  const { page } = app;
  await app.resize(1024, 700);
  await app.answerOpenDialog(tempFile(`${'long-'.repeat(40)}.json`, 'not rules'));
  await runFromPalette(app, 'Import rules');
  await expect(page.getByRole('alert')).toContainText('long-long');
  await page.getByRole('button', { name: 'Set up a browser' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('tab', { name: 'Browser' })).toBeFocused();
  await expect(dialog).toContainText('Only this computer can reach');
  await dialog.getByRole('button', { name: 'Copy the CA’s address' }).click();
  await expect(dialog.locator('.toast')).toHaveCount(2);
  const toasts = await dialog.locator('.toast').evaluateAll((all) => all.map((one) => one.getBoundingClientRect()));
  const { y: dialogTop } = await dialog.boundingBox();
  expect(toasts.filter(({ top, right, bottom }) => top < 0 || right > 1024 || bottom > dialogTop)).toEqual([]);
});

test('a taken port is named, another can be picked, and that one is kept', async ({ launchApp }) => {
  const holder = createServer().listen(0, '127.0.0.1').unref();
  await once(holder, 'listening');
  const taken = String(holder.address().port);
  const app = await launchApp({ args: ['--port', taken], listens: false });
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText(`Port ${taken} is taken`);
  await expectAccessible(app);

  await page.getByRole('button', { name: 'Choose a port…' }).click();
  const dialog = page.getByRole('dialog');
  for (const [typed, message] of [
    ['70000', 'from 0 to 65535'],
    [taken, taken],
  ]) {
    await dialog.getByLabel('Port').fill(typed);
    await page.keyboard.press('Enter');
    await expect(dialog.getByRole('alert')).toContainText(message);
  }
  const port = await freePort();
  await dialog.getByLabel('Port').fill(String(port));
  await page.keyboard.press('Enter');
  await expect(page.getByRole('button', { name: `127.0.0.1:${port}` })).toBeVisible();
  await expect(page.getByRole('alert')).toHaveCount(0);
  await app.curl([`${(await startShop()).url}/moved`]);
  await expect(exchangeRows(app)).toHaveText([/moved/]);
  const settings = await page.evaluate(() => window.roundtrip.call('network.settings'));
  expect(settings.value.listen.port).toBe(port);
});

test('Pause forwards without recording, and Clear can be undone', async ({ app }) => {
  const { page } = app;
  const shop = await startShop();
  await app.curl([`${shop.url}/before`]);
  await page.getByRole('button', { name: 'Pause' }).click();
  await expect(page.getByRole('contentinfo')).toContainText('Paused');
  expect((await app.curl([`${shop.url}/unseen`])).stdout).toBe('{"path":"/unseen"}');
  await page.getByRole('button', { name: 'Resume' }).click();
  await expect(page.getByRole('contentinfo')).toContainText('Recording');
  await app.curl([`${shop.url}/after`]);
  await expect(exchangeRows(app)).toHaveText([/before/, /after/]);

  await page.getByRole('button', { name: 'Clear', exact: true }).click();
  await expect(page.getByText('Listening on')).toBeVisible();
  await expect(page.getByText('No sessions yet')).toBeVisible();
  await page.getByRole('button', { name: 'Undo' }).click();
  await expect(exchangeRows(app)).toHaveText([/before/, /after/]);
});

test('one command runs from the native menu, the palette and its keys', async ({ app }) => {
  const status = app.page.getByRole('contentinfo');
  const ticked = () =>
    app.electron.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('capture.pause').checked);
  await chooseInMenu(app, 'Capture', 'Pause recording');
  await expect(status).toContainText('Paused');
  await runFromPalette(app, 'Pause recording');
  await expect(status).toContainText('Recording');
  await expect.poll(ticked).toBe(false);
  await app.page.keyboard.press('ControlOrMeta+.');
  await expect(status).toContainText('Paused');
  await expect.poll(ticked).toBe(true);

  const keys = await app.electron.evaluate(({ Menu }) => {
    const all = (menu) => menu?.items.flatMap((item) => [item.accelerator ?? [], all(item.submenu)].flat()) ?? [];
    return all(Menu.getApplicationMenu());
  });
  expect(keys, 'no two commands share their keys').toEqual([...new Set(keys)]);
});

test('the window brings its own fonts', async ({ app }) => {
  await expect(app.page.getByText('Listening on')).toBeVisible();
  const loaded = await app.page.evaluate(() =>
    [...document.fonts].filter(({ status }) => status === 'loaded').map(({ family }) => family),
  );
  expect(loaded).toEqual(['InterVariable', 'JetBrains Mono Variable']);
});

test('the theme, the layout and the bounds are remembered', async ({ app }) => {
  await app.curl([`${(await startShop()).url}/a`]);
  const background = () => app.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const listWidth = async () =>
    Math.round((await app.page.getByRole('region', { name: 'Exchange list' }).boundingBox()).width);
  await app.resize(1100, 720);
  await app.page.keyboard.press('ControlOrMeta+,');
  await app.page.getByRole('tab', { name: 'Light' }).click();
  await expect.poll(background).toBe('rgb(255, 255, 255)');
  await app.page.getByRole('tab', { name: 'Dark' }).click();
  await expect.poll(background).toBe('rgb(21, 23, 28)');
  await app.page.keyboard.press('Escape');

  const before = await listWidth();
  await app.page.getByRole('separator', { name: 'Size of the details' }).press('ArrowLeft');
  await expect.poll(listWidth).toBeLessThan(before);
  const width = await listWidth();
  await app.page.keyboard.press('ControlOrMeta+J');
  await expect(app.page.getByRole('grid', { name: 'Sessions' })).toHaveCount(0);

  await app.restart();
  await expect(exchangeRows(app)).toHaveCount(1);
  expect(await background()).toBe('rgb(21, 23, 28)');
  await expect.poll(() => app.page.evaluate(() => [innerWidth, innerHeight])).toEqual([1100, 720]);
  await expect.poll(listWidth).toBe(width);
  await expect(app.page.getByRole('grid', { name: 'Sessions' })).toHaveCount(0);
});

test('when the file cannot grow, a banner says so, traffic goes on, and recording can start again', async ({ app }) => {
  test.skip(process.platform !== 'linux', 'needs prlimit');
  const shop = await startShop();
  const pid = await app.electron.evaluate(() => process.pid);
  const limitFiles = (bytes) => succeeded(runProgram('prlimit', ['--pid', String(pid), `--fsize=${bytes}:`]));
  await app.curl([`${shop.url}/before`]);
  await expect(exchangeRows(app)).toHaveCount(1);
  await limitFiles(2_000_000);
  const upload = ['-o', tempFile('answer'), '--data-binary', `@${tempFile('large', 'x'.repeat(6_000_000))}`];
  expect((await app.curl([...upload, `${shop.url}/echo`])).status).toBe(0);
  await expect(app.page.getByRole('alert')).toContainText('Recording has stopped');
  expect((await app.curl([`${shop.url}/unrecorded`])).stdout).toBe('{"path":"/unrecorded"}');

  await limitFiles('unlimited');
  await app.page.getByRole('button', { name: 'Try again' }).click();
  await expect(app.page.getByRole('alert')).toHaveCount(0);
  await app.curl([`${shop.url}/after`]);
  await expect(exchangeRows(app, /\/(before|unrecorded|after)/)).toHaveText([/before/, /after/]);
});

test('the palette and every section of the settings pass axe, and a size limit is set only when applied', async ({
  app,
}) => {
  test.slow();
  const { page } = app;
  await expect(page.getByText('Listening on')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+K');
  await expectAccessible(app);
  await page.keyboard.type('settings');
  await page.keyboard.press('Enter');
  const sections = page.getByRole('tablist', { name: 'Sections' }).getByRole('tab');
  await expect(sections).toContainText(['General', 'Recording', 'Filter reference', 'Keyboard shortcuts']);
  for (const section of await sections.all()) {
    await section.click();
    await expectAccessible(app);
  }
  const limit = () => page.evaluate(async () => (await window.roundtrip.call('capture.status')).value.sizeLimitBytes);
  await sections.getByText('Recording').click();
  await page.getByRole('combobox', { name: 'Size limit' }).selectOption('500 MB');
  expect(await limit()).toBeNull();
  await page.getByRole('button', { name: 'Apply the limit' }).click();
  await expect.poll(limit).toBe(500 * 1024 ** 2);
});
