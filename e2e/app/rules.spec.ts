import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { byteOrigin } from '../support/replay.ts';
import { startShop } from '../support/shop.ts';
import { details, exchangeRows, expectAccessible, lanes, runFromPalette } from '../support/window.ts';

const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const ruleRows = ({ page }) => page.getByRole('region', { name: 'Rules', exact: true }).getByRole('listitem');
const showView = ({ page }, name) => page.getByRole('tablist', { name: 'Views' }).getByRole('tab', { name }).click();

async function importRules(app, rules) {
  await app.answerOpenDialog(tempFile('rules.json', JSON.stringify({ version: 1, rules })));
  await runFromPalette(app, 'Import rules');
}

test('a rule is written with a preview, ordered, switched, exported, and there after a restart', async ({ app }) => {
  const shop = await startShop();
  const get = async (path) => (await app.curl([shop.url + path])).stdout;
  for (const path of ['/tea/green', '/tea/black', '/coffee']) await get(path);
  await showView(app, 'Rules');
  await app.screenshots('rules-empty');
  await button(app.page, 'New rule').click();
  const form = app.page.getByRole('form', { name: 'Rule' });
  await form.getByLabel('When').fill('hots:shop');
  await expect(form.getByRole('alert')).toContainText('There is no field "hots"');
  await form.getByLabel('When').fill('ho');
  await app.page.keyboard.press('Tab');
  await expect(form.getByRole('listbox').getByRole('option')).toHaveText(['127.0.0.1']);
  await form.getByLabel('When').fill('path:/tea');
  await expect(app.page.getByRole('region', { name: 'What it matches' })).toContainText('Matches 2 of 3');
  await form.getByLabel('Rule name').fill('Out of tea');
  await form.getByLabel('Status').fill('418');
  await form.getByLabel('Fields').fill('Content-Type: application/json');
  await form.getByLabel('Body').fill('{"tea":0}');
  expect(await get('/tea')).toBe('{"path":"/tea"}');
  await button(form, 'Add rule').click();
  await expect(ruleRows(app)).toHaveCount(1);
  expect(await get('/tea')).toBe('{"tea":0}');
  await expect(ruleRows(app)).toContainText(['1 hit']);

  await button(app.page, 'New rule').click();
  await form.getByLabel('Do', { exact: true }).selectOption('Block');
  await button(form, 'Add rule').click();
  await ruleRows(app)
    .getByRole('button', { name: /^Block/ })
    .press('Alt+ArrowUp');
  await expect(ruleRows(app)).toContainText(['Block', 'Out of tea']);
  expect(await get('/tea')).toContain('the request is blocked');
  await ruleRows(app).first().getByRole('checkbox').click();
  await expect(ruleRows(app).first().getByRole('checkbox')).not.toBeChecked();
  expect(await get('/tea')).toBe('{"tea":0}');
  await ruleRows(app)
    .getByRole('button', { name: /^Out of tea/ })
    .click();
  await expect(ruleRows(app)).toContainText(['1 hit', '2 hits']);
  await expectAccessible(app);
  await app.screenshots('rules');

  const exported = join(tempDir(), 'rules.json');
  await app.answerSaveDialog(exported);
  await button(app.page, 'Export rules').click();
  await expect.poll(() => existsSync(exported)).toBe(true);
  expect(JSON.parse(readFileSync(exported, 'utf8')).rules).toMatchObject([{ enabled: false }, { name: 'Out of tea' }]);
  await button(form, 'Delete the rule').click();
  await expect(ruleRows(app)).toHaveCount(1);
  await button(app.page, 'Undo').click();
  await expect(ruleRows(app)).toHaveCount(2);
  await app.restart();
  expect(await get('/tea')).toBe('{"tea":0}');
});

test('one command mocks a response, and the exchange names the rule', async ({ app }) => {
  const shop = await startShop();
  await app.curl([`${shop.url}/stock`]);
  await exchangeRows(app, '/stock').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Mock this response' }).click();
  await expect(button(app.page, '1 rule is on')).toBeVisible();
  expect((await app.curl([`${shop.url}/stock`])).stdout).toBe('{"tea":"out of stock"}');
  expect((await app.curl([`${shop.url}/stock/2`])).stdout).toBe('{"path":"/stock/2"}');
  expect(shop.received.map(({ url }) => url)).toEqual(['/stock', '/stock/2']);
  await exchangeRows(app, '/stock').nth(1).click();
  await expect(details(app)).toContainText('Mock GET /stock');
});

