import { once } from 'node:events';
import { connect } from 'node:net';
import { DatabaseSync } from '@photostructure/sqlite';
import { expect, test } from '../support/app.ts';
import { curl } from '../support/programs.ts';
import { startCapture } from '../support/roundtrip.ts';
import { startShop } from '../support/shop.ts';
import { exchangeList, exchangeRows, laneList, lanes } from '../support/window.ts';

/** One real exchange, and copies of its row whose paths are their ids. */
async function captureOf(count, url) {
  const capture = await startCapture(['--quiet']);
  await curl(['--proxy', capture.proxyUrl, `${url}/n/1`]);
  await capture.stop();
  const database = new DatabaseSync(capture.file);
  const columns = database.prepare("SELECT name FROM pragma_table_info('exchanges')").all();
  const changed = { id: 'n', url: `'${url}/n/' || n`, started_at: 'started_at + n' };
  database.exec(`PRAGMA journal_mode = OFF;
    WITH RECURSIVE numbers(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${count})
    INSERT INTO exchanges SELECT ${columns.map(({ name }) => changed[name] ?? name)} FROM numbers, exchanges WHERE id = 1;
    UPDATE capture SET last_exchange_id = ${count};
    PRAGMA journal_mode = WAL`);
  database.close();
  return capture.file;
}

test('a million rows can be scrolled to either end and by single rows, and a search in them can be stopped', async ({
  launchApp,
}) => {
  const shop = await startShop();
  const app = await launchApp({ args: [await captureOf(1_000_000, shop.url)] });
  const { page } = app;
  const list = exchangeList(app);
  const firstRow = async () => Number(await exchangeRows(app).first().getAttribute('aria-rowindex'));
  await expect(exchangeRows(app, '/n/1000000')).toBeInViewport({ ratio: 1 });
  expect(await exchangeRows(app).count()).toBeLessThan(60);

  await list.evaluate((element) => element.scrollTo(0, (element.scrollHeight - element.clientHeight) / 2));
  await expect.poll(async () => Math.abs((await firstRow()) - 500_000)).toBeLessThan(50);
  const middle = await firstRow();
  await list.hover();
  await page.mouse.wheel(0, 48);
  await expect.poll(firstRow).toBe(middle + 2);
  await list.press('Home');
  await expect(list.getByRole('row', { selected: true })).toHaveText(/\/n\/1json/);
  await list.press('Shift+End');
  await expect(page.getByRole('contentinfo')).toContainText('1,000,000 selected');
  await list.press('Escape');

  await page.getByRole('combobox', { name: 'Filter' }).fill('body~"pa(th|ss)" header~"acc.pt"');
  await expect(page.getByRole('progressbar', { name: 'Searching' })).toBeVisible();
  await expect(page.getByText(/^[1-9][\d,]* of 1,000,000$/)).toBeVisible();
  await page.getByRole('button', { name: 'Stop' }).click();
  await expect(page.getByText('Search stopped')).toBeVisible();
  expect(Number(await list.getAttribute('aria-rowcount'))).toBeLessThan(1_000_000);
  await expect(exchangeRows(app).first()).toBeVisible();
});

test('5,000 open connections are all lanes, and the chosen one stays put while more arrive', async ({ app }) => {
  const sockets = [];
  async function open(count) {
    const { port } = app;
    for (let opened = 0; opened < count; opened += 100) {
      const more = Array.from({ length: 100 }, () => connect(port, '127.0.0.1').unref());
      sockets.push(...more);
      await Promise.all(more.map((socket) => once(socket, 'connect')));
    }
    await expect(laneList(app)).toHaveAttribute('aria-rowcount', String(sockets.length + 1));
  }
  await open(100);
  await lanes(app).nth(2).getByRole('gridcell').first().click();
  const chosen = laneList(app).getByRole('row', { selected: true });
  const place = await chosen.boundingBox();
  await open(4900);
  expect(await chosen.boundingBox()).toEqual(place);
  await expect(app.page.getByRole('contentinfo')).toContainText('5,000 open sessions');
  await laneList(app).press('End');
  await expect(chosen).toHaveText(/^1local/);
  expect(await lanes(app).count()).toBeLessThan(40);
  for (const socket of sockets) socket.destroy();
  await expect(app.page.getByRole('contentinfo')).toContainText(/\D0 open sessions/);
});
