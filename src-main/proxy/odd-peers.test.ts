import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TCP_KEEP_ALIVE_MS } from '../http/raw/listener.ts';
import { scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../http/testing/test-certificates.ts';
import { eventually, OK, startProxy, startRig } from './testing/test-proxy.ts';

test.each([
  'HTTP/2 200\r\nContent-Length: 2\r\n\r\nok',
  'HTTP/3 200 Fine\r\nTransfer-Encoding: chunked\r\n\r\n02;a\r\nok\r\n0\r\n\r\n',
])('an HTTP/1 response that calls itself %j passes as it is', async (response) => {
  const { client, upstream } = await (await startRig()).begin();
  upstream.send(response);
  expect(await client.take(response.length)).toBe(response);
});

test('a FIN behind a stray line end reaches the origin', async () => {
  const { client, upstream } = await (await startRig()).begin('POST /', 'Content-Length: 2\r\n', 'hi\r\n');
  client.socket.end();
  expect(await upstream.rest()).toBe('hi');
  upstream.send(OK);
  expect(await client.rest()).toBe(OK);
});

test('the reset of an idle TLS client reaches the origin as a reset', async () => {
  const { key, cert } = await testCertificates();
  const origin = await scriptedServer({ key, cert });
  const proxy = await startProxy();
  const tunnel = await proxy.tunnel(origin.authority);
  const client = tunnel.secure({ ca: proxy.ca, servername: 'localhost' }).send('GET / HTTP/1.1\r\n\r\n');
  const upstream = await origin.next();
  await upstream.head();
  upstream.send(OK);
  await client.take(OK.length);
  tunnel.socket.resetAndDestroy();
  await upstream.rest();
  expect(upstream.ending).toBe('ECONNRESET');
});

test('a client that resets in mid-response is recorded in that phase', async () => {
  const rig = await startRig();
  const { client, upstream } = await rig.begin();
  upstream.send(OK.slice(0, -1));
  await client.take(OK.length - 1);
  client.socket.resetAndDestroy();
  expect((await rig.finished()).failure).toMatchObject({ side: 'client', code: 'reset', phase: 'response body' });
});

// A peer that vanishes cannot be played on loopback, but the kernel lists the timer that would find it out.
test.runIf(process.platform === 'linux').each(['127.0.0.1', 'localhost'])(
  'both connections of a session to %s have TCP keep-alive',
  async (host) => {
    const rig = await startRig();
    const client = rig.client().send(`GET http://${host}:${rig.origin.port}/ HTTP/1.1\r\n\r\n`);
    const upstream = await rig.origin.next();
    await upstream.head();
    const hex = (port) => port.toString(16).toUpperCase().padStart(4, '0');
    await eventually(() => {
      const table = readFileSync('/proc/net/tcp', 'latin1');
      for (const { remotePort, localPort } of [client.socket, upstream.socket]) {
        const ours = new RegExp(`:${hex(remotePort)} \\w+:${hex(localPort)} 01 \\S+ (\\w+):(\\w+)`);
        const [, timer, hundredthsLeft] = ours.exec(table);
        expect([timer, Number.parseInt(hundredthsLeft, 16) * 10 <= TCP_KEEP_ALIVE_MS]).toEqual(['02', true]);
      }
    });
  },
);
