import { expect } from '@playwright/test';
import type { App } from '../../e2e/support/running-app.ts';
import { exchangeRows, lanes } from '../../e2e/support/window.ts';

const API = 'https://api.shop.test/v2';
const CDN = 'https://cdn.shop.test';
const ORDER = '{"items":[{"sku":"sencha-100g","quantity":2},{"sku":"kyusu-black","quantity":1}]}';

/** Some of the connections stay open, as a running app's would. */
export async function goShopping(app: App): Promise<void> {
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
