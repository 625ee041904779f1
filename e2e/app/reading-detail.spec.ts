import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/app.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { freePort } from '../support/free-port.ts';
import { curl } from '../support/programs.ts';
import { startShop } from '../support/shop.ts';
import { details, exchangeRows } from '../support/window.ts';
import { expectPairs, heldRoute, linesOf, read, region, review, serve, serveRaw, tab } from './testing/reading.ts';

test('an exchange fills in as it happens, and its wire shows each chunk', async ({ app }) => {
  const origin = heldRoute();
  const url = await serve({ '/orders': origin.route });
  const sending = app.curl(['--raw', '--data-binary', 'tea', '-H', 'Content-Type: text/plain', `${url}/orders`]);
  const response = await origin.response;
  const pane = await read(app, '/orders');
  await expect(pane).toContainText('Waiting for the response');

  response.writeEarlyHints({ link: '</tea.css>; rel=preload' });
  await expectPairs(pane, 'Interim fields', ['Link=</tea.css>; rel=preload']);
  response.writeHead(201, { 'Content-Type': 'application/json', Trailer: 'X-Checksum' }).write('{"id":42,');
  await expect(linesOf(pane)).toHaveText(['{', '  "id": 42,']);
  await expect(pane).toContainText('9 B so far');
  response.addTrailers({ 'X-Checksum': '9f2c' });
  response.end('"item":"green tea"}');
  await sending;
  await expect(linesOf(pane)).toHaveText(['{', '  "id": 42,', '  "item": "green tea"', '}']);
  await expectPairs(pane, 'Trailers', ['X-Checksum=9f2c']);
  await expect(pane).not.toContainText('so far');
  await review(app, 'response');

  await tab(pane, 'Wire').click();
  const pieces = pane.getByRole('table', { name: 'Pieces' });
  await expect(pieces.getByRole('cell')).toHaveText([
    /^HTTP\/1.1 103 Early Hints\\r\\n/,
    /^HTTP\/1.1 201 Created\\r\\n/,
    '9\\r\\n {"id":42,\\r\\n',
    '13\\r\\n "item":"green tea"}\\r\\n',
    '0\\r\\n X-Checksum: 9f2c\\r\\n \\r\\n',
  ]);
  await expect(pieces.getByRole('rowheader')).toHaveText([/s interim$/, /s head$/, /s 9 B$/, /s 19 B$/, /s framing$/]);
  await review(app, 'wire');

  await app.page.keyboard.press('Alt+4');
  await expect(pane.getByRole('table', { name: 'With the client' }).getByRole('rowheader')).toHaveText([
    'Request',
    'Wait',
    'Response',
  ]);
  await expect(pane.getByRole('table', { name: 'With the origin' }).getByRole('rowheader')).toContainText([
    'Connect',
    'Send',
    'Wait',
    'Receive',
  ]);
  await review(app, 'timing');

  await tab(pane, 'Events').click();
  await expect(pane.getByRole('rowheader')).toContainText([
    'Request head',
    'Connected',
    'Interim response',
    'Response head',
    'Response trailers',
    'Ended',
  ]);
  await review(app, 'events');

  await tab(pane, 'Request').click();
  await expect(linesOf(pane)).toHaveText(['tea']);
});

