import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer, type Server } from 'node:https';
import { connect } from 'node:net';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { createTestAuthority } from '../../src-main/http/testing/test-certificates.ts';
import { tempFile } from '../support/cleanup.ts';
import { freePort } from '../support/free-port.ts';
import { type Nginx, startNginx } from '../support/nginx.ts';
import { originCertificates } from '../support/origin-certificates.ts';
import { curl, Program, runProgram, succeeded } from '../support/programs.ts';
import { listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';

let origin: Nginx;
beforeAll(async () => {
  origin = await startNginx({ files: { 'hello.txt': 'hello' } });
});

async function capture(args, env) {
  const proxy = await startCapture(args, { env });
  const caFile = await proxy.caFile();
  const get = async (url, ...more) =>
    (await curl(['--proxy', proxy.proxyUrl, '--cacert', caFile, '-w', ' %{http_code}', ...more, url])).stdout;
  return Object.assign(proxy, { get });
}

const secure = (host = 'localhost') => `https://${host}:${origin.tlsPort}/hello.txt`;

function accepts(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect').then(
    () => socket.destroy() && true,
    () => false,
  );
}

const upstreams = {
  async tinyproxy(port) {
    const settings = `Port ${port}\nListen 127.0.0.1\nBasicAuth ada s3cret\nLogLevel Connect\n`;
    return new Program('tinyproxy', ['-d', '-c', tempFile('tinyproxy.conf', settings)]);
  },
  microsocks: async (port) =>
    new Program('microsocks', ['-i', '127.0.0.1', '-p', `${port}`, '-u', 'ada', '-P', 's3cret']),
};

describe.each([
  ['tinyproxy', 'http'],
  ['microsocks', 'socks5'],
  ['microsocks', 'socks5h'],
])('%s as the upstream proxy, by %s', (program, scheme) => {
  let upstream: Program;
  let port: number;
  beforeAll(async () => {
    port = await freePort();
    upstream = await upstreams[program](port);
    await vi.waitUntil(() => accepts(port), { timeout: 30_000 });
  });
  const flags = (password) => [
    '--upstream-ca',
    origin.caFile,
    '--upstream-proxy',
    `${scheme}://ada:${password}@127.0.0.1:${port}`,
  ];

  test('carries HTTP, HTTPS and a replay, with its credentials kept out of the capture', async () => {
    const proxy = await capture(flags('s%33cret'));
    expect(await proxy.get(`${origin.url}/hello.txt`)).toBe('hello 200');
    expect(await proxy.get(secure('127.0.0.1'))).toBe('hello 200');
    await upstream.waitFor(new RegExp(`127.0.0.1:${origin.port}.*127.0.0.1:${origin.tlsPort}`, 's'));
    await proxy.stop();
    const [{ id }] = await listExchanges(proxy.file);
    expect((await succeeded(roundtrip(['replay', proxy.file, `${id}`, ...flags('s3cret')]))).stdout).toContain('hello');
    expect((await roundtrip(['replay', proxy.file, `${id}`, ...flags('wrong')])).stdout).not.toContain('hello');
    expect(readFileSync(proxy.file, 'latin1')).not.toMatch(new RegExp(`s3cret|${btoa('ada:s3cret').slice(0, 12)}`));
  });

  test('a wrong password is named as the cause, and a bypassed host does not need it', async () => {
    const proxy = await capture([...flags('wrong'), '--upstream-bypass', 'other.test,localhost']);
    expect(await proxy.get(secure('127.0.0.1'))).toMatch(/upstream proxy.* 502$/s);
    expect(await proxy.get(secure('localhost'))).toBe('hello 200');
  });
});

