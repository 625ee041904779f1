// Requests with ambiguous framing on the ways in that http-entry.test.ts does not take.
import { expect, test } from 'vitest';
import { scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../http/testing/test-certificates.ts';
import { END_STREAM, frame, nextFrame, streamOpening } from './testing/http2-frames.ts';
import { startProxy } from './testing/test-proxy.ts';

const HIDDEN = 'GET /hidden HTTP/1.1\r\n\r\n';

/** A proxy whose reverse target is a scripted HTTP/1.1 origin, over TLS. */
async function startReverse(network = {}) {
  const { key, cert } = await testCertificates();
  const origin = await scriptedServer({ key, cert, ALPNProtocols: ['http/1.1'] });
  const reverseTarget = () => new URL(`https://localhost:${origin.port}`);
  return { origin, proxy: await startProxy({ network: { reverseTarget, ...network } }) };
}

test.each([
  ['both framings', 'HTTP/1.1\r\nContent-Length: 5\r\nTransfer-Encoding: chunked'],
  ['chunks in HTTP/1.0', 'HTTP/1.0\r\nTransfer-Encoding: chunked'],
])('%s is refused inside TLS, in reverse mode, and for a host that is not recorded', async (_, rest) => {
  const request = `POST / ${rest}\r\n\r\n0\r\n\r\n${HIDDEN}`;
  const inspected = await startReverse();
  const tunnelled = await inspected.proxy.secureTunnel(inspected.origin.authority);
  expect(await tunnelled.send(request).rest()).toMatch(/^HTTP\/1.1 400 /);
  expect(await (await inspected.origin.next()).rest()).toBe('');
  for (const treatment of ['inspect', 'ignore']) {
    const { proxy, origin } = await startReverse({ treatment: () => treatment });
    expect(await proxy.client().send(request).rest()).toMatch(/^HTTP\/1.1 400 /);
    expect(origin.connections).toBe(0);
  }
});

test('an HTTP/2 body that is longer than it said does not go on to an HTTP/1 origin', async () => {
  const { proxy, origin } = await startReverse();
  const client = proxy.client().send(streamOpening('POST', { 'content-length': '1' }));
  const upstream = await origin.next();
  await upstream.head();
  client.send(frame('DATA', `a${HIDDEN}`, END_STREAM));
  expect(await upstream.rest()).toBe('');
});

test.each([
  { 'transfer-encoding': 'chunked' },
  { 'content-length': '0, 24' },
  { ':path': `/ HTTP/1.1\r\n\r\n${HIDDEN}` },
])('an HTTP/2 request with %j reaches no HTTP/1 origin', async (fields) => {
  const { proxy, origin } = await startReverse();
  const client = proxy.client().send(streamOpening('POST', fields));
  // nghttp2 resets the stream, or gives the whole connection up.
  const answer = await nextFrame(client).catch(() => undefined);
  expect(answer?.type ?? client.ending).toMatch(/RST_STREAM|fin/);
  expect(origin.connections).toBe(0);
});

test('an HTTP/2 field with a line break in it adds no line for an HTTP/1 origin', async () => {
  const { proxy, origin } = await startReverse();
  proxy.client().send(streamOpening('POST', { a: 'b\r\ncontent-length: 0' }));
  expect(await (await origin.next()).head()).toMatch(
    /^POST \/ HTTP\/1.1\r\nhost: \S+\r\ntransfer-encoding: chunked\r\n\r\n$/,
  );
});
