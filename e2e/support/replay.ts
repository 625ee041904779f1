import { expect, type Locator } from '@playwright/test';
import { type ByteOriginOptions, startByteOrigin } from '../../src-main/replay/testing/byte-origin.ts';
import { onCleanUp } from './cleanup.ts';
import type { App } from './running-app.ts';
import { exchangeRows } from './window.ts';

export async function byteOrigin(options?: ByteOriginOptions) {
  const origin = await startByteOrigin(options);
  onCleanUp(() => void origin.close());
  return origin;
}

export const region = ({ page }: App, name: string): Locator => page.getByRole('region', { name, exact: true });
export const box = ({ page }: App, name: string): Locator => page.getByLabel(name, { exact: true });
export const sends = (app: App): Locator => box(app, 'Sends').getByRole('tab');

/** Chooses a tab of the request editor, or of another region. */
export function choose(app: App, name: string | RegExp, within = 'Request'): Promise<void> {
  return region(app, within).getByRole('tab', { name }).first().click();
}

/** Sends a request through the app with curl, and opens it as a draft. */
export async function draftOf(app: App, curlArguments: readonly string[]): Promise<void> {
  await app.curl(['-H', 'User-Agent:', '-H', 'Accept:', ...curlArguments]);
  await expect(exchangeRows(app)).toHaveText([/^\s*\d{3}/]);
  await exchangeRows(app).dblclick();
  await expect(box(app, 'URL')).toBeFocused();
}

export async function newDraftTo(app: App, url: string): Promise<void> {
  await expect(app.page.getByRole('tab', { name: 'Replay' })).toBeVisible();
  await app.page.keyboard.press('ControlOrMeta+T');
  await expect(box(app, 'URL')).toBeFocused();
  await box(app, 'URL').fill(url);
}

/** Sends the draft, and waits for that send to end. */
export async function send(app: App): Promise<void> {
  const before = await sends(app).count();
  await app.page.keyboard.press('ControlOrMeta+Enter');
  await expect(sends(app)).toHaveCount(before + 1);
  await expect(region(app, 'Request').getByRole('button', { name: 'Send', exact: true })).toBeVisible();
}

/** Replaces the text of a code editor. */
export async function retype(app: App, editor: string, text: string): Promise<void> {
  await region(app, 'Request').getByRole('textbox', { name: editor, exact: true }).focus();
  await app.page.keyboard.press('ControlOrMeta+A');
  await app.page.keyboard.insertText(text);
}
