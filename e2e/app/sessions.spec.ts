import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, test } from '../support/app.ts';
import { curl } from '../support/programs.ts';
import { startShop } from '../support/shop.ts';
import { details, exchangeList, exchangeRows, expectAccessible, laneList, lanes } from '../support/window.ts';

/** A client that keeps its connection to the proxy open. */
async function openClient(app) {
  const socket = connect(app.port, '127.0.0.1')
    .on('error', () => {})
    .resume()
    .unref();
  await once(socket, 'connect');
  return { socket, get: (url) => socket.write(`GET ${url} HTTP/1.1\r\nHost: ${new URL(url).host}\r\n\r\n`) };
}

/** The boxes of the timeline that have a phase's colour, as the pixels show them. */
function painted(app, phase) {
  return app.page.locator('canvas.timeline').evaluate((canvas, token) => {
    const colour = Number.parseInt(getComputedStyle(canvas).getPropertyValue(token).slice(1), 16);
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const points = [];
    for (let at = 0; at < data.length; at += 4)
      if (((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]) === colour)
        points.push({ x: (at / 4) % canvas.width, y: Math.floor(at / 4 / canvas.width) });
    const rows = new Set(points.map(({ y }) => y));
    const [first, last] = [points[0], points.at(-1)];
    return { left: first?.x, right: last?.x, y: first?.y, bands: [...rows].filter((y) => !rows.has(y - 1)).length };
  }, `--phase-${phase}`);
}

test('a lane tells what its session waits for, its reuse, and who closed it; its log has each event', async ({
  app,
}) => {
  const shop = await startShop();
  const client = await openClient(app);
  await expect(lanes(app)).toHaveText([/local.*new waiting for a request/]);
  client.get(`${shop.url}/hold`);
  await expect(lanes(app)).toHaveText([/127\.0\.0\.1:\d+HTTP\/1\.1×1active waiting for the origin, [\d.]+ m?s/]);
  await expect.poll(() => shop.received).toHaveLength(1);
  shop.release();
  await expect(lanes(app)).toHaveText([/idle waiting for a request/]);
  client.get(`${shop.url}/again`);
  await expect(lanes(app)).toHaveText([/×2idle/]);
  client.socket.end();
  await expect(lanes(app)).toHaveText([/closed by the client/]);

  await app.curl([`${shop.url}/elsewhere`]);
  await expect(exchangeRows(app)).toHaveCount(3);
  await lanes(app, '×2').getByRole('gridcell').first().click();
  await expect(exchangeRows(app)).toHaveText([/hold/, /again/]);
  await expect(details(app)).toContainText('for 2 exchanges');
  await expectAccessible(app);
  await details(app).getByRole('tab', { name: 'Events' }).click();
  await expect(details(app).getByRole('row')).toContainText([
    /^\d\d:\d\d:\d\d\.\d{3}/,
    /GET .*\/hold/,
    /200/,
    /GET .*\/again/,
    /closed/,
  ]);
  await expectAccessible(app);
  await app.page.getByRole('button', { name: /^Session \d+ only/ }).click();
  await expect(exchangeRows(app)).toHaveCount(3);
});

test('a lane names the origin that closed it, and why', async ({ app }) => {
  const origin = createServer((socket) =>
    socket.once('data', () => socket.end('HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n')),
  );
  await once(origin.listen(0, '127.0.0.1').unref(), 'listening');
  (await openClient(app)).get(`http://127.0.0.1:${origin.address().port}/`);
  await expect(lanes(app)).toHaveText([/closed by the origin: .+/]);
});

