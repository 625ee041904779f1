import { readFile } from 'node:fs/promises';
import type { TlsOptions } from 'node:tls';

/** PEM is ASCII, so without its NULs and what precedes it a file reads the same however an editor saved it. */
async function readPem(file: string): Promise<string> {
  const text = (await readFile(file, 'latin1')).replaceAll('\0', '');
  const start = text.indexOf('-----BEGIN ');
  if (start < 0) throw new Error(`${file} is not a PEM file: it has no BEGIN line`);
  return text.slice(start).replace(/\r\n?/g, '\n');
}

/** No options where neither file is given. */
export async function readKeyPair(certFile: string | undefined, keyFile: string | undefined): Promise<TlsOptions> {
  if (!certFile && !keyFile) return {};
  if (!certFile || !keyFile) throw new TypeError('a certificate file and a key file go together');
  return { cert: await readPem(certFile), key: await readPem(keyFile) };
}