test('queries, cookies, credentials and tokens are taken apart', async ({ app }) => {
  const part = (json) => Buffer.from(json).toString('base64url');
  const token = `${part('{"alg":"HS256"}')}.${part('{"sub":9007199254740993,"exp":1000}')}.c2ln`;
  const cookies = ['a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT', 'b=2; Secure', 'c=3'];
  const url = await serve({ '/login': [{ 'Set-Cookie': cookies }, `{"access_token":"${token}"}`] });
  await app.curl([
    '-u',
    'zoe:s3cret',
    '-b',
    'theme=dark; n=2',
    '-H',
    `X-Token: ${token}`,
    `${url}/login?q=th%C3%A9+vert&q=2`,
  ]);

  const pane = await read(app, '/login', 'Request');
  await expectPairs(pane, 'Query', ['q=thé vert', 'q=2']);
  await expectPairs(pane, 'Cookies', ['theme=dark', 'n=2']);
  await expectPairs(pane, 'Basic credentials in Authorization', ['User=zoe', 'Password=s3cret']);
  await expect(pane.getByRole('table', { name: 'JWT in X-Token' })).toContainText(/9007199254740993.*had expired/s);
  await review(app, 'request');
  await pane.getByRole('button', { name: 'JWT', exact: true }).click();
  await expect(pane.getByText('JWT in X-Token')).toBeFocused();
  await pane.getByRole('cell', { name: 's3cret' }).click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Copy the value' }).click();
  await expect.poll(() => app.clipboardText()).toBe('s3cret');

  await tab(pane, 'Response').click();
  await expect(pane.getByRole('rowheader', { name: 'Set-Cookie' })).toHaveCount(3);
  await expectPairs(pane, 'Sets the cookie a', ['Value=1', 'Expires=Wed, 21 Oct 2026 07:28:00 GMT']);
  await tab(pane, 'JWT').click();
  await expect(pane.getByRole('table', { name: 'JWT in access_token' })).toContainText('9007199254740993');

  const head = region(pane, 'Response head');
  const divider = pane.getByRole('separator', { name: 'Height of the head' });
  const heightOf = async () => (await head.boundingBox()).height;
  const before = await heightOf();
  const { x, y } = await divider.boundingBox();
  await divider.hover();
  await app.page.mouse.down();
  await app.page.mouse.move(x + 50, y + 100);
  await app.page.mouse.up();
  await expect.poll(heightOf).toBeGreaterThan(before + 90);
  const dragged = await heightOf();
  await divider.press('ArrowUp');
  await expect.poll(heightOf).toBeLessThan(dragged);
});

test('what is odd is said plainly, and what can be read is shown', async ({ app }) => {
  const gzipped = gzipSync('the first half, and the second half').toString('latin1');
  const markup = '<img src=x onerror=document.title=1>';
  const url = await serveRaw({
    '/cut': `HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: ${gzipped.length}\r\n\r\n${gzipped.slice(0, 26)}`,
    '/mislabelled': 'HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\nnever compressed',
    '/unsent': 'HTTP/1.1 200 OK\r\nTrailer: X-Sum\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n0\r\n\r\n',
    '/legacy': `HTTP/1.1 200 ${markup}\r\nX-Gbk: \xb2\xe8\xd2\xb6\r\nX-Latin: caf\xe9\r\nX-Markup: ${markup}\r\nContent-Type: text/html\r\n\r\n<meta charset=gbk><p>\xb2\xe8</p>`,
    '/long': 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi, and more',
    '/ssh': 'SSH-2.0-OpenSSH\r\n\r\n',
  });
  for (const path of ['cut', 'mislabelled', 'unsent', 'legacy', 'long', 'ssh']) await app.curl([`${url}/${path}`]);
  await app.curl([`http://127.0.0.1:${await freePort()}/nobody`]);

  const pane = await read(app, '/cut');
  await expect(pane).toContainText(`The body is cut off: Content-Length says ${gzipped.length}, and 26 bytes came.`);
  await expect(pane).toContainText('The gzip data stops before its end.');
  await expect(linesOf(pane)).toHaveText([/^the first half/]);
  await review(app, 'cut-off');

  await read(app, '/mislabelled');
  await expect(pane).toContainText('labelled gzip but is not');
  await expect(linesOf(pane)).toHaveText(['never compressed']);

  await read(app, '/unsent');
  await expect(pane).toContainText('The trailer X-Sum was announced and never sent.');

  await read(app, '/legacy');
  await expectPairs(pane, 'Fields', ['X-Gbk=茶叶', 'X-Latin=café', `X-Markup=${markup}`, 'Content-Type=text/html']);
  await expect(linesOf(pane)).toHaveText(['<meta charset=gbk>', '<p>茶</p>']);
  await expect(pane.locator('img:not(.cm-widgetBuffer)')).toHaveCount(0);

  await read(app, '/long');
  await expect(linesOf(pane)).toHaveText(['hi']);
  await expect(pane).toContainText('Bytes followed the response and were not passed on');

  await read(app, '/ssh');
  await tab(pane, 'Original').click();
  await expect(region(pane, 'Response head')).toContainText('SSH-2.0-OpenSSH');

  await read(app, '/nobody');
  await expect(pane.getByRole('alert')).toContainText(/origin: connect: .*refused/);
  await review(app, 'failure');

  await app.curl([`http://127.0.0.1:${await freePort()}/far?${'a'.repeat(20_000)}z`]);
  await read(app, '/far?', 'Request');
  await expect(pane.getByRole('rowheader', { name: 'Host' })).toBeInViewport();
  await pane.getByRole('button', { name: /^Show all [\d,]+ characters/ }).click();
  await expect(region(pane, 'Request head')).toContainText('az HTTP/1.1');
});

