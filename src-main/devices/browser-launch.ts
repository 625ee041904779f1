import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../../src-shared/failure.ts';
import type { Browser } from './installed-browsers.ts';

export interface BrowserSetup {
  /** `http://host:port` of the proxy. */
  readonly proxyUrl: string;
  /** See `leafKeyPin`. */
  readonly keyPin: string;
}

/** A browser that cannot start says so at once. One that still runs after this long has started. */
const START_MS = 1500;

function browserArguments({ proxyUrl, keyPin }: BrowserSetup, profile: string): string[] {
  return [
    `--user-data-dir=${profile}`,
    `--proxy-server=${proxyUrl}`,
    // Chromium leaves out the proxy for loopback, which is where a developer's own server is.
    '--proxy-bypass-list=<-loopback>',
    // Chromium matches this against any certificate that a server sends along. The CA's is public, so it is the
    // leaves' key that is named: only this computer can shake hands with that.
    `--ignore-certificate-errors-spki-list=${keyPin}`,
    '--no-first-run',
    '--no-default-browser-check',
    // The browser's own errands would bury the user's traffic.
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-default-apps',
    '--disable-sync',
    '--disable-features=Translate,OptimizationHints,MediaRouter,AutofillServerCommunication,NetworkTimeServiceQuerying',
    // Chromium refuses to run as root with its sandbox.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    `${proxyUrl}/setup/browser`,
  ];
}

/** Starts a browser with a new profile, which is removed when it quits. The browser outlives Roundtrip. */
export async function launchBrowser(browser: Browser, setup: BrowserSetup): Promise<void> {
  const profile = await mkdtemp(join(tmpdir(), 'roundtrip-browser-'));
  // A pipe would break the browser when Roundtrip quits first.
  const child = spawn(browser.executable, browserArguments(setup, profile), { detached: true, stdio: 'ignore' });
  child.unref();
  const problem = once(child, 'exit').then(
    ([status, signal]) => (status === 0 ? undefined : `it ended with ${signal ?? `status ${status}`}`),
    messageOf,
  );
  problem.then(() => rm(profile, { recursive: true, force: true, maxRetries: 5 })).catch(() => {});
  const early = await Promise.race([problem, delay(START_MS)]);
  if (early !== undefined) throw new Error(`${browser.name} (${browser.executable}) did not start: ${early}`);
}
