import { expect, test } from '../support/app.ts';
import { freePort } from '../support/free-port.ts';
import { startShop } from '../support/shop.ts';
import { details, exchangeList, exchangeRows, expectAccessible } from '../support/window.ts';

const selected = (app) => exchangeList(app).getByRole('row', { selected: true });

async function visit(app, paths) {
  const shop = await startShop();
  await app.curl(paths.map((path) => shop.url + path));
  await expect(exchangeRows(app)).toHaveCount(paths.length);
  return shop;
}

test('an exchange shows when its request arrives, fills in, and is marked if it fails', async ({ app }) => {
  const shop = await startShop();
  const held = app.curl([`${shop.url}/hold`]);
  await expect(exchangeRows(app)).toHaveText([/GET.*\/hold.*open/]);
  await expect.poll(() => shop.received).toHaveLength(1);
  shop.release();
  await held;
  await expect(exchangeRows(app)).toHaveText([/200GET.*\/holdjson16 B[\d.]+ m?s/]);

  await app.curl([`http://127.0.0.1:${await freePort()}/nobody`]);
  await expect(exchangeRows(app, 'nobody').getByRole('img', { name: 'failed' })).toBeVisible();
  await expect(exchangeRows(app, 'nobody')).toContainText('refused');
});

test('an exchange that a rule changed is marked with the name of the rule', async ({ app }) => {
  const shop = await visit(app, ['/menu']);
  await exchangeRows(app).click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Mock this response' }).click();
  await expect(app.page.getByRole('contentinfo')).toContainText('1 rule');
  await app.curl([`${shop.url}/menu`]);
  await expect(exchangeRows(app)).toHaveText([/menujson/, /menurulejson/]);
  await expect(exchangeRows(app).getByTitle('Changed by Mock GET /menu')).toBeVisible();
});

test('columns sort, resize and hide, and stay so', async ({ app }) => {
  await visit(app, ['/status/404', '/status/200', '/status/500']);
  const head = (name) => exchangeList(app).getByRole('columnheader', { name });
  await head('Status').click();
  await expect(exchangeRows(app)).toHaveText([/200/, /404/, /500/].map((code) => new RegExp(`status/${code.source}`)));
  await head('Status').click();
  await expect(exchangeRows(app)).toHaveText([/status\/500/, /status\/404/, /status\/200/]);

  const widths = {};
  for (const [name, by] of Object.entries({ Method: 40, Size: -20, Path: 90 })) {
    const box = await head(name).boundingBox();
    const edge = box.x + box.width;
    await app.page.mouse.move(edge, box.y + 10);
    await app.page.mouse.down();
    await app.page.mouse.move(edge + by, box.y + 10, { steps: 3 });
    await app.page.mouse.up();
    widths[name] = Math.round(box.width) + by;
    await expect
      .poll(() => head(name).boundingBox())
      .toMatchObject({ x: expect.closeTo(box.x, -0.5), width: widths[name] });
  }
  await head('Type').click({ button: 'right' });
  await app.page.getByRole('menuitemcheckbox', { name: 'Type' }).click();
  await app.page.getByRole('button', { name: 'Columns' }).click();
  await app.page.getByRole('menuitemcheckbox', { name: 'Version' }).click();

  await app.restart();
  await expect(exchangeRows(app)).toHaveText([/status\/500HTTP\/1\.1/, /status\/404/, /status\/200/]);
  await expect(head('Status')).toHaveAttribute('aria-sort', 'descending');
  await expect(head('Type')).toHaveCount(0);
  for (const [name, width] of Object.entries(widths)) expect((await head(name).boundingBox()).width).toBe(width);
});

test('columns sort, resize and hide from the keyboard', async ({ app }) => {
  const { keyboard } = app.page;
  await visit(app, ['/status/404', '/status/200']);
  const status = exchangeList(app).getByRole('columnheader', { name: 'Status' });
  const width = async () => (await status.boundingBox()).width;
  const before = await width();
  const press = async (...keys) => {
    for (const key of keys) await keyboard.press(key);
  };
  await press('ControlOrMeta+1', 'ArrowRight', 'ArrowRight', 'Enter');
  await expect(exchangeRows(app)).toHaveText([/status\/200/, /status\/404/]);
  await press('Shift+ArrowRight', 'Shift+ArrowRight', 'Shift+ArrowRight', 'Shift+ArrowLeft');
  await expect.poll(width).toBe(before + 32);
  await press('Shift+F10', 'm', 'Enter');
  await expect(exchangeList(app).getByRole('columnheader', { name: 'Method' })).toHaveCount(0);
  await press('ArrowDown', 'ArrowDown');
  await expect(selected(app)).toHaveText([/status\/200/]);
});

