import { expect, test } from '../support/app.ts';
import { startShop } from '../support/shop.ts';
import { details, exchangeRows, lanes } from '../support/window.ts';

test('the page is sandboxed, and can neither load, send nor go anywhere', async ({ app }) => {
  const shop = await startShop();
  const { page } = app;
  const home = page.url();
  const preferences = await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webviewTag: false,
  });

  const outcomes = await page.evaluate(async (url) => {
    const settled = (target) =>
      new Promise((resolve) =>
        Object.assign(target, {
          onload: () => resolve('loaded'),
          onopen: () => resolve('loaded'),
          onerror: () => resolve('refused'),
        }),
      );
    document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.inlineRan = true' }));
    return {
      node: [typeof require, typeof process, typeof Buffer],
      bridge: Object.keys(window.roundtrip).sort(),
      inlineRan: 'inlineRan' in window,
      fetch: await fetch(url, { mode: 'no-cors' }).then(
        () => 'loaded',
        () => 'refused',
      ),
      image: await settled(Object.assign(new Image(), { src: url })),
      socket: await settled(new WebSocket(url.replace('http', 'ws'))),
      opened: window.open(url),
      notifications: await Notification.requestPermission(),
    };
  }, shop.url);
  expect(outcomes).toEqual({
    node: ['undefined', 'undefined', 'undefined'],
    bridge: ['call', 'onPushes', 'pathOf', 'platform'],
    inlineRan: false,
    fetch: 'refused',
    image: 'refused',
    socket: 'refused',
    opened: null,
    notifications: 'denied',
  });
  expect(app.errors.splice(0).join()).toContain('Content Security Policy');

  // Under the page's policy, the session itself refuses the network too.
  const fetched = await app.electron.evaluate(
    ({ session }, url) => session.defaultSession.fetch(url).then(() => 'loaded', String),
    shop.url,
  );
  expect(fetched).toContain('ERR_BLOCKED_BY_CLIENT');
  const navigation = await app.electron.evaluate(({ BrowserWindow }, url) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    return new Promise((resolve) => {
      webContents.once('will-frame-navigate', (event) =>
        resolve({ prevented: event.defaultPrevented, at: webContents.getURL() }),
      );
      void webContents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
    });
  }, shop.url);
  expect(navigation).toEqual({ prevented: true, at: home });
  expect(app.electron.windows()).toHaveLength(1);
  expect(shop.received).toEqual([]);
});

test("calls are checked, and only the app's own window may make them", async ({ app }) => {
  for (const [name, args, message] of [
    ['exchange.get', { id: '1 or 1' }, /exchange\.get: .*expected number/s],
    ['proxy.listen', { port: 70_000 }, /port/],
    ['desktop.setTheme', 'pink', /desktop\.setTheme/],
    ['constructor', undefined, /no call named constructor/],
    [7, undefined, /needs a name/],
  ]) {
    expect(await app.page.evaluate((call) => window.roundtrip.call(...call), [name, args])).toEqual({
      error: expect.stringMatching(message),
    });
  }
  const stranger = await app.electron.evaluate(async ({ BrowserWindow, app: own }) => {
    const other = new BrowserWindow({
      show: false,
      webPreferences: { preload: `${own.getAppPath()}/out/preload/preload.cjs` },
    });
    await other.loadURL('data:text/html,');
    return other.webContents.executeJavaScript(`roundtrip.call('capture.status')`).finally(() => other.destroy());
  });
  expect(stranger).toEqual({ error: expect.stringContaining('own window') });
});

test('markup in a target, a field and a body is shown as text', async ({ app }) => {
  const shop = await startShop();
  const markup = '<img/id=planted/src=x>';
  await app.curl(['--globoff', '-H', `X-Note: ${markup}`, '-d', markup, `${shop.url}/${markup}`]);
  await expect(exchangeRows(app)).toContainText([markup]);
  await exchangeRows(app).click();
  await expect(details(app)).toContainText(markup);
  await expect(app.page.locator('img[id^=planted]')).toHaveCount(0);
  await lanes(app).getByRole('gridcell').first().click();
  await details(app).getByRole('tab', { name: 'Events' }).click();
  await expect(details(app)).toContainText(markup);
  await expect(app.page.locator('img[id^=planted]')).toHaveCount(0);
});
