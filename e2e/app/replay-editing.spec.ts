import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { response } from '../../src-main/replay/testing/byte-origin.ts';
import { expect, test } from '../support/app.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { box, byteOrigin, choose, draftOf, newDraftTo, region, retype, send, sends } from '../support/replay.ts';
import { exchangeList, exchangeRows, expectAccessible } from '../support/window.ts';

const JSON_TYPE = 'Content-Type: application/json';
const BINARY = Buffer.from([0, 1, 2, 0xff, 0x0d, 0x0a, 0x80]);

test('only what is edited changes, and the response shows beside the original, with a diff', async ({ app }) => {
  const shop = await byteOrigin({
    answer: ({ body }) =>
      body.includes('-1')
        ? response('422 Unprocessable Content', '{"error":"count must be positive"}', JSON_TYPE)
        : response('201 Created', '{"order":1042,"state":"placed"}', JSON_TYPE, 'Location: /orders/1042'),
  });
  const fields = ['x-trace:  a1', 'Authorization: Bearer 4f9a', 'X-Debug: 1', JSON_TYPE].flatMap((field) => [
    '-H',
    field,
  ]);
  await draftOf(app, [
    ...fields,
    '--data-binary',
    '{\r\n  "item": "tea",\r\n  "count": 2\r\n}',
    `${shop.url}/orders?ref=%7eweb&page=1`,
  ]);
  const [{ wire }] = shop.requests;
  await send(app);
  expect(shop.requests[1].wire).toBe(wire);

  await region(app, 'Request').getByText('"count"').click();
  for (const key of ['End', 'Backspace', '-', '1']) await app.page.keyboard.press(key);
  await send(app);
  const edited = wire.replace('"count": 2', '"count": -1').replace('Length: 36', 'Length: 37');
  expect(shop.requests[2].wire).toBe(edited);
  await expect(region(app, 'Original')).toContainText('placed');
  await expect(region(app, 'This send')).toContainText('count must be positive');
  await expectAccessible(app);
  await app.screenshots('replay-body');

  await choose(app, 'Query');
  await expect(box(app, 'Parameter 1 value')).toHaveValue('~web');
  await box(app, 'Parameter 2 value').fill('a&b');
  await choose(app, 'Fields');
  await box(app, 'Field 2 value').fill('b2');
  await box(app, 'Field 4: send').uncheck();
  await box(app, 'Method').fill('PUT');
  await send(app);
  expect(shop.requests[3].wire).toBe(
    edited.replace('POST', 'PUT').replace('page=1', 'page=a%26b').replace('  a1', '  b2').replace('X-Debug: 1\r\n', ''),
  );
  await choose(app, 'Diff', 'Results');
  await expect(region(app, 'Results')).toContainText(/201 Created.*422 Unprocessable/s);
  await choose(app, 'Request', 'Results');
  await expect(region(app, 'Results')).toContainText(/x-trace: +a1.*x-trace: +b2/s);
  await expectAccessible(app);
  await app.screenshots('replay-diff');

  await choose(app, 'Response', 'Results');
  await expect(sends(app)).toHaveText([/^422/, /^422/, /^201/]);
  await sends(app).last().click();
  await expect(region(app, 'This send')).toContainText('placed');
  await app.page.getByRole('button', { name: 'Show in Traffic' }).click();
  await expect(exchangeRows(app)).toHaveText([/201POST/, /201POST/, /422POST/, /422PUT/]);
});

test('a request is found, edited, given a trailer and sent with the keyboard alone', async ({ app }) => {
  const [shop, other] = [await byteOrigin(), await byteOrigin()];
  const { keyboard } = app.page;
  const tabTo = async (target) => {
    for (let presses = 0; presses < 60; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await keyboard.press('Tab');
    }
    throw new Error(`Tab does not reach ${target}`);
  };
  await app.curl(['-H', 'User-Agent:', '-H', 'Content-Type:', '-d', 'abc', `${shop.url}/a`]);
  await expect(exchangeRows(app)).toHaveCount(1);
  await tabTo(exchangeList(app));
  await keyboard.press('ArrowDown');
  await keyboard.press('ControlOrMeta+E');
  await expect(box(app, 'URL')).toBeFocused();
  await keyboard.press('ControlOrMeta+A');
  await keyboard.type(`${other.url}/b`);

  const section = box(app, 'Parts of the message').getByRole('tab', { selected: true });
  await tabTo(section);
  await keyboard.press('ArrowRight');
  await tabTo(box(app, 'New trailer name'));
  await keyboard.type('X-Sum');
  await keyboard.press('Tab');
  await keyboard.type('1');
  await tabTo(section);
  for (const key of ['ArrowLeft', 'ArrowLeft']) await keyboard.press(key);
  await tabTo(box(app, 'Field 2 name'));
  await keyboard.press('Alt+ArrowUp');
  await expect(box(app, 'Field 1 name')).toBeFocused();
  await send(app);
  expect(other.requests[0].wire).toBe(
    `POST /b HTTP/1.1\r\nAccept: */*\r\nHost: ${other.authority}\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\nX-Sum: 1\r\n\r\n`,
  );
});

