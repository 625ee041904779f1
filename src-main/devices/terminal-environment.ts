import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Shell } from '../../src-shared/ipc/device-calls.ts';
import { replacePrivateFile } from '../storage/private-file.ts';

export interface TerminalSetup {
  readonly dataDir: string;
  readonly proxyUrl: string;
  /** The CA's certificate first, then the other roots, which hosts that are not decrypted still need. */
  readonly trusted: readonly string[];
}

const TRUST_VARIABLES = [
  'SSL_CERT_FILE',
  'CURL_CA_BUNDLE',
  'REQUESTS_CA_BUNDLE',
  'GIT_SSL_CAINFO',
  'NODE_EXTRA_CA_CERTS',
];

const SHELLS = {
  posix: (name: string, value: string) => `export ${name}='${value.replaceAll("'", "'\\''")}'`,
  // PowerShell also takes the typographic single quotes for quotes.
  powershell: (name: string, value: string) => `$env:${name} = '${value.replace(/['\u2018-\u201b]/g, '$&$&')}'`,
} satisfies Record<Shell, unknown>;

/** Writes the files that a terminal's programs need, and gives the lines that point those programs at the proxy. */
export function terminalEnvironment(shell: Shell, { dataDir, proxyUrl, trusted }: TerminalSetup): string {
  const folder = join(dataDir, 'terminal');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const bundle = join(folder, 'trusted.pem');
  replacePrivateFile(bundle, trusted.join(''));
  const proxies = { HTTP_PROXY: proxyUrl, HTTPS_PROXY: proxyUrl, NO_PROXY: '' };
  const variables = [
    // curl reads http_proxy in lower case only, and other programs prefer upper case.
    ...Object.entries(proxies).flatMap(([name, value]) => [
      [name, value],
      [name.toLowerCase(), value],
    ]),
    ...TRUST_VARIABLES.map((name) => [name, bundle]),
    ['NODE_USE_ENV_PROXY', '1'],
  ];
  return variables.map(([name = '', value = '']) => `${SHELLS[shell](name, value)}\n`).join('');
}
