import { expect, test } from 'vitest';
import { installedBrowsers } from './installed-browsers.ts';

test.each([
  ['linux', { PATH: '/opt/bin:/usr/bin' }, { Chrome: '/usr/bin/google-chrome', Chromium: '/snap/bin/chromium' }],
  [
    'darwin',
    { HOME: '/Users/a' },
    {
      Chrome: '/Users/a/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      Edge: '/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge',
    },
  ],
  [
    'win32',
    { ProgramFiles: 'C:\\Program Files', 'ProgramFiles(x86)': 'C:\\Program Files (x86)' },
    {
      Chrome: 'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
      Edge: 'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
    },
  ],
])('finds the browsers where %s keeps them', (platform, env, installed) => {
  const found = installedBrowsers(platform, env, (path) => Object.values(installed).includes(path));
  expect(Object.fromEntries(found.map(({ name, executable }) => [name, executable]))).toEqual(installed);
});

test('never takes a program from the current folder', () => {
  expect(installedBrowsers('linux', { PATH: ':.' }, (path) => !path.startsWith('/'))).toEqual([]);
});
