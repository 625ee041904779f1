import { createWriteStream, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import { har as validate } from 'har-validator';
import { expect, test } from '../support/app.ts';
import { tempFile } from '../support/cleanup.ts';
import { runProgram, succeeded } from '../support/programs.ts';
import { listExchanges, roundtrip } from '../support/roundtrip.ts';
import { startShop } from '../support/shop.ts';
import { chooseInMenu, details, exchangeRows, expectAccessible, lanes, runFromPalette } from '../support/window.ts';

const entry = (url: string, text = 'green') => ({
  startedDateTime: '2024-05-01T10:00:00.000Z',
  time: 30,
  request: { method: 'GET', url, httpVersion: 'HTTP/1.1', headers: [] },
  response: { status: 200, statusText: 'OK', headers: [], content: { text } },
});
const har = (...entries) => JSON.stringify({ log: { version: '1.2', entries } });

/** The window takes pastes and drops once it knows its port and its capture. */
test.beforeEach(async ({ app }) => {
  await expect(app.page.getByRole('button', { name: `127.0.0.1:${app.port}` })).toBeVisible();
  await expect(app.page.getByText(/^capture-\d{4}/).first()).toBeVisible();
});

async function paste(app, text: string) {
  await app.electron.evaluate(({ clipboard }, pasted) => clipboard.writeText(pasted), text);
  await app.page.evaluate(() => document.activeElement.blur());
  await app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].webContents.paste());
}

async function dropData({ page }, data) {
  const input = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await input.send('Input.dispatchDragEvent', { type, x: 400, y: 400, data: { ...data, dragOperationsMask: 1 } });
  }
}

const drop = (app, ...files: string[]) => dropData(app, { items: [], files });
const dropText = (app, data: string) => dropData(app, { items: [{ mimeType: 'text/plain', data }] });

/** A capture of one exchange over and over, whose merge or export takes far longer than a cancellation. */
async function hugeCapture(count = 250_000) {
  const path = tempFile('huge.rtcap');
  await succeeded(roundtrip(['import', tempFile('one.har', har(entry('https://shop.test/tea'))), '--out', path]));
  const db = new DatabaseSync(path);
  const columns = db.prepare(
    "SELECT group_concat(name) AS names FROM pragma_table_info('exchanges') WHERE name != 'id'",
  );
  db.exec(`WITH RECURSIVE copies(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM copies WHERE n < ${count})
    INSERT INTO exchanges SELECT n, ${columns.get().names} FROM copies, exchanges WHERE id = 1;
    UPDATE capture SET last_exchange_id = ${count}; UPDATE sessions SET exchange_count = ${count}`);
  db.close();
  return path;
}

test('imports from the menu and by a drop, and reports what was wrong', async ({ app }) => {
  const { page } = app;
  await app.answerOpenDialog(
    tempFile('bug.har', har(entry('https://shop.test/tea'), {}, entry('https://shop.test/cut')).slice(0, -30)),
  );
  await chooseInMenu(app, 'File', 'Import…');
  const report = page.getByRole('dialog', { name: 'Imported bug.har' });
  await expect(report).toContainText('Added 1 exchange in 1 session, and skipped 2.');
  await expect(report.getByRole('listitem')).toHaveText([
    'Entry 2 was skipped: it has no request',
    'The file is cut off in entry 3',
  ]);
  await expectAccessible(app);
  await app.screenshots('formats-import-report');
  await page.keyboard.press('Enter');
  await details(app).getByRole('tab', { name: 'Wire' }).click();
  await expect(details(app)).toContainText(/rebuilt/i);

  await drop(
    app,
    tempFile('letter.txt', 'Dear support'),
    tempFile('more.har', har(entry('https://shop.test/more', 'tea '.repeat(1_500_000)))),
  );
  await expect(page.getByRole('alert')).toContainText('Cannot import letter.txt: it is not a HAR file');
  await expect(exchangeRows(app)).toHaveText([/\/tea/, /\/more.*5\.7 MB/]);
});