describe("origins' certificates", () => {
  test('an exemption holds for its host alone', async () => {
    const proxy = await capture(['--insecure-host', 'localhost']);
    expect(await proxy.get(secure('localhost'))).toBe('hello 200');
    expect(await proxy.get(secure('127.0.0.1'))).toMatch(/certificate.* 502$/s);
  });

  test('--insecure holds for all', async () => {
    expect(await (await capture(['--insecure'])).get(secure('127.0.0.1'))).toBe('hello 200');
  });

  test.runIf(process.platform === 'linux')('a root that the system trusts is trusted', async () => {
    expect(await (await capture([], { SSL_CERT_FILE: origin.caFile })).get(secure())).toBe('hello 200');
  });
});

describe('an origin that demands a client certificate', async () => {
  const authority = await createTestAuthority('Staff CA');
  const { cert, key } = await authority.issue({ names: ['ada'] });
  const [certFile, keyFile, p12] = [tempFile('ada.crt', cert), tempFile('ada.key', key), tempFile('ada.p12')];
  let server: Server;
  beforeAll(async () => {
    await succeeded(
      runProgram('openssl', [
        'pkcs12',
        '-export',
        '-in',
        certFile,
        '-inkey',
        keyFile,
        '-out',
        p12,
        '-passout',
        'pass:open',
      ]),
    );
    const own = await originCertificates();
    server = createServer(
      { key: own.key, cert: own.cert, ca: authority.cert, requestCert: true },
      (request, response) => response.end(request.socket.getPeerCertificate().subject.CN),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });
  afterAll(() => server.close());

  test.each([
    ['PEM', ['--client-cert', `localhost=${certFile}`, '--client-key', `localhost=${keyFile}`]],
    ['PKCS#12', ['--client-cert', `localhost=${p12}`]],
  ])('gets it from %s, under the host that it is for and no other', async (_, flags) => {
    const proxy = await capture(['--upstream-ca', origin.caFile, ...flags], { ROUNDTRIP_CLIENT_PASSPHRASE: 'open' });
    expect(await proxy.get(`https://localhost:${server.address().port}/`)).toBe('ada 200');
    expect(await proxy.get(`https://127.0.0.1:${server.address().port}/`)).toMatch(/certificate.* 502$/s);
  });
});

test('SSLKEYLOGFILE gets the secrets of both legs, for its owner alone', async () => {
  const [file, clientFile] = [tempFile('keys.log'), tempFile('curl.log')];
  const proxy = await capture(['--upstream-ca', origin.caFile], { SSLKEYLOGFILE: file });
  const args = ['--proxy', proxy.proxyUrl, '--cacert', await proxy.caFile(), secure()];
  await succeeded(curl(args, { env: { SSLKEYLOGFILE: clientFile } }));
  await proxy.stop();
  const secrets = (path) =>
    readFileSync(path, 'utf8')
      .toLowerCase()
      .match(/^client_traffic_secret_0 \w{64} \w+$/gm);
  expect(secrets(file)).toHaveLength(2);
  expect(secrets(file)).toContain(secrets(clientFile)[0]);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test.each([
  [['--allow', '192.168.1.0/33'], 2, /from 0 to 32/],
  [['--allow', 'phone'], 2, /not an IP address or a range/],
  [['--host', '0.0.0.0:80'], 2, /no port/],
  [['--reverse', 'localhost:3000'], 2, /must be a URL such as/],
  [['--upstream-proxy', 'ftp://127.0.0.1'], 2, /must start with http/],
  [['--exclude', 'https://bank.test/'], 2, /leave out the scheme/],
  [['--include', ''], 2, /not a host name/],
  [['--client-cert', 'ada.pem'], 2, /Write the host, "=" and the file/],
  [['--client-key', 'a.test=ada.key'], 2, /no --client-cert does/],
  [['--upstream-ca', 'missing.pem'], 1, /missing\.pem: there is no such file/],
  [['--upstream-ca', 'package.json'], 1, /holds no certificate/],
  [['--client-cert', 'a.test=package.json'], 1, /holds no certificate/],
])('capture %j is refused before it listens', async (flags, status, message) => {
  const result = await roundtrip(['capture', '--port', '0', ...flags]);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toContain('listening');
});
