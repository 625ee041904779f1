import { response } from '../../src-main/replay/testing/byte-origin.ts';
import { expect, test } from '../support/app.ts';
import { box, byteOrigin, choose, draftOf, newDraftTo, region, send, sends } from '../support/replay.ts';
import { startShop } from '../support/shop.ts';
import { exchangeRows, expectAccessible } from '../support/window.ts';

test('redirects show as a chain, and the jar carries their cookies', async ({ app }) => {
  const answers = {
    '/login': response(
      '302 Found',
      'signed in',
      'Location: /account',
      'Set-Cookie: id=7; HttpOnly',
      'Set-Cookie: theme=dark',
    ),
    '/account': response('307 Temporary Redirect', '', 'Location: /account/home'),
  };
  const shop = await byteOrigin({ answer: ({ head }) => answers[head.target] ?? response('200 OK', 'welcome') });
  await newDraftTo(app, `${shop.url}/login`);
  await choose(app, 'Options');
  await app.page.getByLabel('Follow redirects').check();
  await app.page.getByLabel('Use the cookie jar').check();
  await send(app);
  expect(shop.requests.map(({ head }) => head.get('cookie'))).toEqual([
    undefined,
    'id=7; theme=dark',
    'id=7; theme=dark',
  ]);
  await expect(region(app, 'This send')).toContainText('welcome');
  await expect(region(app, 'Cookie jar')).toContainText('id=7; theme=dark');

  await choose(app, 'Redirects', 'Results');
  await expect(box(app, 'Redirect chain').getByRole('listitem')).toHaveText([
    /302GET .*\/login.*Location\/account.*id=7; HttpOnly\stheme=dark/,
    /307GET .*Cookie sentid=7.*Location\/account\/home/,
    /200GET .*\/account\/home/,
  ]);
  await expectAccessible(app);
  await app.screenshots('replay-redirects');
  await box(app, 'Show response 1').click();
  await expect(region(app, 'This send')).toContainText('signed in');
  await app.page.getByRole('button', { name: 'Empty the jar' }).click();
  await expect(region(app, 'Cookie jar')).toContainText('0 cookies');
});

test('a response streams in and can be cancelled, and a silent origin times out', async ({ app }) => {
  const shop = await byteOrigin({
    answer: ({ head }) =>
      head.target === '/log' ? 'HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\nfirst line\n' : undefined,
  });
  await newDraftTo(app, `${shop.url}/log`);
  await app.page.keyboard.press('ControlOrMeta+Enter');
  await expect(region(app, 'This send')).toContainText('first line');
  const [{ socket }] = shop.requests;
  socket.write('second line\n');
  await expect(region(app, 'This send')).toContainText('second line');
  await expectAccessible(app);
  await app.screenshots('replay-streaming');
  await app.page.keyboard.press('ControlOrMeta+Shift+X');
  await expect(region(app, 'Results')).toContainText('cancelled');
  await expect.poll(() => socket.destroyed).toBe(true);

  await box(app, 'URL').fill(`${shop.url}/silent`);
  await choose(app, 'Options');
  await app.page.getByLabel('Timeout in seconds').fill('0.2');
  await send(app);
  await expect(region(app, 'Results')).toContainText('timed out after 200 ms');
  await expect(sends(app)).toHaveText([/^Failed/, /^Stopped/]);
  await expectAccessible(app);
  await app.screenshots('replay-failed');
});

test('HTTP/2 stays HTTP/2 with the trust that the proxy has, and can be sent as HTTP/1.1', async ({ launchApp }) => {
  const shop = await startShop();
  const app = await launchApp({ args: ['--upstream-ca', shop.caFile] });
  await draftOf(app, ['--http2', '-H', 'x-mark: 1', '-d', 'tea', `${shop.tlsUrl}/echo`]);
  await expect(box(app, 'HTTP version')).toHaveValue('HTTP/2');
  await choose(app, 'Fields');
  await send(app);
  expect(shop.received[0].fields).toContain(':authority');
  expect(shop.received[1]).toEqual(shop.received[0]);
  await app.screenshots('replay-http2');

  await box(app, 'HTTP version').selectOption('HTTP/1.1');
  await send(app);
  expect(shop.received[2].fields.slice(0, 4)).toEqual(['Host', new URL(shop.tlsUrl).host, 'x-mark', '1']);
  expect(shop.received[2].body).toBe('tea');

  await box(app, 'HTTP version').selectOption('HTTP/2');
  await choose(app, 'Raw');
  await expect(region(app, 'Request')).toContainText('HTTP/1 only');
  await send(app);
  expect(shop.received[3]).toEqual(shop.received[2]);
});