test('a paused request and its paused response are edited, trailers included', async ({ app }) => {
  const origin = await byteOrigin();
  await importRules(app, [{ name: 'Orders', match: 'path:/orders', action: { type: 'breakpoint', side: 'both' } }]);
  await expect(ruleRows(app)).toHaveCount(1);
  await showView(app, 'Traffic');
  const sending = app.curl(['-i', '-H', 'Content-Type: text/plain', '-d', 'one tea', `${origin.url}/orders`]);
  const dialog = app.page.getByRole('dialog', { name: /^Paused/ });
  async function edit(body, trailer) {
    await dialog.getByRole('textbox', { name: 'Body' }).fill(body);
    await dialog.getByRole('tab', { name: 'Trailers' }).click();
    await dialog.getByLabel('New trailer name').fill(trailer);
    await dialog.getByLabel('Trailer 1 value').fill('yes');
  }

  await expect(dialog).toContainText('one tea');
  await dialog.getByLabel('URL').fill(`${origin.url}/orders?rush`);
  await expectAccessible(app);
  await app.screenshots('breakpoint');
  await edit('two teas', 'X-Asked');
  await app.page.keyboard.press('Escape');
  await expect(lanes(app, 'breakpoint')).toHaveCount(1);
  await app.curl([`${origin.url}/other`]);
  expect(origin.requests).toHaveLength(1);
  await button(app.page, 'Show').click();
  await button(dialog, 'Continue').click();

  await dialog.getByLabel('Status').fill('402');
  expect(origin.requests[1].wire).toMatch(/^POST \/orders\?rush .*two teas\r\n0\r\nX-Asked: yes\r\n\r\n$/s);
  await edit('pay first', 'X-Told');
  await app.page.keyboard.press('ControlOrMeta+Enter');
  expect((await sending).stdout).toMatch(/^HTTP\/1.1 402 .*pay firstX-Told: yes\r\n$/s);
  await expect(dialog).toBeHidden();
});

test('a paused request is answered, and another aborted', async ({ app }) => {
  const shop = await startShop();
  await importRules(app, [{ match: '', action: { type: 'breakpoint' } }]);
  await expect(ruleRows(app)).toHaveCount(1);
  const dialog = app.page.getByRole('dialog', { name: 'Paused request' });
  const answered = app.curl([`${shop.url}/a`]);
  await button(dialog, 'Answer it yourself…').click();
  const aborted = app.curl([`${shop.url}/b`]);
  await expect(dialog.getByRole('navigation').getByRole('button')).toHaveCount(2);
  await dialog.getByRole('textbox', { name: 'Body' }).fill('{"mine":1}');
  await app.screenshots('breakpoint-answer');
  await button(dialog, 'Send the answer').click();
  expect((await answered).stdout).toBe('{"mine":1}');
  await expect(dialog.getByLabel('URL')).toHaveValue(`${shop.url}/b`);
  await button(dialog, 'Abort').click();
  expect([(await aborted).status, shop.received]).toEqual([56, []]);
});

test('an imported script runs only once it is chosen, and a wrong file is refused', async ({ app }) => {
  const shop = await startShop();
  const source =
    "import { Response } from 'roundtrip/http'; export default () => async () => new Response({ body: 'ran' as string });";
  await importRules(app, [{ match: '', action: { type: 'script', path: tempFile('mine.ts', source) } }]);
  await ruleRows(app).getByRole('checkbox').click();
  await expect(ruleRows(app).getByRole('checkbox')).toBeChecked();
  expect((await app.curl([shop.url])).stdout).toBe('{"path":"/"}');
  await ruleRows(app)
    .getByRole('button', { name: /^Run a script/ })
    .click();
  await app.screenshots('rules-script');
  await button(app.page, 'Let it run').click();
  await expect(button(app.page, '1 rule is on')).toBeVisible();
  expect((await app.curl([shop.url])).stdout).toBe('ran');

  await importRules(app, [{ match: '', action: { type: 'delay' } }]);
  await expect(app.page.getByText('rule 1: action.ms: is missing')).toBeVisible();
  await expect(ruleRows(app)).toHaveCount(1);
});

test('an unsaved edit is had back for its own rule, though the rules have moved', async ({ app }) => {
  const rule = (name) => ({ name, match: `path:/${name}`, action: { type: 'block' } });
  await importRules(app, [rule('tea'), rule('cake')]);
  const summary = (name) => ruleRows(app).getByRole('button', { name: new RegExp(`^${name}`) });
  const form = app.page.getByRole('form', { name: 'Rule' });
  await summary('tea').click();
  await form.getByLabel('When').fill('path:/sencha');
  await summary('cake').click();
  await summary('cake').press('Alt+ArrowUp');
  await expect(ruleRows(app)).toContainText(['cake', 'tea']);
  await button(app.page, 'Go back').click();
  await button(form, 'Save').click();
  await expect(ruleRows(app)).toContainText([/^cake.*path:\/cake/, /^tea.*path:\/sencha/]);
});