test('a compressed form is edited decoded', async ({ app }) => {
  const shop = await byteOrigin();
  const body = tempFile('form.gz', gzipSync('a=%7e&b=1'));
  await draftOf(app, ['-H', 'Content-Encoding: gzip', '--data-binary', `@${body}`, shop.url]);
  await box(app, 'Form field 2 value').fill('two words');
  await box(app, 'New form field name').fill('c');
  await send(app);
  expect(gunzipSync(Buffer.from(shop.requests[1].body, 'latin1')).toString()).toBe('a=%7e&b=two+words&c=');
  await expectAccessible(app);
});

test('a form of very many fields is shown in stretches, and the rest goes as it was', async ({ app }) => {
  const shop = await byteOrigin();
  const form = Array.from({ length: 50_000 }, (_, at) => `f${at}=%7e`).join('&');
  await draftOf(app, ['--data-binary', `@${tempFile('form', form)}`, shop.url]);
  await app.page.getByRole('button', { name: 'Show more of 50,000' }).click();
  await box(app, 'Form field 400 value').fill('x');
  await send(app);
  expect(shop.requests[1].body === form.replace('&f399=%7e', '&f399=x')).toBe(true);
});

test('a curl command that is pasted as the URL becomes a draft, which Enter sends', async ({ app }) => {
  const shop = await byteOrigin();
  await newDraftTo(app, '');
  const command = `curl -X PUT ${shop.url}/tea \\\n  -d green`;
  await app.electron.evaluate(({ clipboard }, text) => clipboard.writeText(text), command);
  await app.page.keyboard.press('ControlOrMeta+V');
  await expect(box(app, 'URL')).toHaveValue(`${shop.url}/tea`);
  await expect(box(app, 'URL')).toBeFocused();
  await app.page.keyboard.press('Enter');
  await expect(sends(app)).toHaveText([/^200/]);
  expect([shop.requests[0].head.method, shop.requests[0].body]).toEqual(['PUT', 'green']);
});

test('a multipart body is edited by part, and its binary part survives', async ({ app }) => {
  const shop = await byteOrigin();
  await draftOf(app, ['-F', 'title=old', '-F', `photo=@${tempFile('photo.bin', BINARY)}`, shop.url]);
  await box(app, 'Part 1 value').fill('new');
  await send(app);
  expect(shop.requests[1].wire).toBe(shop.requests[0].wire.replace('old', 'new'));

  await app.answerOpenDialog(tempFile('notes.txt', 'from a file'));
  await box(app, 'New part name').fill('notes');
  await box(app, 'Part 3: choose a file').click();
  await expect(box(app, 'Part 3 file name')).toHaveValue('notes.txt');
  await send(app);
  expect(shop.requests[2].body).toMatch(
    /name="notes"; filename="notes.txt"\r\nContent-Type: .*\r\n\r\nfrom a file\r\n--/,
  );
  await expectAccessible(app);
  await app.screenshots('replay-multipart');
});

test('a request from nothing takes JSON or a file, and says why it cannot be sent', async ({ app }) => {
  const shop = await byteOrigin();
  await app.page.getByRole('tab', { name: 'Replay' }).click();
  await expect(app.page.getByText('No drafts yet')).toBeVisible();
  await expectAccessible(app);
  await app.screenshots('replay-empty');
  await newDraftTo(app, 'ftp://127.0.0.1/');
  await app.page.keyboard.press('ControlOrMeta+Enter');
  await expect(region(app, 'Request').getByRole('alert')).toContainText('is not an http or https URL');
  await expectAccessible(app);
  await app.screenshots('replay-new');

  await box(app, 'URL').fill(shop.url);
  await box(app, 'Common methods').click();
  await app.page.getByRole('menuitemcheckbox', { name: 'POST' }).click();
  await choose(app, 'Body');
  await choose(app, 'JSON');
  await retype(app, 'Body', '{"a":');
  await expect(region(app, 'Request')).toContainText('Not valid JSON');
  await retype(app, 'Body', '{"a":"é"}');
  for (const mode of ['Multipart', 'None', 'JSON']) await choose(app, mode);
  await send(app);
  expect(shop.requests[0].wire).toBe(
    `POST / HTTP/1.1\r\nHost: ${shop.authority}\r\n${JSON_TYPE}\r\nContent-Length: 10\r\n\r\n{"a":"\xc3\xa9"}`,
  );

  await app.page.getByRole('button', { name: 'Indent' }).click();
  await send(app);
  expect(shop.requests[1].body).toBe('{\n  "a": "\xc3\xa9"\n}');

  await app.answerOpenDialog(tempFile('body.bin', BINARY));
  await choose(app, 'File');
  await app.page.getByRole('button', { name: 'Choose a file…' }).click();
  await expect(region(app, 'Request')).toContainText('body.bin');
  await box(app, 'HTTP version').selectOption('HTTP/1.0');
  await send(app);
  expect([shop.requests[2].head.version, shop.requests[2].body]).toEqual(['HTTP/1.0', BINARY.toString('latin1')]);
});

