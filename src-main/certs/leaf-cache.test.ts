import { afterEach, expect, test, vi } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { openAuthority } from './authority.ts';
import { LeafCache } from './leaf-cache.ts';
import { handshake } from './testing/handshake.ts';

const DAY = 86_400_000;
const authority = await openAuthority(tempDir());
const ca = authority.certificate.toString();
const longName = `${'a'.repeat(63)}.${'b'.repeat(63)}.${'c'.repeat(63)}.test`;

async function leafOf(cache, host, options = {}) {
  return (await handshake(await cache.contextFor(host), { ca, checkServerIdentity: () => undefined, ...options }))
    .certificate;
}

afterEach(() => vi.useRealTimers());

test.each([
  ['api.shop.test', 'DNS:api.shop.test'],
  ['API.Shop.Test.', 'DNS:api.shop.test'],
  ['my_service', 'DNS:my_service'],
  ['bücher.test', 'DNS:xn--bcher-kva.test'],
  [longName, `DNS:${longName}`],
  ['192.0.2.7', 'IP Address:192.0.2.7'],
  ['::1', 'IP Address:0:0:0:0:0:0:0:1'],
  ['2001:db8::', 'IP Address:2001:DB8:0:0:0:0:0:0'],
  ['fe80::1%eth0', 'IP Address:FE80:0:0:0:0:0:0:1'],
  ['::ffff:192.0.2.7', 'IP Address:0:0:0:0:0:FFFF:C000:207'],
])('the leaf for %s verifies and names it', async (host, names) => {
  expect((await leafOf(new LeafCache(authority), host)).subjectAltName).toBe(names);
});

test('a name too long for a common name is left out of the subject', async () => {
  expect((await leafOf(new LeafCache(authority), longName)).subject).toBe('O=Roundtrip');
});

test.each(['TLSv1.2', 'TLSv1.3'])('a leaf serves %s', async (maxVersion) => {
  const context = await new LeafCache(authority).contextFor('a.test');
  expect((await handshake(context, { ca, servername: 'a.test', maxVersion })).protocol).toBe(maxVersion);
});

test.each(['', 'a b', 'a\0.test', 'x'.repeat(300)])('no leaf is made for %j', async (host) => {
  await expect(new LeafCache(authority).contextFor(host)).rejects.toThrow(/no certificate can name/);
});

test('a leaf starts two days back, lasts 30 days, and is renewed long before its end', async () => {
  const start = Math.floor(Date.now() / 1000) * 1000;
  vi.useFakeTimers({ toFake: ['Date'], now: start });
  const cache = new LeafCache(authority);
  async function validityOnDay(day) {
    vi.setSystemTime(start + day * DAY);
    const { validFrom, validTo } = await leafOf(cache, 'a.test', { rejectUnauthorized: false });
    return [validFrom, validTo].map((time) => (Date.parse(time) - start) / DAY);
  }
  expect(await validityOnDay(0)).toEqual([-2, 30]);
  expect(await validityOnDay(6)).toEqual([-2, 30]);
  expect(await validityOnDay(8)).toEqual([6, 38]);
  expect(await validityOnDay(1), 'after the clock is set back').toEqual([-1, 31]);
});

test('keeps the leaves that were used last, and no more', async () => {
  const cache = new LeafCache(authority, 2);
  const [a, b] = [cache.contextFor('a.test'), cache.contextFor('b.test')];
  expect(cache.contextFor('a.test')).toBe(a);
  await cache.contextFor('c.test');
  expect(cache.contextFor('a.test')).toBe(a);
  expect(await cache.contextFor('b.test')).not.toBe(await b);
});
