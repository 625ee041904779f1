import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir, tempFile } from '../../e2e/support/cleanup.ts';
import { testCertificates } from '../http/testing/test-certificates.ts';
import { networkView } from './network-view.ts';
import { SettingsStore } from './settings-store.ts';

const open = (dataDir = tempDir()) => new SettingsStore(dataDir, () => {});

test('starts on loopback, port 8888', () => {
  expect(open().current.listen).toEqual({ host: '127.0.0.1', port: 8888 });
});

test('settings outlive a restart and the files that they came from, and the window gets none of their secrets', async () => {
  const { ca, cert, key } = await testCertificates();
  const [dataDir, caFile, certFile] = [tempDir(), tempFile('ca.pem', ca + ca), tempFile('client.pem', cert + key)];
  const store = open(dataDir);
  store.saveAddress({ port: 9000 });
  store.addHosts('exclude', ['Bank.test', 'bank.test', 'a.test']);
  store.removeHost('exclude', 'a.test');
  store.setUpstreamProxy('p.test:3128', 'ada', 'hunter2');
  store.addAuthorities(caFile);
  store.addClientCertificate('api.test', { certFile });
  store.addClientCertificate('API.test', { certFile });
  for (const file of [caFile, certFile]) rmSync(file);

  expect(open(dataDir).current).toEqual(store.current);
  const view = networkView(store.current, { upstreamProxy: 'http://bob:hunter2@q.test', unverified: ['*'] }, null);
  expect(view).toMatchObject({
    listen: { host: '127.0.0.1', port: 9000 },
    hosts: { exclude: ['bank.test'] },
    upstreamProxy: { url: 'http://p.test:3128', username: 'ada', hasPassword: true },
    authorities: [{ name: 'Test origin CA' }],
    clientCertificates: [{ host: 'api.test', name: 'localhost' }],
    flags: ['--upstream-proxy http://q.test', '--insecure'],
  });
  expect(JSON.stringify(view)).not.toMatch(/hunter2|PRIVATE/);
});

test('a saved password is kept for the same proxy and user only', () => {
  const store = open();
  const after = (...change) => {
    store.setUpstreamProxy(...change);
    return store.current.upstreamProxy;
  };
  expect(after('http://p.test:1', 'a@b', '100%:/')).toBe('http://a%40b:100%25%3A%2F@p.test:1/');
  expect(after('socks5://p.test:2', 'a@b', undefined)).toBe('socks5://a%40b:100%25%3A%2F@p.test:2');
  expect(after('http://other.test', 'a@b', undefined)).toBe('http://a%40b@other.test/');
  expect(after('http://c:d@p.test', 'a@b', 'x')).toBe('http://c:d@p.test/');
  expect(after(null, '', undefined)).toBeNull();
});

test.each([
  [(store) => store.addHosts('include', ['good.test', 'bad host']), /"bad host" is not a host name/],
  [(store) => store.setReverse('localhost:3000'), /must be a URL such as http:\/\/localhost:3000/],
  [(store) => store.setReverse('ftp://a.test'), /must start with http:\/\/ or https:\/\//],
  [(store) => store.setReverse('http://a.test/?q'), /cannot have a query/],
  [(store) => store.setUpstreamProxy('socks4://p.test', ''), /must start with/],
  [(store) => store.setUpstreamProxy('http://p.test/proxy.pac', ''), /PAC files are not read/],
  [(store) => store.setUpstreamProxy('http://a:100%@p.test', ''), /%25/],
  [(store) => store.setUpstreamProxy('http://p.test', '', 'secret'), /needs a user name/],
])('a bad value is refused and changes nothing (%#)', (change, message) => {
  const store = open();
  expect(() => change(store)).toThrow(message);
  expect(store.current).toEqual(open().current);
});

test('a bad value in the file is named with its place', () => {
  const dataDir = tempDir();
  writeFileSync(join(dataDir, 'network.json'), '{"version":1,"exclude":["ok.test","bank.test:443"]}');
  expect(() => open(dataDir)).toThrow(/network\.json: exclude\.1: "bank.test:443" has a port/);
});
