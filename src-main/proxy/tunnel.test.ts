import { once } from 'node:events';
import { createSecureContext } from 'node:tls';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../e2e/support/free-port.ts';
import { connectPeer, scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { createTestAuthority, testCertificates } from '../http/testing/test-certificates.ts';
import { OK, startProxy, startRig } from './testing/test-proxy.ts';

const GET = 'GET /a HTTP/1.1\r\nHost: localhost\r\nProxy-Connection: kept\r\n\r\n';

async function secureOrigin(options = {}) {
  const { key, cert } = await testCertificates();
  return scriptedServer({ key, cert, ...options });
}

describe('a tunnel that is not TLS', () => {
  test('has its HTTP parsed, and changes nothing at all', async () => {
    const rig = await startRig();
    const client = (await rig.tunnel(rig.origin.authority)).send(GET);
    const upstream = await rig.origin.next();
    expect(await upstream.head()).toBe(GET);
    upstream.send(OK);
    expect(await client.take(OK.length)).toBe(OK);
    expect(await rig.finished()).toMatchObject({
      url: `http://${rig.origin.authority}/a`,
      moments: expect.arrayContaining(['connectEnd']),
    });
    expect(rig.origin.connections).toBe(1);
  });

  test.each(['\x00\xffbinary', 'PING', 'GET key\r\n', '\x16\x03\x01\x00\x04\x09\x00\x00\x00'])(
    'passes on %j, with half-closes, and records it',
    async (first) => {
      const rig = await startRig();
      const client = (await rig.tunnel(rig.origin.authority)).send(first);
      const upstream = await rig.origin.next();
      expect(await upstream.take(first.length)).toBe(first);
      client.socket.end();
      expect([await upstream.rest(), upstream.ending]).toEqual(['', 'fin']);
      upstream.send('bye').socket.end();
      expect(await client.rest()).toBe('bye');
      expect(await rig.finished()).toMatchObject({
        request: { data: first },
        response: { data: 'bye' },
        failure: undefined,
      });
    },
  );

  test.each(['none', 'all'])('lets the server speak first, where rules answer %s', async (answers) => {
    const rig = await startRig({ rules: { answers: () => answers } });
    const client = await rig.tunnel(rig.origin.authority);
    const upstream = (await rig.origin.next()).send('220 ready\r\n');
    expect(await client.through('\n')).toBe('220 ready\r\n');
    upstream.socket.resetAndDestroy();
    expect([await client.rest(), client.ending]).toEqual(['', 'ECONNRESET']);
  });

  test('to an address records nothing of a request whose Host is excluded', async () => {
    const rig = await startRig({ network: { treatment: (host) => (host === 'localhost' ? 'ignore' : 'inspect') } });
    (await rig.tunnel(rig.origin.authority)).send(GET);
    expect(await (await rig.origin.next()).head()).toBe(GET);
    expect(JSON.stringify(rig.recorder)).not.toContain('localhost');
  });

  test('keeps bytes that came with the CONNECT', async () => {
    const rig = await startRig();
    rig.client().send(`CONNECT ${rig.origin.authority} HTTP/1.1\r\n\r\n\x00early`);
    expect(await (await rig.origin.next()).take(6)).toBe('\x00early');
  });

  test('is reset, with the cause recorded, when there is no origin', async () => {
    const proxy = await startProxy();
    const client = await proxy.tunnel(`127.0.0.1:${await freePort()}`);
    expect([await client.rest(), client.ending]).toEqual(['', 'ECONNRESET']);
    expect((await proxy.finished()).failure.code).toBe('refused');
  });
});

describe('TLS', () => {
  test("is intercepted with the client's SNI and the origin's choice of protocol", async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin({ ALPNProtocols: ['http/1.1'] });
    const client = (await proxy.secureTunnel(origin.authority, { ALPNProtocols: ['h2', 'http/1.1'] })).send(GET);
    const upstream = await origin.next();
    expect([await upstream.head(), upstream.socket.servername]).toEqual([GET, 'localhost']);
    upstream.send(OK);
    expect([await client.take(OK.length), client.socket.alpnProtocol]).toEqual([OK, 'http/1.1']);
    expect(await proxy.finished()).toMatchObject({
      url: `https://localhost:${origin.port}/a`,
      moments: expect.arrayContaining(['tlsEnd']),
    });
    const leg = { version: 'TLSv1.3', sni: 'localhost', alpn: 'http/1.1', cipher: expect.stringMatching(/^TLS_/) };
    expect(proxy.recorder.sessions[0]).toMatchObject({ clientTls: leg, originTls: leg, source: 'connect' });
    expect(proxy.recorder.sessions[0].originTls.chain[0].altNames).toContain('localhost');
    expect(origin.connections).toBe(1);
  });

  test('with no SNI gets a leaf for the address, and sends none on', async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin();
    (await proxy.secureTunnel(origin.authority, { servername: '', host: '127.0.0.1' })).send(GET);
    const upstream = await origin.next();
    await upstream.head();
    expect([upstream.socket.servername, proxy.leafNames]).toEqual([false, ['127.0.0.1']]);
  });

  test('is idle, and so never stalled, while a client that connected ahead of need sends nothing', async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin();
    const idle = { state: 'idle', waitingFor: 'request' };
    const client = await proxy.tunnel(origin.authority);
    await expect.poll(() => proxy.recorder.sessions[0]).toMatchObject(idle);
    client.secure({ ca: proxy.ca, servername: 'localhost' });
    await expect.poll(() => proxy.recorder.sessions[0]).toMatchObject({ ...idle, protocol: 'TLS' });
  });

  test('passes on what is not HTTP inside it, also where the server speaks first', async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin();
    const client = await proxy.secureTunnel(origin.authority);
    const upstream = (await origin.next()).send('* OK\r\n');
    expect(await client.through('\n')).toBe('* OK\r\n');
    client.send('a LOGOUT\r\n');
    expect(await upstream.through('\n')).toBe('a LOGOUT\r\n');
  });

  test("passes a client's reset on", async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin();
    const plain = await proxy.tunnel(origin.authority);
    plain.secure({ ca: proxy.ca, servername: 'localhost' }).send(GET);
    const upstream = await origin.next();
    await upstream.head();
    plain.socket.resetAndDestroy();
    expect([await upstream.rest(), upstream.ending]).toEqual(['', 'ECONNRESET']);
  });

  test.each([
    ['is down', async () => ({ authority: `127.0.0.1:${await freePort()}` }), 'refused', /connection refused/],
    [
      'has an unknown issuer',
      async () => secureOrigin(await (await createTestAuthority()).issue()),
      'certificate',
      /verify|issuer|self.signed/,
    ],
    ['demands a certificate', () => secureOrigin({ requestCert: true, maxVersion: 'TLSv1.2' }), 'tls', /TLS handshake/],
  ])('still finishes, to deliver a 502, when the origin %s', async (_, start, code, cause) => {
    const proxy = await startProxy();
    const client = (await proxy.secureTunnel((await start()).authority, { ALPNProtocols: ['h2', 'http/1.1'] })).send(
      GET,
    );
    expect(await client.head()).toMatch(/^HTTP\/1.1 502 /);
    expect(await client.through('\n')).toMatch(cause);
    expect((await proxy.finished()).failure).toMatchObject({ code, side: 'origin' });
  });

  test("delivers a 502 when a TLS 1.3 origin's refusal comes before the request", async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin({ requestCert: true });
    const client = await proxy.secureTunnel(origin.authority);
    await once(client.socket, 'secureConnect');
    expect(await client.send(GET).through('certificate required')).toMatch(/^HTTP\/1.1 502 /);
  });

  test('checks the origin against the name that the client asked for', async () => {
    const proxy = await startProxy();
    const origin = await secureOrigin();
    const client = await proxy.secureTunnel(origin.authority, {
      servername: 'bank.example',
      rejectUnauthorized: false,
    });
    expect(await client.send(GET).head()).toMatch(/^HTTP\/1.1 502 /);
    expect((await proxy.finished()).failure).toMatchObject({
      code: 'certificate',
      cause: expect.stringContaining('bank.example'),
    });
  });

  test.each([
    ['does not trust the CA', { ca: undefined }],
    ['pins its certificate', { checkServerIdentity: () => new Error('not pinned') }],
  ])('says so when the client %s', async (_, options) => {
    const proxy = await startProxy();
    await proxy.secureTunnel((await secureOrigin()).authority, options);
    expect((await proxy.closed()).failure).toMatchObject({ code: 'certificate-rejected', side: 'client' });
    expect((await proxy.finished()).host).toBe('localhost');
  });

  test.each(['pass', 'ignore'])('is left untouched for a host to %s, known by its SNI', async (treatment) => {
    const proxy = await startProxy({
      network: { treatment: (host) => (host === 'localhost' ? treatment : 'inspect') },
    });
    const origin = await secureOrigin();
    const client = (await proxy.secureTunnel(origin.authority)).send(GET);
    expect(await (await origin.next()).head()).toBe(GET);
    client.socket.destroy();
    expect(proxy.leafNames).toEqual([]);
    expect(proxy.recorder.exchanges.map(({ request }) => request.wire)).toEqual(treatment === 'pass' ? [''] : []);
    expect(JSON.stringify(proxy.recorder).includes('localhost')).toBe(treatment === 'pass');
  });

  test('leaves the origin alone while rules answer for it', async () => {
    const proxy = await startProxy({ rules: { answers: () => 'all' } });
    const origin = await secureOrigin();
    const client = await proxy.secureTunnel(origin.authority, { ALPNProtocols: ['http/1.0', 'http/1.1'] });
    await once(client.socket, 'secureConnect');
    expect(origin.connections).toBe(0);
    client.send(GET);
    expect(await (await origin.next()).head()).toBe(GET);
  });
});

