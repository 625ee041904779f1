import { createHash } from 'node:crypto';
import { expect, test } from '../support/app.ts';
import { startGo } from '../support/go.ts';
import { originCertificates } from '../support/origin-certificates.ts';
import { curl, Program } from '../support/programs.ts';
import { startShop } from '../support/shop.ts';
import { details, exchangeList, exchangeRows, expectAccessible, lanes, runFromPalette } from '../support/window.ts';

const checksum = (body) => createHash('sha256').update(body).digest('hex').slice(0, 8);

test('curl to Go over HTTP and HTTPS: sessions, trailers, an edited replay, and all of it after a restart', async ({
  launchApp,
}) => {
  const { certFile, keyFile, caFile } = await originCertificates();
  const go = await startGo('e2e/app/go/trailers.go', [certFile, keyFile]);
  const plain = `http://127.0.0.1:${go.port}`;
  const secure = `https://localhost:${(await go.waitFor(/TLS on \S+:(\d+)/))[1]}`;
  const app = await launchApp({ args: ['--upstream-ca', caFile] });

  for (const [origin, body] of [
    [plain, 'sencha'],
    [secure, 'matcha'],
  ]) {
    // At one transfer an hour, curl keeps its connection open after the first.
    const through = ['-q', '--proxy', app.proxyUrl, '--cacert', await app.caFile(), '--http1.1', '--rate', '1/h'];
    const client = new Program('curl', [
      ...through,
      '-H',
      'X-Cup: small',
      '-H',
      'Content-Type: text/plain',
      '-d',
      body,
      `${origin}/slow`,
      `${origin}/never`,
    ]);
    const lane = lanes(app, new URL(origin).host);
    await expect(lane).toContainText('active waiting for the origin');
    await curl([`${plain}/release`]);
    await expect(lane).toContainText('idle waiting for a request');
    await client.stop();
    await expect(lane).toContainText('closed by the client');
  }

  async function expectTrailer(row, body) {
    await exchangeRows(app).nth(row).click();
    await details(app).getByRole('tab', { name: 'Response' }).click();
    await expect(details(app)).toContainText(`brewed ${body}`);
    await expect(details(app).getByLabel('Trailers', { exact: true })).toContainText(
      new RegExp(`X-Checksum.*${checksum(body)}`),
    );
  }
  await expectTrailer(0, 'sencha');
  await expectTrailer(1, 'matcha');
  await expectAccessible(app);

  const { page } = app;
  await details(app).getByRole('button', { name: 'Replay', exact: true }).click();
  await page.getByRole('textbox', { name: 'URL' }).fill(`${secure}/brew?strong`);
  await page.getByRole('textbox', { name: 'Body', exact: true }).fill('genmaicha');
  await page.getByRole('button', { name: 'Send', exact: true }).click();
  await go.waitFor(/POST \/brew\?strong cup="small" length=9 body="genmaicha"/);
  await expect(page.getByRole('region', { name: 'Original' })).toContainText('brewed matcha');
  await expect(page.getByRole('region', { name: 'This send' })).toContainText(checksum('genmaicha'));
  await expectAccessible(app);

  await page.getByRole('tab', { name: 'Traffic' }).click();
  await exchangeRows(app).first().click();
  await page.keyboard.press('ControlOrMeta+R');
  await curl([`${plain}/release`]);
  const underTheirParents = [
    /^1200POST.*slow/,
    /^4200POST.*slowreplay/,
    /^2200POST.*slow/,
    /^3200POST.*brew\?strongreplay/,
  ];
  await expect(exchangeRows(app)).toHaveText(underTheirParents);

  await app.restart();
  await expect(exchangeRows(app)).toHaveText(underTheirParents);
  await expect(lanes(app, /local →.*closed by the client/)).toHaveCount(2);
  await expectTrailer(2, 'matcha');
  await expectTrailer(3, 'genmaicha');
});

test('capture, find, edit and replay from the keyboard alone', async ({ app }) => {
  const { page } = app;
  const { keyboard } = page;
  const shop = await startShop();
  await runFromPalette(app, 'Pause recording');
  await expect(page.getByRole('contentinfo')).toContainText('Paused');
  await keyboard.press('ControlOrMeta+.');
  await expect(page.getByRole('contentinfo')).toContainText('Recording');
  await app.curl([`${shop.url}/{menu,stock,basket}`]);

  await keyboard.press('ControlOrMeta+F');
  await keyboard.type('body:"out of stock"');
  await keyboard.press('Enter');
  await expect(exchangeRows(app)).toHaveText([/stock/]);
  await expect(exchangeList(app)).toBeFocused();
  await keyboard.press('ArrowDown');
  await expect(details(app)).toContainText('/stock');
  await keyboard.press('Enter');
  await expect(details(app).getByRole('tab', { selected: true }).first()).toBeFocused();

  await keyboard.press('ControlOrMeta+E');
  await expect(page.getByRole('textbox', { name: 'URL' })).toBeFocused();
  await keyboard.press('End');
  await keyboard.type('?sku=7');
  const newField = page.getByPlaceholder('Add a field');
  for (let presses = 0; presses < 60 && !(await newField.evaluate((own) => own === document.activeElement)); presses++)
    await keyboard.press('Tab');
  await keyboard.type('X-Shelf');
  await keyboard.press('Tab');
  await keyboard.type('top');
  await keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('region', { name: 'This send' })).toContainText('/stock?sku=7');
  expect(shop.received.at(-1)).toMatchObject({
    url: '/stock?sku=7',
    fields: [...shop.received[1].fields, 'X-Shelf', 'top'],
  });

  await keyboard.press('ControlOrMeta+1');
  await runFromPalette(app, 'Clear the filter');
  await expect(exchangeRows(app)).toHaveText([/menu/, /stock/, /sku=7replay/, /basket/]);
  await expect(exchangeList(app)).toBeFocused();
});
