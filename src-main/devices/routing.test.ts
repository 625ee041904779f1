import { expect, test } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { handshake } from '../certs/testing/handshake.ts';
import { createTestAuthority } from '../http/testing/test-certificates.ts';
import { combinedSettings, settingsFromFlags } from './network-settings.ts';
import { Routing } from './routing.ts';

const routing = (flags) => new Routing(settingsFromFlags(flags), []);
const to = (host) => ({ scheme: 'https', host, port: 443 });

test('exclude wins over include, and both over pass-through', () => {
  const lists = routing({
    include: ['.shop.test'],
    exclude: ['pay.shop.test'],
    passThrough: ['p*.shop.test', 'bank.test'],
  });
  const hosts = ['shop.test', 'pin.shop.test', 'pay.shop.test', 'bank.test'];
  expect(hosts.map((host) => lists.treatment(host))).toEqual(['inspect', 'pass', 'ignore', 'ignore']);
});

test.each([
  [{ exclude: ['10.0.0.0/8'] }, 'ignore'],
  [{ exclude: ['a.test'] }, 'ignore'],
  [{ include: ['10.0.0.0/8'] }, 'inspect'],
  [{ include: ['a.test'] }, 'inspect'],
  [{ include: ['b.test'] }, 'ignore'],
  [{ passThrough: ['10.0.0.1'] }, 'pass'],
])('a name that was reached by its address is judged by both: %j', (flags, treatment) => {
  expect(routing(flags).treatment('a.test', '10.0.0.1')).toBe(treatment);
});

test('with no settings, every host is inspected, reached directly and verified', () => {
  expect(routing({}).treatment('a.test')).toBe('inspect');
  expect(routing({}).routeTo(to('a.test'))).toMatchObject({ proxy: undefined, tls: { rejectUnauthorized: true } });
});

test('the bypass list and the exemptions each hold for their own hosts, on one shared context', () => {
  const routes = routing({ upstreamProxy: 'socks5h://p.test:1080', bypass: ['a', 'ab'], unverified: ['b', 'ab'] });
  const all = ['none', 'a', 'b', 'ab'].map((host) => routes.routeTo(to(host)));
  expect(all.map(({ proxy, tls }) => [proxy?.host, tls.rejectUnauthorized])).toEqual([
    ['p.test:1080', true],
    [undefined, true],
    ['p.test:1080', false],
    [undefined, false],
  ]);
  expect(new Set(all.map(({ tls }) => tls.secureContext)).size).toBe(1);
});

test('the most exact client certificate is chosen, in whatever order they were given', async () => {
  const authority = await createTestAuthority();
  const clientCertificates = [];
  for (const [host, name] of Object.entries({ '*': 'any', '*.shop.test': 'shop', 'a.shop.test': 'exact' })) {
    const { cert, key } = await authority.issue({ names: [name] });
    clientCertificates.push({ host, certFile: tempFile('client.pem', cert + key) });
  }
  const routes = routing({ clientCertificates });
  for (const [host, name] of Object.entries({ 'a.shop.test': 'exact', 'b.shop.test': 'shop', 'b.test': 'any' })) {
    const { certificate } = await handshake(routes.routeTo(to(host)).tls.secureContext, { rejectUnauthorized: false });
    expect(certificate.subject).toBe(`CN=${name}`);
  }
});

test('a flag replaces a saved URL and adds to a saved list', () => {
  const flags = settingsFromFlags({ reverse: 'http://flag.test', exclude: ['a'] });
  const saved = settingsFromFlags({ reverse: 'http://saved.test', upstreamProxy: 'http://p.test', exclude: ['b'] });
  expect(combinedSettings(flags, saved)).toMatchObject({
    reverse: 'http://flag.test',
    upstreamProxy: 'http://p.test',
    exclude: ['a', 'b'],
  });
});