test('takes HAR and commands as pasted or dropped text, and compares what it imported', async ({ app }) => {
  const { page } = app;
  await app.answerOpenDialog(tempFile('before.har', har(entry('https://shop.test/before', 'tea\ngreen'))));
  await chooseInMenu(app, 'File', 'Import…');
  await expect(lanes(app)).toHaveText([/before\.har → shop\.test/]);
  await paste(app, har(entry('https://shop.test/after', 'tea\nblack')));
  await expect(page.getByText('Added 1 exchange in 1 session from the pasted text')).toBeVisible();
  await dropText(app, har(entry('https://shop.test/dropped')));
  await expect(exchangeRows(app)).toHaveText([/\/before/, /\/after/, /\/dropped/]);
  await expect(lanes(app, 'pasted text → shop.test')).toHaveCount(2);
  await app.screenshots('formats-imported');

  await exchangeRows(app, '/before').click();
  await page.keyboard.press('Shift+ArrowDown');
  await expect(details(app)).toContainText('/after');
  await page.keyboard.press('ControlOrMeta+D');
  const comparison = page.getByRole('dialog', { name: 'Compare exchanges 1 and 2' });
  await expect(comparison.getByRole('status').first()).toHaveText('Different: body');
  await expect(comparison.locator('.cm-changedLine')).toHaveText(['green', 'black']);
  await page.keyboard.press('Escape');
  await expect(comparison).toBeHidden();

  await dropText(app, 'Dear support');
  await expect(page.getByRole('alert')).toContainText('neither a curl command nor HAR');
  await dropText(app, 'curl -k https://shop.test/orders -d a=1');
  await expect(page.getByText('From curl: ignored -k.')).toBeVisible();
  await app.screenshots('formats-curl-draft');
});

test('takes back a merge that is cancelled, and leaves the old file when an export is', async ({ app }) => {
  const { page } = app;
  const huge = await hugeCapture();
  await drop(app, tempFile('own.har', har(entry('https://shop.test/own'))));
  await expect(exchangeRows(app)).toHaveText([/\/own/]);
  // The page itself presses Cancel, at the first sign of progress.
  await page.evaluate(() => {
    const observer = new MutationObserver(() => {
      const cancel = document.querySelector('.formats-job:has(progress[value]) button');
      if (cancel !== null) observer.disconnect();
      cancel?.click();
    });
    observer.observe(document.body, { subtree: true, attributeFilter: ['value'] });
  });
  await app.answerOpenDialog(huge);
  await chooseInMenu(app, 'File', 'Import…');
  await expect(page.getByText('The import was cancelled, and nothing was added')).toBeVisible();
  await expect(exchangeRows(app)).toHaveText([/\/own/]);
  await expect(lanes(app)).toHaveCount(1);

  await drop(app, huge);
  await expect(exchangeRows(app, '/tea').first()).toBeVisible();
  const path = tempFile('shared.har', 'old');
  await app.answerSaveDialog(path);
  await chooseInMenu(app, 'File', 'Export…');
  await page.getByLabel('The whole capture').check();
  await page.getByLabel('Mask credentials').check();
  await page.getByRole('dialog').getByRole('button', { name: 'Export…' }).click();
  await expect(page.getByRole('progressbar', { name: 'Exporting shared.har' })).toHaveAttribute('value');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByText('The export was cancelled, and no file was written')).toBeVisible();
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['shared.har']]);
});

test('opens a pasted command in the replay editor, and sends it only when asked', async ({ app }) => {
  const shop = await startShop();
  await paste(app, `$ curl -k '${shop.url}/echo' -H 'X-Tea: green' --json '{"cups":2}'`);
  await expect(app.page.getByText('From curl: ignored -k.')).toBeVisible();
  expect(shop.received).toEqual([]);
  await app.page.getByRole('button', { name: /^Send/ }).first().click();
  await expect.poll(() => shop.received).toMatchObject([{ method: 'POST', url: '/echo', body: '{"cups":2}' }]);
  const names = shop.received[0].fields.filter((_, at) => at % 2 === 0);
  expect(names).toEqual(['Host', 'User-Agent', 'X-Tea', 'Content-Type', 'Accept', 'Content-Length']);
});

test('reads a local file only when the user agrees', async ({ app }) => {
  const { page } = app;
  const own = tempFile('order.json', 'private');
  const commands = `curl -s https://shop.test/orders \\\n  -d '@${own}'\ncurl https://shop.test/stock\ncurl -H`;
  const bodies = async () => {
    const path = tempFile('out.har');
    await page.evaluate((wanted) => window.roundtrip.call('format.export', wanted), {
      job: 'test',
      path,
      format: 'har',
      selection: { filter: 'method:POST' },
      mask: false,
    });
    return JSON.parse(readFileSync(path, 'utf8')).log.entries.map(({ request }) => request.postData.text ?? null);
  };

  await paste(app, commands);
  const dialog = page.getByRole('dialog', { name: 'Import curl commands' });
  await expect(dialog.getByRole('list', { name: 'Requests' })).toContainText(`the file ${own} was not read`);
  await expectAccessible(app);
  await app.screenshots('formats-curl');
  await dialog.getByRole('checkbox').check();
  await expect(dialog).not.toContainText('was not read');
  await dialog.getByRole('button', { name: 'Add to the capture' }).click();
  await page.getByRole('button', { name: 'Done' }).click();

  for (const answer of ['Import without it', 'Read the file']) {
    await drop(app, tempFile('commands.sh', commands));
    const consent = page.getByRole('dialog', { name: 'Read a local file?' });
    await expect(consent.getByRole('listitem')).toHaveText([own]);
    if (answer === 'Read the file') {
      await expectAccessible(app);
      await app.screenshots('formats-consent');
    }
    await consent.getByRole('button', { name: answer }).click();
    await page.getByRole('button', { name: 'Done' }).click();
  }
  await expect(details(app)).toContainText('This request was not sent');
  await app.screenshots('formats-unsent');
  expect(await bodies()).toEqual(['private', null, 'private']);
});