describe('SOCKS5', () => {
  const portBytes = (port) => String.fromCharCode(port >> 8, port & 0xff);

  test.each([
    ['an address', '\x05\x01\x00', '\x05\x00', '\x01\x7f\x00\x00\x01'],
    ['a name, with credentials', '\x05\x01\x02\x01\x01u\x01p', '\x05\x02\x01\x00', '\x03\x09localhost'],
  ])('opens a tunnel to %s', async (_, greeting, answer, address) => {
    const rig = await startRig();
    const client = rig.client().send(`${greeting}\x05\x01\x00${address}${portBytes(rig.origin.port)}${GET}`);
    expect(await client.take(answer.length + 10)).toBe(`${answer}\x05\x00\x00\x01\0\0\0\0\0\0`);
    expect(await (await rig.origin.next()).head()).toBe(GET);
    expect(rig.recorder.sessions[0].source).toBe('socks5');
  });

  test.each([
    ['\x05\x01\x01', '\x05\xff', 'authentication'],
    ['\x05\x01\x00\x05\x03\x00\x01\x7f\0\0\x01\0\x01', '\x05\x00\x05\x07\x00\x01\0\0\0\0\0\0', 'only CONNECT'],
    ['\x05\x01\x00\x05\x01\x00\x09\0', '\x05\x00\x05\x08\x00\x01\0\0\0\0\0\0', 'address type'],
  ])('ends the session at %j, with the cause', async (sent, answer, cause) => {
    const proxy = await startProxy();
    expect(await proxy.client().send(sent).rest()).toBe(answer);
    expect((await proxy.closed()).failure.cause).toContain(cause);
  });
});

