import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { brotliCompressSync, deflateRawSync, gzipSync } from 'node:zlib';
import { expect, test } from '../support/app.ts';
import { tempFile } from '../support/cleanup.ts';
import { runFromPalette } from '../support/window.ts';
import { expectPairs, linesOf, listen, read, region, review, serve, tab } from './testing/reading.ts';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const iconPath = join(import.meta.dirname, '../../build/package/icon.png');

async function find(app, text, mode = 'Text') {
  await app.page.keyboard.press('ControlOrMeta+Shift+F');
  const bar = app.page.getByRole('search', { name: 'Find in the body' });
  await bar.getByRole('combobox').selectOption({ label: mode });
  await bar.getByRole('textbox').fill(text);
  return bar.getByRole('status');
}

test('JSON keeps its numbers and its order, as text and as a tree, and is searched, copied and saved', async ({
  app,
}) => {
  const json = '{"2":"two","1":12345678901234567890,"tags":["tea","Tea",null],"shop":{"open":true,"name":"Théière"}}';
  const sent = brotliCompressSync(execFileSync('zstd', ['-c'], { input: deflateRawSync(json) }));
  const url = await serve({ '/json': [{ ...JSON_TYPE, 'Content-Encoding': 'deflate, zstd, br' }, sent] });
  await app.curl([`${url}/json`]);
  const { page } = app;
  const body = region(await read(app, '/json'), 'Response body');
  await expect(linesOf(body)).toContainText(['"2": "two",', '"1": 12345678901234567890,']);

  await tab(body, 'Tree').click();
  const rows = body.getByRole('treeitem');
  await expect(rows).toContainText(['2: "two"', '1: 12345678901234567890', 'tags: [3]', '2: null', 'name: "Théière"']);
  await body.getByRole('tree').focus();
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowLeft', 'ControlOrMeta+c']) await page.keyboard.press(key);
  await expect(rows.nth(2)).toHaveAttribute('aria-expanded', 'false');
  await expect.poll(() => app.clipboardText()).toBe('["tea","Tea",null]');
  await review(app, 'tree');

  await expect(await find(app, 'tea')).toHaveText('1 of 2');
  await page.keyboard.press('Enter');
  await expect(body.locator('.mark-current')).toHaveText('Tea');
  await review(app, 'find');
  await expect(await find(app, 'th.i\\S+e', 'Regex')).toHaveText('1 of 1');
  await expect(body.locator('.mark-current')).toHaveText('Théière');
  await expect(await find(app, '(', 'Regex')).toContainText('missing closing )');
  await page.keyboard.press('Escape');

  await body.getByRole('button', { name: 'Copy the body' }).click();
  await page.getByRole('menuitem', { name: 'Copy the text' }).click();
  await expect.poll(() => app.clipboardText()).toBe(json);
  for (const [choice, expected] of [
    ['Save decoded', Buffer.from(json)],
    ['Save as it was sent', sent],
  ]) {
    const path = tempFile('saved');
    await app.answerSaveDialog(path);
    await body.getByRole('button', { name: 'Save the body' }).click();
    await page.getByRole('menuitem', { name: choice }).click();
    await expect.poll(() => statSync(path, { throwIfNoEntry: false }) && readFileSync(path)).toEqual(expected);
  }
});