test('several exchanges can be selected, copied, deleted and brought back', async ({ app }) => {
  const { keyboard } = app.page;
  const shop = await visit(app, ['/a', '/b', '/c', '/d', '/e']);
  await exchangeRows(app, '/b').click();
  await exchangeRows(app, '/d').click({ modifiers: ['Shift'] });
  await expect(selected(app)).toHaveText([/\/b/, /\/c/, /\/d/]);
  await exchangeRows(app, '/c').click({ modifiers: ['ControlOrMeta'] });
  await expect(selected(app)).toHaveText([/\/b/, /\/d/]);
  await exchangeRows(app, '/b').click({ button: 'right' });
  await expectAccessible(app);
  await app.page.getByRole('menuitem', { name: 'Copy URL' }).click();
  await expect.poll(() => app.clipboardText()).toBe(`${shop.url}/b\n${shop.url}/d`);

  await keyboard.press('Delete');
  await expect(exchangeRows(app)).toHaveText([/\/a/, /\/c/, /\/e/]);
  await expect(selected(app)).toHaveText([/\/e/]);
  await keyboard.press('ControlOrMeta+Z');
  await expect(app.page.getByText('Brought back')).toBeVisible();
  expect(await app.page.getByRole('button', { name: 'Undo' }).count()).toBe(0);
  await expect(exchangeRows(app)).toHaveCount(5);

  await keyboard.press('Home');
  await keyboard.press('Shift+ArrowDown');
  await expect(selected(app)).toHaveText([/\/a/, /\/b/]);
  await keyboard.press('ControlOrMeta+A');
  await expect(selected(app)).toHaveCount(5);
  await keyboard.press('Escape');
  await expect(selected(app)).toHaveCount(0);
});

test('a key that follows a range at once acts on all of it', async ({ app }) => {
  await visit(app, ['/a', '/b', '/c', '/d']);
  await exchangeRows(app, '/a').click();
  await exchangeList(app).evaluate((list) => {
    const down = { key: 'ArrowDown', shiftKey: true };
    for (const keys of [down, down, { key: 'Delete' }])
      list.dispatchEvent(new KeyboardEvent('keydown', { ...keys, bubbles: true, cancelable: true }));
  });
  await expect(exchangeRows(app)).toHaveText([/\/d/]);
});

test('a pin outlasts Clear, and a note outlasts a restart', async ({ app }) => {
  await visit(app, ['/keep', '/drop']);
  await exchangeRows(app, '/keep').click();
  await app.page.keyboard.press('p');
  await expect(exchangeRows(app, '/keep').getByRole('img', { name: 'pinned' })).toBeVisible();
  await app.page.keyboard.press('n');
  await app.page.getByRole('textbox', { name: 'Note' }).fill('the <b>slow</b> one');
  await expectAccessible(app);
  await app.page.keyboard.press('Enter');
  await expect(details(app).getByRole('note')).toHaveText('the <b>slow</b> one');
  await app.page.getByRole('button', { name: 'Clear', exact: true }).click();
  await expect(exchangeRows(app)).toHaveText([/\/keep/]);

  await app.restart();
  await exchangeRows(app, '/keep').click();
  await expect(details(app).getByRole('note')).toHaveText('the <b>slow</b> one');
});

for (const order of ['oldest', 'newest']) {
  test(`with the ${order} first, the list follows traffic until a row is chosen, which then stays put`, async ({
    app,
  }) => {
    const shop = await visit(app, ['/first']);
    if (order === 'newest') await exchangeList(app).getByRole('columnheader', { name: '#' }).click();
    await app.curl([`${shop.url}/early-[100-199]`]);
    await expect(exchangeRows(app, 'early-199')).toBeInViewport();
    const chosen = exchangeRows(app, 'early-195');
    await chosen.click();
    const place = await chosen.boundingBox();

    await app.curl([`${shop.url}/late-[100-399]`]);
    await expect(exchangeList(app)).toHaveAttribute('aria-rowcount', '402');
    await expect(selected(app)).toHaveText([/early-195/]);
    expect(await chosen.boundingBox()).toEqual(place);
    await app.page.getByRole('button', { name: 'Newest' }).click();
    await expect(exchangeRows(app, 'late-399')).toBeInViewport();
  });
}
