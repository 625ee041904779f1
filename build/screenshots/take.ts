// Makes the pictures in docs/images from the real app, with real traffic on loopback.
import { join } from 'node:path';
import { expect, test } from '../../e2e/support/app.ts';
import type { App } from '../../e2e/support/running-app.ts';
import { details, exchangeRows, lanes } from '../../e2e/support/window.ts';
import { root } from '../checkout.js';
import { startDemoShop } from './demo-shop.ts';

const API = 'https://api.shop.test/v2';
const CDN = 'https://cdn.shop.test';
const ORDER = '{"items":[{"sku":"sencha-100g","quantity":2},{"sku":"kyusu-black","quantity":1}]}';

async function picture({ page }: App, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(root, 'docs', 'images', `${name}.png`), animations: 'disabled' });
}

/** Some of the connections stay open, as a running app's would. */
async function goShopping(app: App): Promise<void> {
  const asApp = ['--http1.1', '--user-agent', 'Shop/4.2', '-H', 'Accept: application/json'];
  await app.caFile();
  void app.curl([...asApp, `${API}/stock/stream`]);
  await Promise.all([
    app.curl([
      ...asApp,
      '--rate',
      '2/s',
      `${API}/{session,products?tag=green&page=1,cart,recommendations,coupons/SPRING}`,
    ]),
    app
      .curl(['--parallel', `${CDN}/{index.html,app.3f9c.js,app.81be.css,fonts/inter.woff2}`])
      .then(() => app.curl(['--parallel', `${CDN}/img/{sencha,kyusu,matcha}.svg`])),
  ]);
  void app.curl([...asApp, '--rate', '1/m', '--json', ORDER, `${API}/orders`, `${API}/orders`]);
  await expect(exchangeRows(app, /201.*orders/)).toBeVisible();
  void app.curl([...asApp, '--json', '{"order":"ord_8f31c2"}', 'https://pay.shop.test/v1/charges']);
  await expect(lanes(app, 'pay.shop.test')).toContainText('waiting for the origin');
}

test('screenshots', async ({ launchApp }) => {
  const app = await launchApp({ args: [...(await startDemoShop()).appArguments, '--port', '8888'] });
  await app.resize(1440, 900);
  await app.theme('light');
  await goShopping(app);
  await exchangeRows(app, /201.*orders/).click();
  await expect(details(app)).toBeVisible();
  await picture(app, 'window');
  await app.screenshots('main');
  await lanes(app, 'cdn').last().getByRole('gridcell').first().click();
  await app.screenshots('session');
});
