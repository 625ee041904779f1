import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { browserWrapper } from '../peers/testing/browser-wrapper.ts';
import { COMPUTER, homeNetwork, PHONE, SHOP } from '../peers/testing/home-network.ts';
import { expect } from '../support/app.ts';
import { tempFile } from '../support/cleanup.ts';
import { succeeded } from '../support/programs.ts';
import { exchangeList, expectAccessible, lanes } from '../support/window.ts';
import { testOnOwnHost } from './testing/own-network.ts';

const COULD_NOT_CONNECT = 7;

async function start(launchApp, computer, env = {}) {
  const network = await homeNetwork(computer);
  const app = await launchApp({ args: ['--upstream-ca', network.shopCaFile], env });
  const via = () => ['--proxy', `http://${COMPUTER}:${app.port}`];
  const get = (...args) => network.phone.curl(['--fail', ...via(), ...args]);
  /** An event stream, which stays open until somebody ends it. */
  async function stream(host) {
    const program = network.phone.start('curl', ['-q', '-sSN', ...via(), `http://${host}/events`]);
    await program.waitFor(/tick/);
    return program;
  }
  return { ...network, app, get, stream };
}

async function openDialog(page) {
  await page.getByRole('button', { name: 'Connect a device' }).click();
  const dialog = page.getByRole('dialog', { name: 'Connect a device' });
  await expect(dialog).toContainText('is open to the network');
  return dialog;
}

testOnOwnHost('a phone is held, allowed, fetches the CA, and shows under its name', async ({ launchApp, computer }) => {
  const { app, phone, get } = await start(launchApp, computer);
  const setup = `http://${COMPUTER}:${app.port}/setup`;
  expect((await phone.curl([setup])).status).toBe(COULD_NOT_CONNECT);

  const dialog = await openDialog(app.page);
  await expect(dialog.getByRole('img', { name: `QR code of ${setup}` })).toBeVisible();
  await expectAccessible(app);
  await app.screenshots('connect-ios');

  const visit = phone.start('curl', ['-q', '-sS', setup]);
  const question = dialog.getByRole('form', { name: `New device ${PHONE}` });
  await question.getByLabel('Device name').fill('Pixel 8');
  await dialog.getByRole('tab', { name: 'Android' }).click();
  await expectAccessible(app);
  await app.screenshots('connect-held');
  expect([visit.stdout, visit.child.exitCode]).toEqual(['', null]);
  await question.getByRole('button', { name: 'Allow' }).click();

  const [link] = (await succeeded(visit.exited)).stdout.match(/(?<=href=")[^"]*\.pem/);
  const caFile = tempFile('ca.pem', (await phone.curl([new URL(link, setup).href])).stdout);
  await expect(dialog).toContainText(new X509Certificate(readFileSync(caFile)).fingerprint256.replaceAll(':', ' '));
  await succeeded(phone.curl(['--fail', '--cacert', caFile, `https://${COMPUTER}:${app.port}/setup/trust`]));
  expect((await get('--cacert', caFile, `https://${SHOP}/orders`)).stdout).toBe('shop /orders');

  await dialog.getByRole('button', { name: 'Done' }).click();
  await expect(lanes(app, SHOP)).toContainText('Pixel 8');
  await expect(exchangeList(app)).toContainText('/orders');
  await app.screenshots('phone-traffic');

  // The port closes with the app, and the answer is remembered.
  await app.restart();
  expect((await get(`http://${SHOP}/`)).status).toBe(COULD_NOT_CONNECT);
  await openDialog(app.page);
  expect((await get('--cacert', caFile, `https://${SHOP}/again`)).stdout).toBe('shop /again');
});

testOnOwnHost('a denied device reaches nothing, then or later', async ({ launchApp, computer }) => {
  const { app, phone, shop, get } = await start(launchApp, computer);
  await (await openDialog(app.page)).getByRole('button', { name: 'Done' }).click();
  const held = get(`http://${SHOP}/denied`);
  const question = app.page.getByRole('form', { name: `New device ${PHONE}` });
  await expect(question).toBeVisible();
  await app.screenshots('held-banner');
  await question.getByRole('button', { name: 'Deny' }).click();

  expect((await held).status).not.toBe(0);
  expect((await get('-k', `https://${SHOP}/denied`)).status).not.toBe(0);
  expect((await phone.curl(['--fail', `http://${COMPUTER}:${app.port}/setup`])).status).not.toBe(0);
  await expect(question).toBeHidden();
  await app.curl([`http://${SHOP}/local`]);
  await shop.waitFor(/local/);
  expect(shop.stdout).toBe('GET /local\n');
});