test('a repeat shows its progress, a count by status and a histogram', async ({ app }) => {
  const held = [];
  const shop = await byteOrigin({
    answer({ socket }) {
      const { length } = shop.requests;
      if (length <= 116) return response(length % 10 === 0 ? '503 Busy' : '200 OK');
      held.push(socket);
    },
  });
  await newDraftTo(app, shop.url);
  await app.page.keyboard.press('ControlOrMeta+Shift+Enter');
  await expect(box(app, 'Times')).toBeFocused();
  await expectAccessible(app);
  await app.screenshots('replay-repeat-dialog');
  for (const key of ['1', '2', '0', 'Tab', '4', 'Enter']) await app.page.keyboard.press(key);
  await expect(region(app, 'Results')).toContainText('Sending: 116 of 120');
  await expect.poll(() => held).toHaveLength(4);
  for (const socket of held) socket.end();
  await expect(region(app, 'Results')).toContainText('Finished: 120 of 120');
  expect([shop.requests.length, shop.connections.length]).toEqual([120, 4]);
  await expect(box(app, 'By status').getByRole('listitem')).toHaveText([
    /200 +105/,
    /503 +11/,
    /closed without an answer 4/,
  ]);
  const bars = await box(app, 'Latency histogram')
    .getByRole('listitem')
    .evaluateAll((all) => all.map(({ title }) => title));
  expect(bars.reduce((sum, title) => sum + Number(title.split(': ')[1]), 0)).toBe(116);
  await expectAccessible(app);
  await app.screenshots('replay-repeat');
});

test('one exchange is replayed at a key, and a selection in order, also while recording is paused', async ({ app }) => {
  const shop = await byteOrigin();
  await app.curl(['a', 'b', 'c'].map((path) => `${shop.url}/${path}`));
  await expect(exchangeRows(app)).toHaveCount(3);
  await app.page.getByRole('button', { name: 'Pause' }).click();
  await exchangeRows(app, '/c').click();
  await app.page.keyboard.press('ControlOrMeta+R');
  await expect(app.page.getByText(/Replayed: 200/)).toBeVisible();
  await expect(exchangeRows(app)).toHaveCount(4);

  for (const path of ['/a', '/b']) await exchangeRows(app, path).click({ modifiers: ['ControlOrMeta'] });
  await app.page.keyboard.press('ControlOrMeta+R');
  const dialog = app.page.getByRole('dialog', { name: 'Replay 3 exchanges' });
  await expect(dialog.getByRole('button', { name: 'Start' })).toBeFocused();
  await expectAccessible(app);
  await app.screenshots('replay-in-order-dialog');
  await app.page.keyboard.press('Enter');
  await expect(dialog).toContainText('Finished: 3 of 3');
  await expectAccessible(app);
  await app.screenshots('replay-in-order');
  const wires = shop.requests.map(({ wire }) => wire);
  expect(wires.slice(3)).toEqual([wires[2], ...wires.slice(0, 3)]);
  await app.page.keyboard.press('Enter');
  await expect(exchangeRows(app)).toHaveText(
    ['/a', '/a', '/b', '/b', '/c', '/c', '/c'].map((path) => new RegExp(path)),
  );
});

test('an unedited replay that does not end is cancelled from the status line', async ({ app }) => {
  const shop = await byteOrigin({ answer: () => (shop.requests.length === 1 ? response('200 OK') : undefined) });
  await app.curl([shop.url]);
  await exchangeRows(app).click();
  await app.page.keyboard.press('ControlOrMeta+R');
  await expect.poll(() => shop.requests).toHaveLength(2);
  await app.screenshots('replay-status');
  await app.page.getByRole('button', { name: 'Cancel 1 replay' }).click();
  await expect(exchangeRows(app).last()).toContainText('cancelled');
  await expect(app.page.getByRole('button', { name: 'Cancel 1 replay' })).toBeHidden();
});