test('a failure over a certificate offers its remedies on the exchange', async ({ app }) => {
  const shop = await startShop();
  const distrusting = () => curl(['--proxy', app.proxyUrl, '--cacert', shop.caFile, `${shop.tlsUrl}/pinned`]);
  await app.curl([`${shop.tlsUrl}/unknown-ca`]);
  const pane = await read(app, '/unknown-ca');
  await review(app, 'origin-certificate');
  await pane.getByRole('button', { name: 'Stop verifying this host' }).click();
  await expect(app.page.getByText('localhost is no longer verified')).toBeVisible();
  expect((await app.curl([`${shop.tlsUrl}/tea`])).stdout).toBe('{"path":"/tea"}');

  expect((await distrusting()).status).toBe(60);
  await read(app, 'CONNECT');
  await pane.getByRole('button', { name: 'Pass this host through' }).click();
  await expect(app.page.getByText('localhost is passed through')).toBeVisible();
  expect((await distrusting()).stdout).toBe('{"path":"/pinned"}');
});

test('rebuilt heads and a body that was not recorded say so', async ({ launchApp }) => {
  const shop = await startShop();
  const entry = {
    startedDateTime: '2026-01-01T00:00:00Z',
    time: 5,
    request: { method: 'GET', url: 'http://shop.test/imported', httpVersion: 'HTTP/1.1', headers: [] },
    response: {
      status: 200,
      statusText: 'OK',
      httpVersion: 'HTTP/1.1',
      headers: [],
      content: { size: 90 },
      bodySize: 90,
    },
  };
  const har = tempFile('one.har', JSON.stringify({ log: { version: '1.2', entries: [entry] } }));
  const app = await launchApp({ args: ['--upstream-ca', shop.caFile, har] });
  await app.curl(['--http2', `${shop.tlsUrl}/h2`]);

  const pane = await read(app, '/imported');
  await expect(pane).toContainText('The body was not recorded.');
  await expect(pane).toContainText('rebuilt heads');
  await read(app, '/h2');
  await expect(linesOf(pane)).toContainText(['"path": "/h2"']);
  await tab(pane, 'Wire').click();
  await expect(pane).toContainText('This head is rebuilt');
});

