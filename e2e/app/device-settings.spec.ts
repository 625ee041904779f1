import { once } from 'node:events';
import { createServer } from 'node:http';
import { createTestAuthority } from '../../src-main/http/testing/test-certificates.ts';
import { expect, test } from '../support/app.ts';
import { tempFile } from '../support/cleanup.ts';
import { startNginx } from '../support/nginx.ts';
import { curl } from '../support/programs.ts';
import { exchangeList, expectAccessible, lanes } from '../support/window.ts';

const answering = { server: 'location / { return 200 "answer to $uri"; }' };

async function openSection(page, name) {
  await page.getByRole('button', { name: 'Settings' }).click();
  await page.getByRole('tab', { name }).click();
  return (title) => page.getByRole('region', { name: title, exact: true });
}

async function addHosts(setting, text) {
  await setting.getByRole('textbox').fill(text);
  await setting.getByRole('textbox').press('Enter');
}

test('the host lists take effect at once, refuse a bad host, and are kept', async ({ launchApp }) => {
  const origin = await startNginx(answering);
  const app = await launchApp({ args: ['--upstream-ca', origin.caFile, '--exclude', 'bank.test'] });
  const untouched = () => curl(['--proxy', app.proxyUrl, '--cacert', origin.caFile, `${origin.tlsUrl}/pinned`]);
  let setting = await openSection(app.page, 'Hosts');
  await expect(app.page.getByRole('tabpanel', { name: 'Hosts' })).toContainText('--exclude bank.test');

  await addHosts(setting('Include'), 'https://shop.test/');
  await expect(setting('Include').getByRole('alert')).toContainText('leave out the scheme and the path');
  expect((await untouched()).status).toBe(60);
  await addHosts(setting('Pass through'), 'LocalHost, *.pinned.test');
  await expect(setting('Pass through').getByRole('listitem')).toHaveText(['localhost', '*.pinned.test']);
  expect((await untouched()).stdout).toBe('answer to /pinned');
  await expectAccessible(app);
  await app.screenshots('settings-hosts');

  await app.restart();
  expect((await untouched()).stdout).toBe('answer to /pinned');
  setting = await openSection(app.page, 'Hosts');
  await setting('Pass through').getByRole('button', { name: 'Remove localhost' }).click();
  await expect(setting('Pass through').getByRole('listitem')).toHaveCount(1);
  expect((await untouched()).status).toBe(60);
});

test("an exchange's menu stops the recording of its host", async ({ app }) => {
  const origin = await startNginx(answering);
  const list = exchangeList(app);
  await app.curl([`http://localhost:${origin.port}/before`]);
  await list.getByText('/before').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Stop recording this host' }).click();
  await expect(app.page.getByRole('button', { name: 'Some hosts excluded' })).toBeVisible();
  expect((await app.curl([`http://localhost:${origin.port}/private`])).stdout).toBe('answer to /private');
  await app.curl([`${origin.url}/after`]);
  await expect(list).toContainText('/after');
  await expect(list).not.toContainText('/private');
});

test("a session's menu passes through the host of a client that refuses the CA", async ({ launchApp }) => {
  const origin = await startNginx(answering);
  const app = await launchApp({ args: ['--upstream-ca', origin.caFile] });
  const pinned = () => curl(['--proxy', app.proxyUrl, '--cacert', origin.caFile, `${origin.tlsUrl}/pinned`]);
  expect((await pinned()).status).toBe(60);
  await lanes(app, 'localhost').getByText('localhost').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Pass the session’s host through' }).click();
  await expect(app.page.getByText('localhost is passed through')).toBeVisible();
  expect((await pinned()).stdout).toBe('answer to /pinned');
});

