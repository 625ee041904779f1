// The roots that this computer trusts. Node's own list lacks those that a company or the user has added.
import { execFile } from 'node:child_process';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import tls from 'node:tls';
import { promisify } from 'node:util';
import { pemBlocks } from './certificate-files.ts';

/** What the search needs of the computer. */
export interface RootSources {
  readonly platform: NodeJS.Platform;
  readonly env: NodeJS.ProcessEnv;
  /** `tls.getCACertificates`, on a runtime that has it. */
  readonly builtIn: ((type: 'system') => string[]) | undefined;
  /** Gives a program's output, and rejects if it fails. */
  run(program: string, args: string[]): Promise<string>;
}

const thisComputer: RootSources = {
  platform: process.platform,
  env: process.env,
  builtIn: (tls as { getCACertificates?: RootSources['builtIn'] }).getCACertificates,
  async run(program, args) {
    const options = { maxBuffer: 16 * 1024 * 1024, timeout: 15_000, windowsHide: true };
    return (await promisify(execFile)(program, args, options)).stdout;
  },
};

const UNIX_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

const certificatesOf = (text: string) => pemBlocks(text, 'CERTIFICATE');

async function inFile(path: string | undefined): Promise<string[]> {
  const text = path ? await readFile(path, 'latin1').catch(() => '') : '';
  // OpenSSL reads these files as they are, so they need no tidying, which would slow every start.
  return text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g)?.map((pem) => `${pem}\n`) ?? [];
}

async function inFolder(folder: string): Promise<string[]> {
  const found: string[] = [];
  // OpenSSL looks only at the files that are named by a hash of the subject.
  const names = (await readdir(folder).catch(() => [])).filter((name) => /^[0-9a-f]{8}\.\d+$/.test(name));
  for (const name of names) found.push(...(await inFile(join(folder, name))));
  return found;
}

async function unixRoots({ env }: RootSources): Promise<string[]> {
  const inFolders = await Promise.all((env.SSL_CERT_DIR ?? '').split(delimiter).map(inFolder));
  for (const path of [env.SSL_CERT_FILE, ...UNIX_BUNDLES]) {
    const roots = await inFile(path);
    if (roots.length > 0) return [...roots, ...inFolders.flat()];
  }
  return inFolders.flat();
}

/** A keychain also holds certificates that are not trusted, so the system is asked about each. */
async function macRoots({ run }: RootSources): Promise<string[]> {
  const security = (...args: string[]) => run('/usr/bin/security', args);
  const candidates = certificatesOf(await security('find-certificate', '-a', '-p'));
  const folder = await mkdtemp(join(tmpdir(), 'roundtrip-roots-'));
  const trusted: string[] = [];
  async function checkRest(file: string): Promise<void> {
    for (let pem = candidates.pop(); pem !== undefined; pem = candidates.pop()) {
      await writeFile(file, pem);
      const verdict = await security('verify-cert', '-c', file, '-p', 'ssl', '-l', '-L').catch(() => undefined);
      if (verdict !== undefined) trusted.push(pem);
    }
  }
  try {
    await Promise.all([1, 2, 3, 4].map((lane) => checkRest(join(folder, `${lane}.pem`))));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  return trusted;
}

// The user's view of a store includes the machine's.
const WINDOWS_SCRIPT = [
  '$refused = @(Get-ChildItem Cert:\\CurrentUser\\Disallowed | ForEach-Object Thumbprint)',
  'Get-ChildItem Cert:\\CurrentUser\\Root | Where-Object { $refused -notcontains $_.Thumbprint } | ForEach-Object {' +
    " '-----BEGIN CERTIFICATE-----'; [Convert]::ToBase64String($_.RawData); '-----END CERTIFICATE-----' }",
].join('; ');

async function windowsRoots({ env, run }: RootSources): Promise<string[]> {
  const powershell = `${env.SystemRoot ?? 'C:\\Windows'}\\System32\\WindowsPowerShell\\v1.0\\powershell.exe`;
  return certificatesOf(await run(powershell, ['-NoProfile', '-NonInteractive', '-Command', WINDOWS_SCRIPT]));
}

async function systemRoots(sources: RootSources): Promise<string[]> {
  if (sources.platform !== 'darwin' && sources.platform !== 'win32') return unixRoots(sources);
  if (sources.builtIn !== undefined) return certificatesOf(sources.builtIn('system').join('\n'));
  return sources.platform === 'darwin' ? macRoots(sources) : windowsRoots(sources);
}

/** Node's roots, the system's and those of `NODE_EXTRA_CA_CERTS`, as PEM. A store that cannot be read adds none. */
export async function trustedRoots(sources = thisComputer): Promise<string[]> {
  const [system, extra] = await Promise.all([
    systemRoots(sources).catch(() => []),
    inFile(sources.env.NODE_EXTRA_CA_CERTS),
  ]);
  const all = [...tls.rootCertificates.map((pem) => `${pem}\n`), ...system, ...extra];
  // The lists overlap, with lines of different lengths. The end of its signature tells a certificate from any other.
  return [...new Map(all.map((pem) => [pem.slice(-100).replace(/\s/g, '').slice(-80), pem])).values()];
}