testOnOwnHost('a device is renamed, given localhost, revoked and forgotten', async ({ launchApp, computer }) => {
  const { app, get, stream, startLocalShop } = await start(launchApp, computer);
  await startLocalShop();
  await (await openDialog(app.page)).getByRole('button', { name: 'Manage devices' }).click();
  const settings = app.page.getByRole('dialog', { name: 'Settings' });
  const first = stream(SHOP);
  await settings.getByRole('button', { name: 'Allow' }).click();
  await first;

  const row = settings.getByRole('listitem', { name: PHONE });
  await row.getByRole('textbox').fill('Kitchen tablet');
  await row.getByRole('textbox').press('Enter');
  await expect(row.getByRole('button', { name: 'Forget Kitchen tablet' })).toBeVisible();
  await expectAccessible(app);
  await app.screenshots('settings-devices');

  expect((await get('http://localhost/')).stderr).toContain('403');
  const localhost = row.getByLabel('May reach localhost');
  await localhost.click();
  await expect(localhost).toBeChecked();
  const local = await stream('localhost');
  await localhost.click();
  await local.exited;
  expect((await get('http://localhost/')).stderr).toContain('403');

  const open = await stream(SHOP);
  await row.getByRole('button', { name: 'Revoke' }).click();
  await open.exited;
  await expect(row).toContainText('denied');
  expect((await get(`http://${SHOP}/`)).status).not.toBe(0);

  await row.getByRole('button', { name: 'Forget Kitchen tablet' }).click();
  await expect(row).toBeHidden();
  const again = stream(SHOP);
  await settings.getByRole('button', { name: 'Allow' }).click();
  const last = await again;
  await settings.getByRole('button', { name: 'Close to the network' }).click();
  await last.exited;
  expect((await get(`http://${SHOP}/`)).status).toBe(COULD_NOT_CONNECT);

  const atStart = settings.getByLabel('Open the port to the network whenever Roundtrip starts');
  await atStart.click();
  await expect(atStart).toBeChecked();
  await app.restart();
  expect((await get(`http://${SHOP}/`)).stdout).toBe('shop /');
});

testOnOwnHost('one click launches Chromium, and another copies the environment', async ({ launchApp, computer }) => {
  const browser = browserWrapper([], `https://${SHOP}/page`);
  const { app, shop } = await start(launchApp, computer, {
    PATH: `${dirname(browser.executable)}:${process.env.PATH}`,
  });
  const dialog = await openDialog(app.page);

  await dialog.getByRole('tab', { name: 'Terminal' }).click();
  await expect(dialog).toContainText(`export HTTPS_PROXY='${app.proxyUrl}'`);
  await expectAccessible(app);
  await app.screenshots('connect-terminal');
  await dialog.getByRole('button', { name: 'Copy the environment' }).click();
  await expect(dialog).toContainText('Copied the terminal environment');
  const pasted = await computer.run('sh', ['-c', `${await app.clipboardText()} curl -q -sS https://${SHOP}/pasted`]);
  expect(pasted.stdout).toBe('shop /pasted');
  await dialog.getByRole('tab', { name: 'PowerShell' }).click();
  await expect(dialog).toContainText(`$env:HTTPS_PROXY = '${app.proxyUrl}'`);

  await dialog.getByRole('tab', { name: 'Browser' }).click();
  await expectAccessible(app);
  await app.screenshots('connect-browser');
  await dialog.getByRole('button', { name: 'Launch Chromium' }).click();
  expect((await shop.waitFor(/GET \/report\?(.*)\n/))[1]).toBe('60&h2&echo-ping&tick');
  expect((await succeeded(app.curl(['--fail', browser.args().at(-1)]))).stdout).toContain('goes through Roundtrip');
  browser.quit();
  await expect.poll(() => existsSync(browser.args()[0].replace('--user-data-dir=', ''))).toBe(false);
});