test('an exchange that rules changed names them, and shows both the original and what was sent', async ({
  launchApp,
}) => {
  const dataDir = tempDir();
  const rules = [
    { name: 'Debug', match: 'path:/tea', action: { type: 'set-header', side: 'request', name: 'X-Debug', value: '1' } },
    { name: 'Free tea', match: 'path:/tea', action: { type: 'replace', find: '3', with: '0' } },
  ];
  writeFileSync(join(dataDir, 'rules.json'), JSON.stringify({ version: 1, rules }));
  const app = await launchApp({ dataDir });
  const url = await serve({ '/tea': [{ 'Content-Encoding': 'gzip' }, gzipSync('{"price":3}')] });
  await app.curl([`${url}/tea`]);

  const pane = await read(app, '/tea');
  await expect(pane).toContainText('Changed by the rules “Debug”, “Free tea”.');
  await expect(linesOf(pane)).toContainText(['"price": 0']);
  await tab(pane, 'Original').click();
  await expect(linesOf(pane)).toContainText(['"price": 3']);
  await tab(pane, 'Changes').click();
  await expect(pane.locator('.cm-changedLine')).toContainText(['"price": 3', '"price": 0']);
  await review(app, 'ruled');

  await tab(pane, 'Request').click();
  await tab(pane, 'Changes').click();
  await expect(pane.locator('.cm-changedLine')).toHaveText(['X-Debug: 1']);
  await tab(pane, 'Wire').click();
  await tab(pane, 'To the origin').click();
  await expect(pane.getByRole('table', { name: 'Pieces' })).toContainText('X-Debug: 1');
});

test('any two exchanges are compared, from the keyboard too', async ({ app }) => {
  const answer = (price, sum) => (response) => {
    response.sendDate = false;
    response.writeHead(200, { 'Content-Encoding': 'gzip', Trailer: 'X-Sum' }).addTrailers({ 'X-Sum': sum });
    response.end(gzipSync(JSON.stringify({ item: 'tea', price, stock: true })));
  };
  const url = await serve({ '/before': answer(3, 'a'), '/after': answer(4, 'b'), '/again': answer(3, 'a') });
  for (const path of ['before', 'after', 'again']) await app.curl([`${url}/${path}`]);
  const { page } = app;

  await exchangeRows(app, '/before').click();
  await page.keyboard.press('Shift+ArrowDown');
  await expect(details(app)).toContainText('/after');
  await page.keyboard.press('ControlOrMeta+D');
  const dialog = page.getByRole('dialog', { name: 'Compare exchanges 1 and 2' });
  await expect(dialog.getByRole('status')).toHaveText('Different: body, trailers');
  await expect(dialog.locator('.cm-changedLine')).toHaveText(['"price": 3,', 'X-Sum: a', '"price": 4,', 'X-Sum: b']);
  await review(app, 'compare');
  await tab(dialog, 'Request').click();
  await expect(dialog.getByRole('status')).toHaveText('Different: start line');
  await page.keyboard.press('Escape');

  for (const path of ['/before', '/again']) {
    await read(app, path);
    await page.keyboard.press('ControlOrMeta+D');
  }
  await expect(page.getByRole('dialog', { name: 'Compare exchanges 1 and 3' }).getByRole('status').first()).toHaveText(
    'Identical',
  );
});

test('a comparison starts at its first difference, steps through the others, and stays aligned', async ({ app }) => {
  const answer = (mark) => (response) => {
    response.sendDate = false;
    const line = (_, at) => (at % 25 === 24 ? `${mark} ${at}` : `same ${at} ${'word '.repeat(40)}`);
    response.end(Array.from({ length: 100 }, line).join('\n'));
  };
  const url = await serve({ '/old': answer('old'), '/new': answer('new') });
  await app.curl([`${url}/old`, `${url}/new`]);
  for (const path of ['/old', '/new']) {
    await read(app, path);
    await app.page.keyboard.press('ControlOrMeta+D');
  }
  const dialog = app.page.getByRole('dialog');
  const line = (text) => linesOf(dialog).filter({ hasText: text });
  await expect(line('new 24')).toBeInViewport();
  await dialog.getByRole('button', { name: 'Previous difference' }).click();
  await expect(line('new 99')).toBeInViewport();
  for (const _ of [1, 2]) await dialog.getByRole('button', { name: 'Next difference' }).click();
  await expect(line('new 49')).toBeInViewport();

  const topOf = async (text) => (await line(text).boundingBox()).y;
  for (const width of [1024, 1440]) {
    await app.resize(width, 900);
    await expect.poll(async () => Math.round(Math.abs((await topOf('old 49')) - (await topOf('new 49'))))).toBe(0);
  }
});
