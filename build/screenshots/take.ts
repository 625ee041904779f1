// Makes the pictures in docs/images from the real app, with real traffic on loopback.
import { join } from 'node:path';
import { expect, test } from '../../e2e/support/app.ts';
import type { App } from '../../e2e/support/running-app.ts';
import { details, exchangeRows, lanes } from '../../e2e/support/window.ts';
import { root } from '../checkout.js';
import { startDemoShop } from './demo-shop.ts';
import { goShopping } from './demo-traffic.ts';

async function picture({ page }: App, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(root, 'docs', 'images', `${name}.png`), animations: 'disabled' });
}

test('screenshots', async ({ launchApp }) => {
  test.slow();
  const app = await launchApp({ args: [...(await startDemoShop()).appArguments, '--port', '8888'] });
  const { page } = app;
  await app.resize(1440, 900);
  await app.theme('light');
  await goShopping(app);
  await exchangeRows(app, /201.*orders/).click();
  await expect(details(app)).toContainText('ord_8f31c2');
  await picture(app, 'window');

  await app.theme('dark');
  await lanes(app, 'cdn').last().getByRole('gridcell').first().click();
  await expect(details(app)).toContainText('Its exchanges');
  await picture(app, 'session');
  await page.keyboard.press('Escape');

  await app.theme('light');
  await page.keyboard.press('ControlOrMeta+F');
  await page.keyboard.type('host:api.* -status:2xx ');
  await exchangeRows(app, 'recommendations').waitFor();
  await expect(exchangeRows(app, 'cdn')).toHaveCount(0);
  await picture(app, 'filter');
  await page.getByRole('button', { name: 'Clear the filter' }).click();

  await exchangeRows(app, /201.*orders/).dblclick();
  await page
    .getByRole('textbox', { name: 'Body', exact: true })
    .fill('{"items":[{"sku":"sencha-100g","quantity":12}]}');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(page.getByRole('region', { name: 'This send' })).toContainText('out of stock');
  await picture(app, 'replay');
});