test('a reverse target and an upstream proxy are set and turned off', async ({ app }) => {
  const origin = await startNginx(answering);
  const upstream = createServer((request, response) =>
    response.end(`upstream ${request.headers['proxy-authorization']}`),
  );
  await once(upstream.listen(0, '127.0.0.1').unref(), 'listening');
  const setting = await openSection(app.page, 'Routing');
  const direct = async () => (await curl([`${app.proxyUrl}/tea`])).stdout;
  const proxied = async (host) => (await app.curl([`http://${host}:${origin.port}/tea`])).stdout;

  await addHosts(setting('Reverse target'), 'localhost:3000');
  await expect(setting('Reverse target').getByRole('alert')).toContainText('must be a URL such as');
  await addHosts(setting('Reverse target'), `${origin.url}/v1`);
  await expect.poll(direct).toBe('answer to /v1/tea');

  const form = setting('Upstream proxy');
  await form.getByLabel('Proxy URL').fill(`127.0.0.1:${upstream.address().port}`);
  await form.getByLabel('User name').fill('ada');
  await form.getByLabel('Password').fill('p@ss:100%');
  await form.getByRole('button', { name: 'Save' }).click();
  await addHosts(setting('Bypass'), 'localhost');
  await expect(setting('Bypass').getByRole('listitem')).toHaveText(['localhost']);
  await expect(form.getByLabel('Password')).toHaveValue('');
  expect(await proxied('127.0.0.1')).toBe(`upstream Basic ${btoa('ada:p@ss:100%')}`);
  expect(await proxied('localhost')).toBe('answer to /tea');
  await expectAccessible(app);
  await app.screenshots('settings-routing');

  await form.getByRole('button', { name: 'Turn off' }).click();
  await expect.poll(() => proxied('127.0.0.1')).toBe('answer to /tea');
  await setting('Reverse target').getByRole('button', { name: 'Turn off' }).click();
  await expect.poll(direct).toContain('Roundtrip has no such page');
});

test('an exemption, an extra CA and a client certificate each open an origin', async ({ app }) => {
  const staff = await createTestAuthority('Staff CA');
  const { cert, key } = await staff.issue({ names: ['ada'] });
  const origin = await startNginx({
    server: `ssl_client_certificate "${tempFile('staff.pem', staff.cert)}"; ssl_verify_client optional;
      location / { return 200 "hello $ssl_client_s_dn"; }`,
  });
  const get = async () => (await app.curl([origin.tlsUrl])).stdout;
  const setting = await openSection(app.page, 'Certificates');
  expect(await get()).toContain('origin: TLS handshake');

  await addHosts(setting('Not verified'), 'localhost');
  await expect.poll(get).toBe('hello ');
  await setting('Not verified').getByRole('button', { name: 'Remove localhost' }).click();
  await expect.poll(get).toContain('origin: TLS handshake');

  await app.answerOpenDialog(tempFile('notes.txt', 'no certificate'));
  await setting('Extra CAs').getByRole('button', { name: 'Add a CA file' }).click();
  await expect(setting('Extra CAs').getByRole('alert')).toContainText('holds no certificate');
  await app.answerOpenDialog(origin.caFile);
  await setting('Extra CAs').getByRole('button', { name: 'Add a CA file' }).click();
  await expect(setting('Extra CAs').getByRole('listitem')).toContainText('Test origin CA');
  expect(await get()).toBe('hello ');

  const form = setting('Client certificates');
  await form.getByLabel('Host').fill('localhost');
  await app.answerOpenDialog(tempFile('ada.crt', cert));
  await form.getByRole('button', { name: 'Choose the certificate file' }).click();
  await form.getByRole('button', { name: 'Add the certificate' }).click();
  await expect(form.getByRole('alert')).toContainText('holds no private key');
  await form.getByRole('textbox', { name: 'Key file' }).fill(tempFile('ada.key', key));
  await form.getByRole('button', { name: 'Add the certificate' }).click();
  await expect(form.getByRole('listitem')).toContainText('ada');
  expect(await get()).toBe('hello CN=ada');
  await expectAccessible(app);
  await app.screenshots('settings-certificates');

  await app.restart();
  expect(await get()).toBe('hello CN=ada');
});
