import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, chromium } from '@playwright/test';
import { findProgram } from '../../build/machine/commands.js';
import { tempDir } from './cleanup.ts';
import { runProgram, succeeded, testEnvironment } from './programs.ts';

export interface ChromiumOptions {
  /** Requests for loopback, `localhost` and `*.localhost` go through this proxy. */
  proxyUrl?: string;
  /** PEM files of the CAs to trust. */
  caFiles?: string[];
  args?: string[];
}

/** A home folder whose certificate store trusts these CAs, so that Chromium checks each chain in earnest. */
async function homeThatTrusts(caFiles: string[]): Promise<string> {
  const home = tempDir();
  const store = join(home, '.pki', 'nssdb');
  mkdirSync(store, { recursive: true });
  const certutil = (...args: string[]) => succeeded(runProgram('certutil', ['-d', `sql:${store}`, ...args]));
  await certutil('-N', '--empty-password');
  for (const file of caFiles) await certutil('-A', '-t', 'C,,', '-n', file, '-i', file);
  return home;
}

/**
 * The machine's own Chromium, headless. The caller closes it. Chromium makes a few requests of its own whatever its
 * flags say, so only loopback goes to the proxy, and no other name resolves.
 */
export async function launchChromium({ proxyUrl, caFiles = [], args = [] }: ChromiumOptions = {}): Promise<Browser> {
  const executablePath = process.env.CHROMIUM ?? findProgram('chromium');
  if (!executablePath) throw new Error('Chromium is not on PATH. Set CHROMIUM to its executable.');
  return chromium.launch({
    executablePath,
    env: testEnvironment({ HOME: await homeThatTrusts(caFiles), XDG_DATA_HOME: undefined }),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--disable-gpu',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
      ...(proxyUrl ? [`--proxy-server=${proxyUrl}`, '--proxy-bypass-list=*;<-loopback>'] : []),
      ...args,
    ],
  });
}