describe('an upstream proxy', () => {
  const through = (url) => startProxy({ network: { routeTo: () => ({ proxy: new URL(url), tls: {} }) } });

  test('that speaks SOCKS5 carries a server that speaks first', async () => {
    const [next, origin] = [await startProxy(), await scriptedServer()];
    const client = await (await through(`socks5://u:p@127.0.0.1:${next.port}`)).tunnel(origin.authority);
    (await origin.next()).send('220 ready\r\n');
    expect(await client.through('\n')).toBe('220 ready\r\n');
  });

  describe('with an https: URL', () => {
    async function throughTls(trusted) {
      const next = await secureOrigin();
      const tls = { secureContext: createSecureContext({ ca: trusted ? (await testCertificates()).ca : [] }) };
      const url = new URL(`https://u:p@localhost:${next.port}`);
      return { next, proxy: await startProxy({ network: { routeTo: () => ({ proxy: url, tls }) } }) };
    }

    test('gets a plain request inside TLS', async () => {
      const { next, proxy } = await throughTls(true);
      const client = proxy.client().send('GET http://shop.test/a HTTP/1.1\r\n\r\n');
      const upstream = await next.next();
      expect(await upstream.head()).toBe(
        `GET http://shop.test/a HTTP/1.1\r\nProxy-Authorization: Basic ${btoa('u:p')}\r\n\r\n`,
      );
      upstream.send(OK);
      expect(await client.take(OK.length)).toBe(OK);
    });

    test("carries the origin's TLS inside its own", async () => {
      const [{ next, proxy }, origin] = [await throughTls(true), await secureOrigin()];
      const client = (await proxy.secureTunnel(origin.authority)).send(GET);
      const asked = await next.next();
      expect(await asked.head()).toMatch(new RegExp(`^CONNECT ${origin.authority} .*Proxy-Authorization: Basic`, 's'));
      const onward = connectPeer(origin.port).socket.removeAllListeners('data');
      asked.send('HTTP/1.1 200 Go\r\n\r\n').socket.removeAllListeners('data').pipe(onward).pipe(asked.socket);
      const upstream = await origin.next();
      expect(await upstream.head()).toBe(GET);
      upstream.send(OK).socket.end();
      expect([await client.rest(), (await proxy.finished()).failure]).toEqual([OK, undefined]);
    });

    test('that cannot be verified is named in the 502', async () => {
      const { proxy } = await throughTls(false);
      const client = proxy.client().send('GET http://shop.test/a HTTP/1.1\r\n\r\n');
      expect(await client.head()).toContain('Roundtrip-Error: certificate');
      expect((await proxy.finished()).failure).toMatchObject({ side: 'upstream proxy', phase: 'TLS handshake' });
    });
  });

  test('that refuses is named in the 502', async () => {
    const next = await scriptedServer();
    const proxy = await through(`http://${next.authority}`);
    const client = (await proxy.tunnel('shop.test:80')).send(GET);
    (await next.next()).send('HTTP/1.1 407 Who\r\nContent-Length: 0\r\n\r\n');
    await client.through('upstream proxy: connect: it answered 407 Who to CONNECT shop.test:80');
  });
});
