import { existsSync } from 'node:fs';
import { posix, win32 } from 'node:path';

export interface Browser {
  readonly name: string;
  readonly executable: string;
}

const BROWSERS = [
  {
    name: 'Chrome',
    linux: ['google-chrome-stable', 'google-chrome'],
    darwin: 'Google Chrome',
    win32: 'Google\\Chrome\\Application\\chrome.exe',
  },
  {
    name: 'Chromium',
    linux: ['chromium', 'chromium-browser'],
    darwin: 'Chromium',
    win32: 'Chromium\\Application\\chrome.exe',
  },
  {
    name: 'Edge',
    linux: ['microsoft-edge-stable', 'microsoft-edge'],
    darwin: 'Microsoft Edge',
    win32: 'Microsoft\\Edge\\Application\\msedge.exe',
  },
] as const;

function placesOf(browser: (typeof BROWSERS)[number], platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === 'win32') {
    const folders = [env.LOCALAPPDATA, env.ProgramFiles, env['ProgramFiles(x86)']];
    return folders.flatMap((folder) => (folder ? [win32.join(folder, browser.win32)] : []));
  }
  if (platform === 'darwin') {
    const inside = `Applications/${browser.darwin}.app/Contents/MacOS/${browser.darwin}`;
    return ['/', env.HOME ?? '/'].map((folder) => posix.join(folder, inside));
  }
  const folders = [...(env.PATH ?? '').split(':'), '/snap/bin'].filter(posix.isAbsolute);
  return browser.linux.flatMap((program) => folders.map((folder) => posix.join(folder, program)));
}

export function installedBrowsers(
  platform = process.platform,
  env = process.env,
  exists: (path: string) => boolean = existsSync,
): Browser[] {
  return BROWSERS.flatMap((browser) => {
    const executable = placesOf(browser, platform, env).find((path) => exists(path));
    return executable === undefined ? [] : [{ name: browser.name, executable }];
  });
}