test('a stalled session stands out, is in the dump, and can be closed from its lane', async ({ app }) => {
  const { page } = app;
  const client = await openClient(app);
  client.get(`${(await startShop()).url}/hold`);
  await expect(lanes(app)).toHaveText([/stalled waiting for the origin, \d\d s/]);
  await expectAccessible(app);

  await page.getByRole('button', { name: 'Dump' }).click();
  await expect(page.getByRole('textbox', { name: 'Dump' })).toHaveValue(/session \d+ \[active.*the origin.*\d+/s);
  await expectAccessible(app);
  await page.getByRole('button', { name: 'Copy', exact: true }).click();
  await expect.poll(() => app.clipboardText()).toContain('/hold');
  await page.keyboard.press('Escape');

  const closed = new Promise((resolve) => client.socket.on('close', resolve));
  await page.getByRole('button', { name: /^Close session/ }).click();
  await closed;
  await expect(lanes(app)).toHaveText([/closed by you/]);

  await exchangeRows(app).click();
  await page.keyboard.press('ControlOrMeta+R');
  await lanes(app, /replay.*waiting for the origin/)
    .getByRole('gridcell')
    .first()
    .click();
  await page.keyboard.press('x');
  await expect(lanes(app, 'replay')).toContainText('closed by you');
});

test('a body that hangs is stalled and a silent stream is not; the stalled are counted and shown alone', async ({
  launchApp,
}) => {
  const shop = await startShop();
  const app = await launchApp({ args: ['--upstream-ca', shop.caFile] });
  const { page } = app;
  const [, events, download, upload] = await Promise.all([1, 2, 3, 4].map(() => openClient(app)));
  events.get(`${shop.url}/events`);
  await expect(lanes(app, 'waiting for more of a stream')).toHaveCount(1);
  download.get(`${shop.url}/half`);
  upload.socket.write(`PUT ${shop.url}/upload HTTP/1.1\r\nHost: shop.test\r\nContent-Length: 100\r\n\r\nhalf`);
  // The streams that end must not hide the one that hangs.
  const streams = app.curl(['--http2', '--parallel', `${shop.tlsUrl}/{half,a,b}`]);
  const count = page.getByRole('button', { name: /\d stalled/ });
  await expect(count).toHaveText('3 stalled');
  await expect(lanes(app, 'stream')).toContainText(/active waiting for more of a stream, \d\d s/);

  await page.keyboard.press('ControlOrMeta+J');
  await count.click();
  await expect(lanes(app)).toHaveCount(3);
  await expect(lanes(app, /HTTP\/1.1.*stalled waiting for the response body, \d\d s/)).toHaveCount(1);
  await expect(lanes(app, /HTTP\/2.*stalled waiting for the response body/)).toHaveCount(1);
  await expect(lanes(app, /stalled waiting for the request body/)).toHaveCount(1);
  await expectAccessible(app);
  await page.getByRole('button', { name: 'Dump' }).click();
  await expect(page.getByRole('textbox', { name: 'Dump' })).toHaveValue(
    /^5 open sessions .*, 3 stalled\n\nsession \d \[active, stalled, /,
  );
  await page.keyboard.press('Escape');

  upload.socket.write('x'.repeat(96));
  download.socket.resetAndDestroy();
  await lanes(app, 'HTTP/2').getByRole('button').click();
  await streams;
  await expect(page.getByText('No session is stalled')).toBeVisible();
  await count.click();
  await expect(lanes(app)).toHaveCount(5);
  await expect(count).toBeHidden();
});

test('the time axis zooms, pans and follows, and a bar shows its phases and selects its exchange', async ({ app }) => {
  const { page } = app;
  const shop = await startShop();
  const held = app.curl([`${shop.url}/hold`]);
  await expect(lanes(app)).toHaveText([/waiting for the origin, [\d.]+ s/]);
  shop.release();
  await held;
  await expect(lanes(app)).toHaveText([/closed/]);
  const width = async () => painted(app, 'wait').then(({ left, right }) => right - left);
  const canvas = await page.locator('canvas.timeline').boundingBox();
  await expect.poll(width).toBeGreaterThan(canvas.width / 3);
  const fitted = await width();

  await page.getByRole('button', { name: 'Zoom out' }).click();
  await expect.poll(async () => Math.abs((await width()) - fitted / 2)).toBeLessThan(4);
  const { left, y } = await painted(app, 'wait');
  await page.mouse.move(canvas.x + left + 20, canvas.y + y + 4);
  await expect(page.getByRole('tooltip')).toContainText(/200GET \/hold.*Connect.*Send.*Wait.*Receive/);
  await page.mouse.down();
  await page.mouse.move(canvas.x + left - 30, canvas.y + y + 4, { steps: 2 });
  await page.mouse.up();
  await expect.poll(async () => Math.abs((await painted(app, 'wait')).left - (left - 50))).toBeLessThan(3);
  await page.mouse.click(canvas.x + left, canvas.y + y + 4);
  await expect(exchangeList(app).getByRole('row', { selected: true })).toHaveText([/hold/]);

  await page.keyboard.down('Control');
  await page.mouse.wheel(0, 100);
  await page.keyboard.up('Control');
  await expect.poll(width).toBeLessThan(fitted / 2 - 10);

  await page.getByRole('button', { name: 'Follow' }).click();
  await openClient(app);
  await expect.poll(async () => (await painted(app, 'wait')).bands, 'the clock carries the bar away').toBe(0);
  await page.getByRole('button', { name: 'Fit' }).click();
  await expect.poll(async () => (await painted(app, 'wait')).bands).toBe(1);

  await page.keyboard.press('ControlOrMeta+Shift+J');
  await page.keyboard.press('End');
  await page.keyboard.press('z');
  await expect.poll(async () => Math.abs((await width()) - fitted)).toBeLessThan(4);
  await page.keyboard.press('-');
  await expect.poll(async () => Math.abs((await width()) - fitted / 2)).toBeLessThan(4);
  const centred = (await painted(app, 'wait')).left;
  await page.keyboard.press('ArrowRight');
  await expect.poll(async () => (await painted(app, 'wait')).left).toBeLessThan(centred - canvas.width / 6);
  await page.keyboard.press('f');
  await expect(page.getByRole('button', { name: 'Follow' })).toHaveAttribute('aria-pressed', 'true');
});

test('the gap between two exchanges is labelled with its length', async ({ app }) => {
  const shop = await startShop();
  await app.page.evaluate(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    window.labels = new Set();
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      window.labels.add(text);
      fillText.call(this, text, ...place);
    };
  });
  const client = await openClient(app);
  client.get(`${shop.url}/first`);
  await expect(lanes(app)).toHaveText([/idle waiting for a request, ([2-9]\.\d|\d\d) s/]);
  client.get(`${shop.url}/second`);
  await expect(lanes(app)).toHaveText([/×2idle/]);
  client.socket.end();
  await expect
    .poll(() => app.page.evaluate(() => [...window.labels]))
    .toContainEqual(expect.stringMatching(/^idle ([2-9]\.\d|\d\d) s$/));
});

