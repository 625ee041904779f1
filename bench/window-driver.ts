import type { Page } from '@playwright/test';
import { App } from '../e2e/support/running-app.ts';
import type { CallArgs, CallName, CallResult } from '../src-renderer/bridge.ts';

/** Makes one of the window's own calls to the main process. */
export async function callFrom<Name extends CallName>(page: Page, name: Name, args?: CallArgs<Name>) {
  const answer = await page.evaluate((call) => window.roundtrip.call(call.name, call.args), {
    name: name as string,
    args: args as unknown,
  });
  if ('error' in answer) throw new Error(answer.error);
  return answer.value as CallResult<Name>;
}

export const exchangeList = (page: Page) => page.getByRole('grid', { name: 'Exchanges' });

/** The real app, with its window at an everyday size. */
export async function openApp() {
  const app = await App.launch();
  await app.resize(1440, 900);
  async function finish(): Promise<string> {
    const { path } = await callFrom(app.page, 'capture.status');
    await app.close();
    return path;
  }
  return { page: app.page, port: app.port, pid: app.electron.process().pid, finish };
}
