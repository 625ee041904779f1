import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Shell } from '../../src-shared/ipc/device-calls.ts';
import { replacePrivateFile } from '../storage/private-file.ts';
import nodePreload from './node-proxy-preload.cjs?raw';

export interface TerminalSetup {
  readonly dataDir: string;
  readonly proxyUrl: string;
  /** The CA's certificate first, then the other roots, which hosts that are not decrypted still need. */
  readonly trusted: readonly string[];
}

interface Syntax {
  quote(value: string): string;
  set(name: string, quoted: string): string;
  append(name: string, quoted: string): string;
}

const SYNTAX: Readonly<Record<Shell, Syntax>> = {
  posix: {
    quote: (value) => `'${value.replaceAll("'", "'\\''")}'`,
    set: (name, quoted) => `export ${name}=${quoted}`,
    append: (name, quoted) => `export ${name}="$${name}"${quoted}`,
  },
  powershell: {
    // PowerShell also takes the typographic single quotes for quotes.
    quote: (value) => `'${value.replace(/['\u2018-\u201b]/g, '$&$&')}'`,
    set: (name, quoted) => `$env:${name} = ${quoted}`,
    append: (name, quoted) => `$env:${name} += ${quoted}`,
  },
};

/** Writes the files that a terminal's programs need, and gives the lines that point those programs at the proxy. */
export function terminalEnvironment(shell: Shell, { dataDir, proxyUrl, trusted }: TerminalSetup): string {
  const folder = join(dataDir, 'terminal');
  const bundle = join(folder, 'trusted.pem');
  const preload = join(folder, 'node-proxy.cjs');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  replacePrivateFile(bundle, trusted.join(''));
  replacePrivateFile(preload, nodePreload);
  const variables = {
    // curl reads http_proxy in lower case only, and other programs prefer upper case.
    HTTP_PROXY: proxyUrl,
    http_proxy: proxyUrl,
    HTTPS_PROXY: proxyUrl,
    https_proxy: proxyUrl,
    NO_PROXY: '',
    no_proxy: '',
    SSL_CERT_FILE: bundle,
    CURL_CA_BUNDLE: bundle,
    REQUESTS_CA_BUNDLE: bundle,
    GIT_SSL_CAINFO: bundle,
    NODE_EXTRA_CA_CERTS: bundle,
    NODE_USE_ENV_PROXY: '1',
  };
  const { quote, set, append } = SYNTAX[shell];
  const lines = Object.entries(variables).map(([name, value]) => set(name, quote(value)));
  return `${[...lines, append('NODE_OPTIONS', quote(` --require ${JSON.stringify(preload)}`))].join('\n')}\n`;
}