test('copies, exports with masking, saves a selection and merges it', async ({ app }) => {
  const { page } = app;
  const shop = await startShop();
  await app.curl([`${shop.url}/login?access_token=t0ken-in-url`, '-u', 'ada:hunter2', '-b', 'sid=c00kie']);
  await app.curl([`${shop.url}/stock`]);
  await exchangeRows(app, '/login').click();

  await page.keyboard.press('ControlOrMeta+Shift+C');
  await expect(page.getByText('Copied as curl')).toBeVisible();
  await succeeded(runProgram('sh', ['-c', await app.clipboardText()]));
  expect(shop.received[2]).toEqual(shop.received[0]);
  await chooseInMenu(app, 'Exchange', 'Copy as', 'Mask credentials');
  await chooseInMenu(app, 'Exchange', 'Copy as', 'Go net/http');
  await expect(page.getByText('Copied as Go net/http, with 3 values masked')).toBeVisible();
  expect(await app.clipboardText()).toContain('{"Basic MASKED"}');
  await page.getByRole('status').getByRole('button', { name: 'Details' }).click();
  await expect(page.getByRole('dialog', { name: 'Copied' })).toContainText('cookie sid');
  await app.screenshots('formats-copied');
  await page.getByRole('button', { name: 'Done' }).click();
  await page.keyboard.press('ControlOrMeta+K');
  await page.getByRole('dialog', { name: 'Commands' }).getByRole('combobox').fill('Copy as');
  await expect(page.getByRole('option', { name: /curl for PowerShell/ })).toBeVisible();
  await app.screenshots('formats-copy-as');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();

  const saved = tempFile('part.rtcap');
  await app.answerSaveDialog(saved);
  await runFromPalette(app, 'Save selection as a capture');
  const dialog = page.getByRole('dialog', { name: 'Export', exact: true });
  await dialog.getByRole('button', { name: 'Export…' }).click();
  await expect(page.getByText('Wrote 1 exchange to part.rtcap')).toBeVisible();
  expect(await listExchanges(saved)).toMatchObject([{ url: expect.stringContaining('t0ken-in-url') }]);

  const path = tempFile('shared.har');
  await app.answerSaveDialog(path);
  await page.keyboard.press('ControlOrMeta+Shift+E');
  await dialog.getByLabel('The whole capture').check();
  await dialog.getByLabel('Mask credentials').check();
  await expectAccessible(app);
  await app.screenshots('formats-export');
  await dialog.getByRole('button', { name: 'Export…' }).click();
  const report = page.getByRole('dialog', { name: 'Exported' });
  await expect(report).toContainText('Wrote 2 exchanges to shared.har.');
  for (const what of ['parameter access_token', 'field authorization', 'cookie sid'])
    await expect(report).toContainText(what);
  await expectAccessible(app);
  await app.screenshots('formats-mask-report');
  expect(readFileSync(path, 'utf8')).not.toMatch(/t0ken|c00kie|YWRhOmh1/);
  await validate(JSON.parse(readFileSync(path, 'utf8')));
  await report.getByRole('button', { name: 'Done' }).click();

  await app.answerOpenDialog(saved);
  await page.keyboard.press('ControlOrMeta+I');
  await expect(exchangeRows(app, '/login')).toHaveCount(2);
});

test('forwards while it imports, and takes back an import that is cancelled', async ({ app }) => {
  test.skip(process.platform === 'win32', 'a named pipe holds the import open');
  const shop = await startShop();
  const pipe = tempFile('slow.har');
  await succeeded(runProgram('mkfifo', [pipe]));
  const feed = createWriteStream(pipe).on('error', () => {});
  const text = har(...Array(200).fill(entry('https://shop.test/tea')));
  feed.write(text.slice(0, -100));
  await drop(app, pipe);
  await expect(app.page.getByRole('progressbar', { name: 'Importing slow.har' })).toBeVisible();
  await expect(exchangeRows(app, '/tea').first()).toBeVisible();
  expect((await app.curl([`${shop.url}/live`])).stdout).toBe('{"path":"/live"}');
  await expectAccessible(app);
  await app.screenshots('formats-progress');

  await app.page.getByRole('button', { name: 'Cancel' }).click();
  await app.page.evaluate(() => window.roundtrip.call('capture.status'));
  feed.end(text.slice(-100));
  await expect(app.page.getByText('The import was cancelled, and nothing was added')).toBeVisible();
  await expect(exchangeRows(app)).toHaveText([/\/live/]);
});
