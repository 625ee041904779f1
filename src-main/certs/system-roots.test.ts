import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { rootCertificates } from 'node:tls';
import { expect, test } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { createTestAuthority } from '../http/testing/test-certificates.ts';
import { trustedRoots } from './system-roots.ts';

const [a, b, c] = await Promise.all(['A', 'B', 'C'].map(async (name) => (await createTestAuthority(name)).cert));
const fail = () => Promise.reject(new Error('exit status 1'));

async function addedRoots(sources) {
  const roots = await trustedRoots({ env: {}, builtIn: undefined, run: fail, ...sources });
  expect(roots.length).toBeGreaterThanOrEqual(new Set(rootCertificates).size);
  return [a, b, c].filter((pem) => roots.includes(pem));
}

test('Linux: follows the variables that OpenSSL and Node read', async () => {
  const env = {
    SSL_CERT_FILE: tempFile('a.pem', a),
    SSL_CERT_DIR: dirname(tempFile('0123abcd.0', b)),
    NODE_EXTRA_CA_CERTS: tempFile('c.pem', c),
  };
  expect(await addedRoots({ platform: 'linux', env })).toEqual([a, b, c]);
  expect(await addedRoots({ platform: 'linux' })).toEqual([]);
});

test.each(['darwin', 'win32'])('%s: asks a runtime that can read the store', async (platform) => {
  expect(await addedRoots({ platform, builtIn: () => [a, b.trim()] })).toEqual([a, b]);
});

test('macOS: takes only those certificates of the keychains that the system verifies', async () => {
  async function run(_, [verb, , file]) {
    if (verb === 'find-certificate') return a + b + c;
    return readFileSync(file, 'utf8') === b ? fail() : '';
  }
  expect(await addedRoots({ platform: 'darwin', run })).toEqual([a, c]);
});

test('Windows: reads what PowerShell prints, with each certificate on one line', async () => {
  const printed = (a + c).replace(/(?<!-)\n(?!-)/g, '').replaceAll('\n', '\r\n');
  expect(await addedRoots({ platform: 'win32', run: async () => printed })).toEqual([a, c]);
});

test.each(['darwin', 'win32'])("%s: a store that cannot be read leaves Node's roots", async (platform) => {
  expect(await addedRoots({ platform })).toEqual([]);
});
