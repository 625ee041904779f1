import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { expect, test } from '../support/app.ts';
import { listExchanges } from '../support/roundtrip.ts';
import { startShop } from '../support/shop.ts';
import { exchangeRows, expectAccessible } from '../support/window.ts';

const filterBox = (app) => app.page.getByRole('combobox', { name: 'Filter' });

test('a filter finds what `list --filter` finds, in heads and decoded bodies, and follows traffic', async ({ app }) => {
  const shop = await startShop();
  await app.curl([`${shop.url}/stock`, `${shop.url}/status/503`]);
  await app.curl(['-H', 'X-Trace: 7', '-d', 'tea', `${shop.url}/orders`]);
  await expect(exchangeRows(app)).toHaveCount(3);
  const { path } = (await app.page.evaluate(() => window.roundtrip.call('capture.status'))).value;
  for (const [filter, paths] of [
    ['status:5xx or method:post', ['/status/503', '/orders']],
    ['body:"OUT OF STOCK"', ['/stock']],
    ['header:x-trace', ['/orders']],
    ['path~"^/st(ock|atus)" -status:200', ['/status/503']],
  ]) {
    await filterBox(app).fill(filter);
    await expect(exchangeRows(app)).toHaveText(paths.map((part) => new RegExp(part)));
    expect((await listExchanges(path, ['--filter', filter])).map(({ url }) => url)).toEqual(
      paths.map((part) => shop.url + part),
    );
  }
  await app.curl([`${shop.url}/other`, `${shop.url}/status/404`]);
  await expect(exchangeRows(app)).toHaveText([/status\/503/, /status\/404/]);

  await filterBox(app).fill('"out of stock"');
  await app.page.getByRole('button', { name: 'Search fields and bodies too' }).click();
  await expect(filterBox(app)).toHaveValue('text:"out of stock"');
  await expect(exchangeRows(app)).toHaveText([/stock/]);

  await filterBox(app).fill('nothing-has-this');
  await app.page.getByRole('button', { name: 'Show all' }).click();
  await expect(filterBox(app)).toHaveValue('');
  await expect(exchangeRows(app)).toHaveCount(5);
});

test('a search reaches trailers and WebSocket messages', async ({ app }) => {
  const origin = createServer((_request, response) => {
    response.write('tea');
    response.addTrailers({ 'X-Leaf': 'gyokuro' });
    response.end();
  });
  new WebSocketServer({ server: origin }).on('connection', (socket) =>
    socket.send('hojicha', () => socket.terminate()),
  );
  await once(origin.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${origin.address().port}`;
  const upgrade = ['Connection: Upgrade', 'Upgrade: websocket', 'Sec-WebSocket-Version: 13'];
  const key = `Sec-WebSocket-Key: ${Buffer.alloc(16).toString('base64')}`;
  await app.curl([`${url}/trailed`]);
  await app.curl([...[...upgrade, key].flatMap((field) => ['-H', field]), `${url}/socket`]);
  for (const [filter, path] of [
    ['text:gyokuro', /trailed/],
    ['text:hojicha', /socket/],
    ['trailer:x-leaf', /trailed/],
    ['message:hojicha', /socket/],
  ]) {
    await filterBox(app).fill(filter);
    await expect(exchangeRows(app)).toHaveText([path]);
  }
});

test("fields and the capture's own values are completed, and an error is shown where it is", async ({ app }) => {
  const { page } = app;
  await app.curl([`${(await startShop()).url}/{a,status/500}`]);
  await expect(exchangeRows(app)).toHaveCount(2);
  await page.keyboard.press('ControlOrMeta+F');
  await page.keyboard.type('ho');
  await expect(page.getByRole('option')).toHaveText([/^host:/]);
  await page.keyboard.press('Tab');
  await expect(page.getByRole('option')).toHaveText(['127.0.0.1']);
  await page.keyboard.press('ArrowDown');
  await expectAccessible(app);
  await page.keyboard.press('Enter');
  await page.keyboard.type('status:500');
  await expect(filterBox(app)).toHaveValue('host:127.0.0.1 status:500');
  await expect(exchangeRows(app)).toHaveCount(1);

  await page.keyboard.type(' colour:red');
  await expect(page.getByRole('alert')).toContainText('There is no field "colour"');
  await expect(page.locator('.filter-underline u')).toHaveText('colour:');
  await expect(filterBox(app)).toHaveAttribute('aria-invalid', 'true');
  await expectAccessible(app);
  await page.keyboard.press('Escape');
  await expect(exchangeRows(app)).toHaveCount(2);
});

test('a pattern that would run away in a backtracking engine freezes nothing', async ({ app }) => {
  const shop = await startShop();
  await app.curl(['-d', `${'a'.repeat(5000)}!`, `${shop.url}/long`]);
  await filterBox(app).fill('body~"^(a+)+$" or path:/next');
  await expect(app.page.getByText('Nothing matches')).toBeVisible();
  await app.curl([`${shop.url}/next`]);
  await expect(exchangeRows(app)).toHaveText([/next/]);
});

test("a row's menu narrows the list to its host, or hides the host", async ({ app }) => {
  const shop = await startShop();
  await app.curl([`${shop.url}/one`, `${shop.url.replace('127.0.0.1', 'localhost')}/two`]);
  await exchangeRows(app, '/one').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Hide this host' }).click();
  await expect(filterBox(app)).toHaveValue('-host:127.0.0.1');
  await expect(exchangeRows(app)).toHaveText([/two/]);
  await expect(app.page.getByText('Nothing is selected')).toBeVisible();
});