test('raw mode starts from the form, and sends exactly what is typed', async ({ app }) => {
  const shop = await byteOrigin();
  await draftOf(app, ['--data-binary', `@${tempFile('body.bin', BINARY)}`, shop.url]);
  await choose(app, 'Raw');
  await expect(region(app, 'Request')).toContainText('\\x00\\x01\\x02\\xff');
  await send(app);
  expect(shop.requests[1].wire).toBe(shop.requests[0].wire);
  await expectAccessible(app);
  await app.screenshots('replay-raw');

  await expect(region(app, 'Request')).toContainText('HTTP/1 only');
  await retype(app, 'Raw request', 'PUT / HTTP/1.1\nContent-Length: 2\n\ntea');
  await expect(region(app, 'Request')).toContainText('Content-Length says 2, but the body has 3 bytes.');
  await retype(app, 'Raw request', 'GET  /odd HTTP/1.1\\x0a\nbad name : \\x0d\\xff\n\n');
  await send(app);
  expect(shop.connections[2].bytes).toBe('GET  /odd HTTP/1.1\nbad name : \r\xff\r\n\r\n');
  await choose(app, 'Form');
  await app.page.getByRole('button', { name: 'Undo' }).click();
  await expect(region(app, 'Request')).toContainText('bad name');
});

test('drafts and their sends survive a restart, and a body that has left the capture is not sent', async ({ app }) => {
  const shop = await byteOrigin();
  await draftOf(app, ['--data-binary', `@${tempFile('body.bin', BINARY)}`, `${shop.url}/upload`]);
  await box(app, 'Method').fill('PUT');
  await send(app);
  await newDraftTo(app, `${shop.url}/closed`);
  await app.page.keyboard.press('ControlOrMeta+W');
  await newDraftTo(app, `${shop.url}/closed-too`);
  await expectAccessible(app);
  await app.screenshot('replay-tabs');
  await newDraftTo(app, `${shop.url}/unsent`);
  const background = box(app, 'Drafts').getByRole('tab', { name: '/closed-too' });
  await background.hover();
  await background.getByTitle('Close', { exact: true }).click();

  await app.restart();
  await app.page.getByRole('tab', { name: 'Replay' }).click();
  await expect(box(app, 'Drafts').getByRole('tab')).toHaveText(['PUT /upload', 'GET /unsent']);
  await expect(box(app, 'URL')).toHaveValue(`${shop.url}/unsent`);
  await app.page.keyboard.press('ControlOrMeta+PageUp');
  await expect(box(app, 'Method')).toHaveValue('PUT');
  await box(app, 'All drafts').click();
  await expect(app.page.getByRole('menuitemcheckbox')).toHaveText([/^PUT .*upload$/, /^GET .*unsent$/]);
  await app.page.keyboard.press('Enter');
  await expect(region(app, 'This send')).toContainText('200');
  await send(app);
  expect(shop.requests[2].wire).toBe(shop.requests[0].wire.replace('POST', 'PUT'));

  await app.page.evaluate(() => window.roundtrip.call('capture.new'));
  await app.curl(['--data-binary', `@${tempFile('other.bin', Buffer.from(BINARY).reverse())}`, `${shop.url}/upload`]);
  await app.page.keyboard.press('ControlOrMeta+Enter');
  await expect(region(app, 'Request').getByRole('alert')).toContainText('not in the open capture');
  await expect(region(app, 'Original')).toContainText('Not in this capture');
  expect(shop.requests).toHaveLength(4);
});

test('drafts from a newer Roundtrip are left untouched', async ({ launchApp }) => {
  const dataDir = tempDir();
  writeFileSync(join(dataDir, 'drafts.json'), '{"version":99}');
  const app = await launchApp({ dataDir });
  await newDraftTo(app, 'http://127.0.0.1:1/');
  await expect(app.page.getByRole('alert')).toContainText('newer Roundtrip');
  await app.close();
  expect(readFileSync(join(dataDir, 'drafts.json'), 'utf8')).toBe('{"version":99}');
});