test('forms, multipart, GraphQL, XML, images, protobuf and hex each get their viewer', async ({ app }) => {
  const url = await serve({
    '/xml': [{ 'Content-Type': 'application/xml' }, '<order id="7"><item>tea</item></order>'],
    '/icon': [{ 'Content-Type': 'application/octet-stream' }, readFileSync(iconPath)],
    '/proto': [{ 'Content-Type': 'application/x-protobuf' }, Buffer.from('0896011a051203746561', 'hex')],
  });
  await app.curl(['-d', 'name=Zo%C3%AB&tag=a+b&tag=', `${url}/form`]);
  await app.curl(['-F', 'note={"rush":true}', '-F', `logo=@${iconPath}`, `${url}/upload`]);
  await app.curl([
    '--json',
    '{"query":"query Tea($id:ID!){tea(id:$id){name}}","variables":{"id":7}}',
    `${url}/graphql`,
  ]);
  for (const path of ['xml', 'icon', 'proto']) await app.curl([`${url}/${path}`]);

  const pane = await read(app, '/form', 'Request');
  await expectPairs(pane, 'Form fields', ['name=Zoë', 'tag=a b', 'tag=']);

  await read(app, '/upload', 'Request');
  await pane.getByRole('button', { name: 'Hide the head' }).click();
  await expect(pane.getByRole('option')).toContainText(['{"rush":true}', 'logo (icon.png)']);
  await pane.getByRole('option').last().click();
  const part = region(pane, 'Part 2');
  await expect(part).toContainText(/\d+ × \d+/);
  await review(app, 'multipart');
  const saved = tempFile('part.png');
  await app.answerSaveDialog(saved);
  await part.getByRole('button', { name: 'Save the body' }).click();
  await expect(app.page.getByText(/^Saved /)).toBeVisible();
  expect(readFileSync(saved).equals(readFileSync(iconPath))).toBe(true);
  await pane.getByRole('button', { name: 'Show the head' }).click();

  await read(app, '/graphql', 'Request');
  await expect(linesOf(pane)).toContainText(['query Tea($id: ID!) {', 'tea(id: $id) {', '# variables', '"id": 7']);
  await review(app, 'graphql');

  await read(app, '/xml');
  await expect(linesOf(pane)).toHaveText(['<order id="7">', '<item>tea</item>', '</order>']);

  await read(app, '/proto');
  await expect(linesOf(pane)).toContainText(['1: 150', '3 {', '2: "tea"']);

  await read(app, '/icon');
  await expect(pane).toContainText(/\d+ × \d+/);
  await tab(pane, 'Hex').click();
  await expect(await find(app, '49 48 44 52', 'Hex bytes')).toHaveText('1 of 1');
  await expect(linesOf(pane).first()).toContainText('00000000  89 50 4e 47');
  await expect(pane.locator('.mark-current')).toHaveText('49 48 44 52');
  await review(app, 'hex');
});

test('a protobuf body is decoded as the type that the user chooses, and copied by a command', async ({ app }) => {
  const url = await serve({ '/order': [{ 'Content-Type': 'application/x-protobuf' }, Buffer.of(0x08, 7)] });
  await app.curl([`${url}/order`]);
  const { page } = app;
  const pane = await read(app, '/order');
  await app.answerOpenDialog(join(import.meta.dirname, '../../src-main/content/testing/shop.proto'));
  await runFromPalette(app, 'Add .proto files');
  await expect(page.getByText('Added the .proto file')).toBeVisible();
  await expect(linesOf(pane)).toContainText(['1: 7']);

  await pane.getByRole('button', { name: 'Decode with a .proto file' }).click();
  await page.getByRole('menuitem', { name: 'Decode as' }).click();
  await page.getByRole('menuitemcheckbox', { name: 'shop.Order' }).click();
  await expect(linesOf(pane)).toContainText(['order_id: 7']);

  await runFromPalette(app, 'Copy the response body');
  await expect.poll(() => app.clipboardText()).toBe('CAc=');
});

test('a previewed page or image runs no script and opens no connection', async ({ app }) => {
  let connections = 0;
  const trap = await listen(createServer((socket) => socket.destroy(void connections++)));
  const run = "document.body.append('RAN'); parent.postMessage('ran', '*')";
  const page = `<!doctype html><meta http-equiv="refresh" content="0; url=${trap}/refresh"><base href="${trap}/">
    <link rel="preconnect" href="${trap}"><link rel="stylesheet" href="${trap}/css"><link rel="prefetch" href="${trap}/p">
    <style>@import "${trap}/import"; h1 { color: rgb(0, 128, 0); background: url(${trap}/background) }</style>
    <body onload="${run}"><h1>Tea shop</h1><script>${run}</script><script src="${trap}/js"></script>
    <img src="${trap}/img" srcset="${trap}/set 2x" onerror="${run}" name="querySelectorAll"><iframe src="${trap}/frame"></iframe>
    <div><template shadowrootmode="open"><link rel="preconnect" href="${trap}"></template></div>
    <form action="${trap}/form"><input name="getAttributeNames"><button>Buy</button></form>
    <a href="${trap}/link" ping="${trap}/ping">Elsewhere</a> <a href="javascript:${run}">Script</a>
    <object data="${trap}/object"></object><video src="${trap}/video" poster="${trap}/poster" autoplay></video>
    <math><mtext><table><mglyph><style><link rel="preconnect" href="${trap}"></style></table></mtext></math>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"><script>fetch("${trap}/svg")</script><image href="${trap}/in-svg"/></svg>`;
  const url = await serve({
    '/page': [{ 'Content-Type': 'text/html' }, page],
    '/svg': [{ 'Content-Type': 'image/svg+xml' }, svg],
  });
  for (const path of ['page', 'svg']) await app.curl([`${url}/${path}`]);
  await app.page.evaluate(() => addEventListener('message', () => document.body.append('RAN')));

  const pane = await read(app, '/page');
  await tab(pane, 'Preview').click();
  await expect(pane.locator('iframe')).toHaveAttribute('sandbox', '');
  const preview = pane.frameLocator('iframe');
  await expect(preview.getByRole('heading')).toHaveCSS('color', 'rgb(0, 128, 0)');
  await review(app, 'preview');
  for (const text of ['Buy', 'Elsewhere', 'Script']) await preview.getByText(text, { exact: true }).click();
  await expect(preview.locator('body')).toContainText('Tea shop');
  await expect(preview.locator('body')).not.toContainText('RAN');
  await read(app, '/svg');
  await expect(pane).toContainText('20 × 10');

  // The trap works: this is its first connection, and it comes after any that the previews made.
  await app.curl([trap]);
  expect(connections).toBe(1);
  await expect(app.page.locator('body')).not.toContainText('RAN');
  const unexpected = app.errors.splice(0).filter((error) => !/Content Security Policy|sandboxed/.test(error));
  expect(unexpected).toEqual([]);
});