test('lanes are grouped by host or device, and narrowed to the open ones, from the keyboard too', async ({ app }) => {
  const { page } = app;
  const shop = await startShop();
  for (const url of [shop.url, shop.url.replace('127.0.0.1', 'localhost'), shop.url]) await app.curl([url]);
  await page.getByRole('button', { name: 'Group' }).click();
  await page.getByRole('menuitemcheckbox', { name: 'By host' }).click();
  await expect(lanes(app, /sessions?$/)).toHaveCount(2);
  await expect(lanes(app)).toHaveCount(5);
  await lanes(app, /127\.0\.0\.1.* 2 sessions/)
    .getByRole('gridcell')
    .click();
  await expect(lanes(app)).toHaveCount(3);
  await expectAccessible(app);

  await page.getByRole('button', { name: 'By host' }).click();
  await page.getByRole('menuitemcheckbox', { name: 'By device' }).click();
  await expect(lanes(app).first()).toHaveText('local 3 sessions');
  await laneList(app).press('ArrowDown');
  await laneList(app).press('ArrowDown');
  await expect(exchangeRows(app)).toHaveCount(1);
  await laneList(app).press('Home');
  await laneList(app).press('Enter');
  await expect(lanes(app)).toHaveCount(1);
  await page.getByRole('button', { name: 'Open only' }).click();
  await expect(page.getByText('No session is open')).toBeVisible();
});

test('HTTP/2 streams are sub-lanes of one session, whose panel has both TLS legs', async ({ launchApp }) => {
  const shop = await startShop();
  const app = await launchApp({ args: ['--upstream-ca', shop.caFile] });
  const held = app.curl(['--http2', '--parallel', `${shop.tlsUrl}/hold[1-3]`]);
  await expect(lanes(app)).toHaveText([/HTTP\/2×3active/]);
  await expect.poll(async () => (await painted(app, 'wait')).bands).toBe(3);
  await lanes(app).getByRole('gridcell').first().click();
  await expect(details(app).getByRole('button', { name: /GET \/hold/ })).toHaveCount(3);
  for (const phase of ['dns', 'connect', 'tls'])
    await expect(details(app).locator(`[data-phase=${phase}]`)).toHaveCount(1);
  await details(app).getByRole('tab', { name: 'TLS' }).click();
  for (const name of ['Client to Roundtrip', 'Roundtrip to origin'])
    await expect(details(app).getByRole('region', { name })).toContainText(/TLSv1\.3.*SNIlocalhostALPNh2/);
  await expect(details(app)).toContainText('Test origin CA');
  await expectAccessible(app);
  await expect.poll(() => shop.received).toHaveLength(3);
  shop.release();
  expect((await held).status).toBe(0);
});

test('a client that refuses the certificate is named, and its host can be passed through', async ({ launchApp }) => {
  const shop = await startShop();
  const app = await launchApp({ args: ['--upstream-ca', shop.caFile] });
  const pinned = () => curl(['--proxy', app.proxyUrl, '--cacert', shop.caFile, `${shop.tlsUrl}/pinned`]);
  expect((await pinned()).status).toBe(60);
  await lanes(app, 'failed').getByRole('gridcell').first().click();
  await expect(details(app)).toContainText("The client refused Roundtrip's certificate for localhost");
  await expectAccessible(app);
  await details(app).getByRole('button', { name: 'Pass this host through' }).click();
  await expect(app.page.getByText('localhost is passed through')).toBeVisible();
  expect((await pinned()).stdout).toBe('{"path":"/pinned"}');
});
