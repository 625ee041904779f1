import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { leafKeyPin, openAuthority } from './authority.ts';

afterEach(() => vi.useRealTimers());

test('a data folder gets one CA, however many open it at once, and keeps it', async () => {
  const folder = tempDir();
  const opened = await Promise.all([openAuthority(folder), openAuthority(folder), openAuthority(folder)]);
  opened.push(await openAuthority(folder));
  expect(new Set(opened.map((each) => each.certificate.fingerprint256 + leafKeyPin(each))).size).toBe(1);
  expect(opened[0].certificate.ca).toBe(true);
  expect(readdirSync(folder)).toEqual(['ca.json']);
});

test('two data folders get CAs with different names and keys', async () => {
  const [a, b] = await Promise.all([openAuthority(tempDir()), openAuthority(tempDir())]);
  expect(a.certificate.subject).not.toBe(b.certificate.subject);
  expect(a.certificate.checkPrivateKey(b.key)).toBe(false);
});

const edited = (change) => (text) => JSON.stringify({ ...JSON.parse(text), ...change(JSON.parse(text)) });

test.each([
  ['cut off', (text) => text.slice(0, 300), /cannot read the CA/],
  ['emptied', () => '', /the file is empty/],
  ['from a newer version', edited(() => ({ version: 2 })), /newer Roundtrip/],
  ['without its certificate', edited(() => ({ certificate: 'x' })), /its certificate is damaged/],
  ['with a broken key', edited(({ key }) => ({ key: key.slice(0, 90) })), /its key is damaged/],
  ['with another key', edited(({ leafKey }) => ({ key: leafKey })), /does not belong/],
])('a CA that is %s is reported and left as it is', async (_, damage, message) => {
  const folder = tempDir();
  await openAuthority(folder);
  const file = join(folder, 'ca.json');
  const damaged = damage(readFileSync(file, 'utf8'));
  writeFileSync(file, damaged);
  await expect(openAuthority(folder)).rejects.toThrow(message);
  await expect(openAuthority(folder)).rejects.toThrow(/ca\.json.*move it away to get a new CA/s);
  expect(readFileSync(file, 'utf8')).toBe(damaged);
});

test('a CA that has expired is reported', async () => {
  const folder = tempDir();
  const { certificate } = await openAuthority(folder);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(certificate.validTo) + 1000 });
  await expect(openAuthority(folder)).rejects.toThrow(/it expired on/);
});