test('a body that expands without end stops at the cap, while traffic goes on', async ({ app }) => {
  const bomb = gzipSync(Buffer.concat(Array(130).fill(gzipSync(Buffer.alloc(8 * 1024 ** 2, 'a')))));
  const url = await serve({ '/bomb': [{ 'Content-Encoding': 'gzip, gzip' }, bomb], '/tea': [{}, 'green'] });
  await app.curl(['-o', devNull, `${url}/bomb`]);
  const pane = await read(app, '/bomb');
  await expect(pane).toContainText('gzip, gzip');
  expect((await app.curl([`${url}/tea`])).stdout).toBe('green');
  await expect(pane).toContainText('Decoding stopped at the cap of 1 GB.', { timeout: 150_000 });
  await expect(linesOf(await read(app, '/tea'))).toHaveText(['green']);
});

test('50 MB of JSON on one line has a tree, and is searched to its end', async ({ app }) => {
  const items = Array.from({ length: 500_000 }, (_, id) => `{"id":${id},"name":"${'a'.repeat(80)}"}`);
  const json = `{"items":[${items}],"last":"needle"}`;
  const url = await serve({ '/large': [{ ...JSON_TYPE, 'Content-Encoding': 'gzip' }, gzipSync(json, { level: 1 })] });
  await app.curl(['-o', tempFile('large'), `${url}/large`]);
  const body = region(await read(app, '/large'), 'Response body');
  await expect(linesOf(body)).toContainText(['"id": 0,']);

  await expect(await find(app, '(a+)+b', 'Regex')).toContainText('Searching');
  await expect(await find(app, 'NEEDLE')).toHaveText('1 of 1');
  await expect(body.locator('.mark-current')).toBeInViewport();
  await review(app, 'large');
  await tab(body, 'Text').click();
  await expect(body.locator('.mark-current')).toHaveText('needle');
  await body.getByRole('button', { name: 'First page' }).click();
  await expect(linesOf(body)).toContainText(['{"items":[{"id":0,']);

  await tab(body, 'Tree').click();
  await expect(body.getByRole('treeitem')).toContainText(['items: [500,000]', 'last: "needle"']);
  await body.getByRole('treeitem').first().click();
  await body.getByText('Show more').click();
  await expect(body.getByRole('treeitem')).toHaveCount(403);
});

test('a large download is searched and saved', async ({ app }) => {
  const megabytes = Number(process.env.DOWNLOAD_MB ?? 64);
  test.setTimeout(180_000 + megabytes * 300);
  const sent = createHash('sha256');
  function* download() {
    for (let count = 1; count <= megabytes; count++) {
      const piece = Buffer.alloc(1024 ** 2, count % 8);
      piece.write(`mark ${count}.`, 1000);
      sent.update(piece);
      yield piece;
    }
  }
  const url = await serve({ '/download': (response) => Readable.from(download()).pipe(response) });
  expect((await app.curl(['-o', devNull, `${url}/download`])).status).toBe(0);
  const body = region(await read(app, '/download'), 'Response body');
  const timeout = 30_000 + megabytes * 100;
  await expect(await find(app, `mark ${megabytes}.`)).toHaveText('1 of 1', { timeout });
  await expect(body.locator('.cm-line', { has: app.page.locator('.mark-current') })).toContainText(
    ((megabytes - 1) * 1024 ** 2 + 992).toString(16).slice(0, -1),
  );

  const path = tempFile('download');
  await app.answerSaveDialog(path);
  await body.getByRole('button', { name: 'Save the body' }).click();
  await expect(app.page.getByText(/^Saved /)).toBeVisible({ timeout });
  const saved = createHash('sha256');
  for await (const piece of createReadStream(path)) saved.update(piece);
  expect(saved.digest('hex')).toBe(sent.digest('hex'));
});
