import { ensureDependencies } from './checkout.js';
import { ensureElectron } from './electron/runtime.js';
import { virtualDisplayNeeds } from './machine/display.js';
import { ensureSystemPackages, windowNeeds } from './machine/system-packages.js';

/** The real programs that the tests talk to. @type {import('./machine/system-packages.js').Needs} */
const peers = {
  curl: 'curl',
  go: 'golang-go',
  chromium: 'chromium',
  nginx: 'nginx-light',
  nghttp: 'nghttp2-client',
  tinyproxy: 'tinyproxy-bin',
  openssl: 'openssl',
  certutil: 'libnss3-tools',
  ip: 'iproute2',
  git: 'git',
  zsh: 'zsh',
  microsocks: 'microsocks',
  nsenter: 'util-linux',
  python3: 'python3',
  zstd: 'zstd',
  xwininfo: 'x11-utils',
  'desktop-file-validate': 'desktop-file-utils',
  '/usr/lib/python3/dist-packages/requests': 'python3-requests',
};

/** Those that Debian 12 lacks, or has too old. Each is installed by the first test that asks `fromCondaForge` for it. */
export const newerPeers = {
  curl: { name: 'curl', version: '8.23.0', program: 'curl' },
  go: { name: 'go-nocgo', version: '1.26.3', program: 'go' },
  mitmproxy: { name: 'mitmproxy', version: '12.2.1', program: 'mitmdump' },
  powerShell: { name: 'powershell', version: '7.6.6', program: 'pwsh' },
};

/** Installs all that the tests need, with `more` system packages, and gives the Electron they will run on. */
export async function ensureTestNeeds(more = {}) {
  await ensureDependencies();
  await ensureSystemPackages({ ...windowNeeds, ...virtualDisplayNeeds, ...peers, ...more });
  return ensureElectron();
}
