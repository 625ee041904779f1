import { AxeBuilder } from '@axe-core/playwright';
import { expect, type Locator } from '@playwright/test';
import type { App } from './running-app.ts';

export function exchangeList({ page }: App): Locator {
  return page.getByRole('grid', { name: 'Exchanges' });
}

/** The rows of the exchange list that are in sight, or those of them that have this text. */
export function exchangeRows(app: App, hasText?: string | RegExp): Locator {
  return exchangeList(app).getByRole('rowgroup').getByRole('row').filter({ hasText });
}

export function laneList({ page }: App): Locator {
  return page.getByRole('grid', { name: 'Sessions' });
}

export function lanes(app: App, hasText?: string | RegExp): Locator {
  return laneList(app).getByRole('rowgroup').getByRole('row').filter({ hasText });
}

export function details({ page }: App): Locator {
  return page.getByRole('region', { name: 'Details', exact: true });
}

/** Runs a command from the palette, with the keyboard alone. */
export async function runFromPalette({ page }: App, title: string): Promise<void> {
  await page.keyboard.press('ControlOrMeta+K');
  const palette = page.getByRole('dialog', { name: 'Commands' });
  await expect(palette.getByRole('combobox')).toBeFocused();
  await page.keyboard.type(title);
  await expect(palette.getByRole('option', { selected: true })).toContainText(title);
  await page.keyboard.press('Enter');
}

/** Clicks an item of the native menu, named by its labels from the top, once it is there and enabled. */
export async function chooseInMenu({ electron }: App, ...labels: string[]): Promise<void> {
  const click = () =>
    electron.evaluate(({ Menu }, path) => {
      let menu = Menu.getApplicationMenu() ?? undefined;
      let item: Electron.MenuItem | undefined;
      for (const label of path) {
        item = menu?.items.find((other) => other.label === label);
        menu = item?.submenu;
      }
      if (!item?.enabled) return false;
      item.click();
      return true;
    }, labels);
  await expect.poll(click, { message: labels.join(' > ') }).toBe(true);
}

/** Fails if axe finds a serious or critical fault in what is on show, in either theme. */
export async function expectAccessible(app: App): Promise<void> {
  for (const theme of ['dark', 'light'] as const) {
    await app.theme(theme);
    // Electron cannot open the blank page that axe would otherwise use, and a preview runs no script, axe's included.
    const { violations } = await new AxeBuilder({ page: app.page })
      .setLegacyMode()
      .options({ iframes: false })
      .analyze();
    const faults = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target}: ${node.failureSummary}`));
    expect.soft(faults, `axe, ${theme} theme`).toEqual([]);
  }
}
