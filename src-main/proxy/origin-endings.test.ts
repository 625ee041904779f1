import { describe, expect, test } from 'vitest';
import { scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../http/testing/test-certificates.ts';
import { beginStream, END_STREAM, frame, headers, nextFrame, streamOpening } from './testing/http2-frames.ts';
import { eventually, OK, startRig } from './testing/test-proxy.ts';

/** `begin` of a rig, inside intercepted TLS. */
async function beginSecure(rig, start = 'GET /', fields = '', body = '') {
  const { key, cert } = await testCertificates();
  const origin = await scriptedServer({ key, cert });
  const client = (await rig.secureTunnel(origin.authority)).send(`${start} HTTP/1.1\r\n${fields}\r\n${body}`);
  const upstream = await origin.next();
  await upstream.head();
  return { client, upstream };
}

describe.each([
  ['plain', (rig, ...request) => rig.begin(...request)],
  ['TLS', beginSecure],
])('an origin that sends FIN in mid-upload, %s', (_, begin) => {
  test.each([
    ['a whole response', OK, undefined],
    ['a response that runs to the close', 'HTTP/1.1 200 OK\r\n\r\nok', undefined],
    ['half a response', OK.slice(0, -1), 'closed'],
    ['no response', '', 'closed'],
  ])('after %s gets the rest, and the client the FIN', async (_, response, code) => {
    const rig = await startRig();
    const rest = 'x'.repeat(1 << 20);
    const { client, upstream } = await begin(rig, 'PUT /', `Content-Length: ${rest.length + 1}\r\n`, 'a');
    upstream.send(response).socket.end();
    expect([await client.rest(), client.ending]).toEqual([response, 'fin']);
    client.send(rest).socket.end();
    expect([(await upstream.rest()) === `a${rest}`, upstream.ending]).toEqual([true, 'fin']);
    const { request, failure } = await rig.finished();
    expect([request.complete, failure?.code, (await rig.closed()).closure.by]).toEqual([true, code, 'origin']);
  });

  test('and reads slowly gets the very end, though the client has long left', async () => {
    const rig = await startRig();
    const size = 12 << 20;
    const { client, upstream } = await begin(rig, 'PUT /', `Content-Length: ${size}\r\n`);
    let got = 0;
    upstream.socket.removeAllListeners('data').on('data', (bytes) => {
      got += bytes.length;
      upstream.socket.pause();
      setTimeout(() => upstream.socket.resume(), 1);
    });
    upstream.send(OK).socket.end();
    await client.rest();
    client.socket.end(Buffer.alloc(size));
    await upstream.rest();
    expect(got).toBe(size);
  });

  test('and has gone altogether ends the upload', async () => {
    const rig = await startRig();
    const { client, upstream } = await begin(rig, 'PUT /', 'Content-Length: 999999999\r\n');
    upstream.socket.end(OK, () => upstream.socket.destroy());
    expect(await client.rest()).toBe(OK);
    await eventually(() => {
      client.send('more');
      expect(rig.recorder.exchanges[0]).toMatchObject({ finished: true, failure: undefined });
    });
  });

  test('ends the exchange when the client gives the upload up', async () => {
    const rig = await startRig();
    const { client, upstream } = await begin(rig, 'PUT /', 'Content-Length: 9\r\n', 'a');
    upstream.send(OK).socket.end();
    await client.rest();
    client.send('b').socket.end();
    expect([await upstream.rest(), upstream.ending]).toEqual(['ab', 'fin']);
    expect(await rig.finished()).toMatchObject({ request: { complete: false }, failure: undefined });
  });
});

describe('a 408 on an idle connection', () => {
  const BARE = 'HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n\r\n';
  const PAGE = 'HTTP/1.1 408 Request Timeout\r\nSet-Cookie: a=b\r\nContent-Length: 4\r\n\r\nlate';

  test.each([
    ['reaches the client of a tunnel', beginSecure, PAGE, PAGE],
    ['reaches any client if it is bare', (rig) => rig.begin(), BARE, BARE],
    ['is only a close where it could pose as the answer of another origin', (rig) => rig.begin(), PAGE, ''],
  ])('%s', async (_, begin, sent, got) => {
    for (const originCloses of [true, false]) {
      const rig = await startRig();
      const { client, upstream } = await begin(rig);
      upstream.send(OK);
      await client.take(OK.length);
      upstream.send(sent);
      if (originCloses) upstream.socket.end();
      expect([await client.rest(), client.ending]).toEqual([got, 'fin']);
      expect((await rig.closed()).closure).toEqual({ by: 'origin', reason: 'timed the idle connection out' });
    }
  });
});

describe('an HTTP/2 reset with NO_ERROR in mid-body is passed on as one, and is no end', () => {
  test.each([
    ['origin', 'response', 'GET'],
    ['client', 'request', 'POST'],
  ])('from the %s', async (side, slot, method) => {
    const rig = await startRig();
    const { client, upstream } = await beginStream(rig, method);
    const [sender, reader] = side === 'origin' ? [upstream, client] : [client, upstream];
    if (side === 'origin') await Promise.all([upstream.send(headers({ ':status': '200' })), nextFrame(client)]);
    sender.send(frame('DATA', 'half'));
    expect(await nextFrame(reader)).toEqual({ type: 'DATA', ends: false, payload: 'half' });
    sender.send(frame('RST_STREAM', '\0\0\0\0'));
    let next = await nextFrame(reader);
    while (next.type === 'DATA' && !next.ends) next = await nextFrame(reader);
    expect(next).toEqual({ type: 'RST_STREAM', ends: false, payload: '\0\0\0\0' });
    expect(await rig.finished()).toMatchObject({
      [slot]: { data: 'half', complete: false },
      failure: { code: 'reset', side, cause: 'the stream was reset (NO_ERROR)' },
    });
  });

  test('also when it comes in one read with the head and the data', async () => {
    const rig = await startRig();
    const { upstream } = await beginStream(rig);
    upstream.send(headers({ ':status': '200' }) + frame('DATA', 'half') + frame('RST_STREAM', '\0\0\0\0'));
    expect(await rig.finished()).toMatchObject({
      response: { data: 'half', complete: false },
      failure: { code: 'reset' },
    });
  });
});

test('an HTTP/2 origin that closes right behind its last frames is heard to the end', async () => {
  const { key, cert } = await testCertificates();
  const [rig, origin] = [await startRig(), await scriptedServer({ key, cert, ALPNProtocols: ['h2'] })];
  (await rig.secureTunnel(origin.authority, { ALPNProtocols: ['h2'] })).send(streamOpening('GET'));
  const upstream = await origin.next();
  await upstream.through('SM\r\n\r\n');
  await nextFrame(upstream.send(frame('SETTINGS', '', 0, 0)));
  // Node reads no further frame while it answers a PING.
  const ping = frame('PING', '12345678', 0, 0) + frame('DATA', 'x'.repeat(8000));
  upstream.socket.end(headers({ ':status': '200' }) + ping.repeat(6) + frame('DATA', 'end', END_STREAM), 'latin1');
  expect(await rig.finished()).toMatchObject({ response: { complete: true }, failure: undefined });
});
