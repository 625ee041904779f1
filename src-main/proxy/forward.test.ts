import { describe, expect, test } from 'vitest';
import { freePort } from '../../e2e/support/free-port.ts';
import { scriptedServer } from '../http/raw/testing/scripted-peer.ts';
import { eventually, OK, startRig } from './testing/test-proxy.ts';

const CHUNKED = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n';

describe('a request reaches its origin byte for byte', () => {
  test.each([
    ['odd case, spacing and repeats', 'GET /a/../%2f?q=%zz|', 'b:1\r\nA:\t 2 \r\nB: 3\r\nEmpty:\r\n', ''],
    ['bytes that are not UTF-8', 'GET /caf\xe9', 'Name: \xc4\xe3\xba\xc3\r\n', ''],
    ['fields that Connection names', 'GET /', 'Connection: keep-alive, X-Hop\r\nX-Hop: 1\r\nTE: trailers\r\n', ''],
    ['a folded field', 'GET /', 'Long: a\r\n\tb\r\n', ''],
    ['a lower-case method with a body', 'search /', 'Content-Length: 003\r\n', 'abc'],
    [
      'chunks',
      'PUT /',
      'Transfer-Encoding: gzip, Chunked\r\n',
      '01 ;a="b"\r\nx\r\nA\r\n0123456789\r\n00;z\r\nsum:  1\r\n\r\n',
    ],
  ])('%s', async (_, start, fields, body) => {
    const rig = await startRig();
    const { upstream, head } = await rig.begin(start, fields, body);
    expect(head + (await upstream.take(body.length))).toBe(
      `${start} HTTP/1.1\r\nHost: ${rig.origin.authority}\r\n${fields}\r\n${body}`,
    );
    upstream.send(OK);
    expect((await rig.finished()).request).toMatchObject({
      head: rig.request(start, fields),
      wire: body,
      complete: true,
    });
  });

  test('except for what addresses the proxy', async () => {
    const rig = await startRig();
    const { head } = await rig.begin(
      'GET ?q',
      'A: 1\r\nproxy-connection: keep-alive\r\nProxy-Authorization: x\r\n y\r\nB: 2\r\n',
    );
    expect(head).toBe(`GET /?q HTTP/1.1\r\nHost: ${rig.origin.authority}\r\nA: 1\r\nB: 2\r\n\r\n`);
  });

  test('OPTIONS with no path asks about the server', async () => {
    expect((await (await startRig()).begin('OPTIONS ')).head).toMatch(/^OPTIONS \* HTTP/);
  });
});

describe('a response reaches its client byte for byte, and the connection goes on', () => {
  test.each([
    ['no reason phrase', 'HTTP/1.1 200\r\nContent-Length: 1\r\n\r\nx', undefined],
    ['a 304 with a length', 'HTTP/1.1 304 Same\r\nContent-Length: 50\r\n\r\n', undefined],
    ['a 204 that claims chunks', 'HTTP/1.1 204 None\r\nTransfer-Encoding: chunked\r\n\r\n', undefined],
    ['HTTP/1.0 kept alive', 'HTTP/1.0 200 OK\r\nConnection: Keep-Alive\r\nContent-Length: 1\r\n\r\nx', undefined],
    ['several interim responses', `HTTP/1.1 102 Wait\r\n\r\nHTTP/1.1 103 Hint\r\nLink: <a>\r\n\r\n${OK}`, undefined],
    ['chunks with bare LF', `${CHUNKED}1 \nx\n0\nA: b\n\n`, undefined],
    ['bare LF', 'HTTP/1.1 200 OK\nContent-Length: 1\n\nx', 'bare LF'],
    ['a blank before the colon', 'HTTP/1.1 200 OK\r\nContent-Length : 1\r\n\r\nx', 'not a valid field name'],
    ['a line that is no field', 'HTTP/1.1 200 OK\r\njunk\r\nContent-Length: 1\r\n\r\nx', 'is not a field'],
    ['a length as a list', 'HTTP/1.1 200 OK\r\nContent-Length: 1, 1\r\n\r\nx', 'not a plain number'],
    [
      'both framings',
      'HTTP/1.1 200 OK\r\nContent-Length: 99\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n',
      'both',
    ],
  ])('%s', async (_, response, note) => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(response);
    expect(await client.take(response.length)).toBe(response);
    const exchange = await rig.finished();
    expect(exchange.interims.join('') + exchange.response.head + exchange.response.wire).toBe(response);
    expect(exchange.failure).toBeUndefined();
    expect(exchange.notes).toEqual(note ? [expect.stringContaining(note)] : []);
    client.send(rig.request('GET /next'));
    expect(await upstream.head()).toMatch(/^GET \/next /);
  });

  test('bytes after its end never become the next response', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(`${OK}HTTP/1.1 500 Forged\r\nContent-Length: 0\r\n\r\n`);
    await client.take(OK.length);
    client.send(rig.request());
    (await rig.origin.next()).send(OK);
    expect(await client.take(OK.length)).toBe(OK);
    expect((await rig.finished()).notes).toEqual([expect.stringContaining('Forged')]);
  });
});

describe('endings are passed on', () => {
  test.each([
    ['before any answer', '', 'response head'],
    ['inside the head', 'HTTP/1.1 200 OK\r\nConte', 'response head'],
    ['inside a body with a length', 'HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf', 'response body'],
    ['inside a chunk size', `${CHUNKED}1\r\nx\r\n1`, 'response body'],
  ])('an origin that closes %s', async (_, sent, phase) => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(sent).socket.end();
    expect([await client.rest(), client.ending]).toEqual([sent, 'fin']);
    expect((await rig.finished()).failure).toMatchObject({ code: 'closed', side: 'origin', phase });
  });

  test.each([
    ['before any answer', ''],
    ['inside a body', `${CHUNKED}1\r\nx\r\n`],
    ['between exchanges', OK],
  ])('an origin that resets %s', async (_, sent) => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(sent);
    expect(await client.take(sent.length)).toBe(sent);
    upstream.socket.resetAndDestroy();
    expect([await client.rest(), client.ending]).toEqual(['', 'ECONNRESET']);
    expect((await rig.closed()).closure.by).toBe('origin');
  });

  test('broken chunks, for the client to judge', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(`${CHUNKED}1\r\nx\r\nzz\r\n`);
    expect(await client.rest()).toBe(`${CHUNKED}1\r\nx\r\nzz\r\n`);
    expect((await rig.finished()).failure).toMatchObject({ code: 'malformed', side: 'origin' });
  });

  test('an origin that closes an idle connection', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(OK).socket.end();
    expect(await client.rest()).toBe(OK);
    expect((await rig.closed()).closure).toEqual({ by: 'origin', reason: 'closed the connection' });
  });

  test("a client's FIN, and the answer still comes", async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    client.socket.end();
    expect([await upstream.rest(), upstream.ending]).toEqual(['', 'fin']);
    upstream.send(OK);
    expect(await client.rest()).toBe(OK);
  });

  test("a client's FIN after pipelined requests waits for the last of them", async () => {
    const rig = await startRig();
    const client = rig.client().send(rig.request('GET /1') + rig.request('GET /2'));
    client.socket.end();
    const upstream = await rig.origin.next();
    for (const path of ['/1', '/2']) {
      expect(await upstream.head()).toContain(path);
      upstream.send(OK);
    }
    expect(await client.rest()).toBe(OK + OK);
  });

  test('an upload that is cut off', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin('PUT /', 'Content-Length: 9\r\n', 'half');
    client.socket.end();
    expect([await upstream.rest(), upstream.ending]).toEqual(['half', 'fin']);
    upstream.send(OK);
    expect(await client.rest()).toBe(OK);
    expect((await rig.finished()).request).toMatchObject({ wire: 'half', complete: false });
  });

  test.each([
    ['while it waits', ''],
    ['during the body', `${CHUNKED}1\r\nx\r\n`],
    ['between exchanges', OK],
  ])('a client that resets %s', async (_, sent) => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send(sent);
    await client.take(sent.length);
    client.socket.resetAndDestroy();
    expect([await upstream.rest(), upstream.ending]).toEqual(['', 'ECONNRESET']);
    expect((await rig.finished()).failure?.side).toBe(sent === OK ? undefined : 'client');
  });
});

describe('both directions stream', () => {
  test('an upload goes on after the response has ended', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin('PUT /', 'Content-Length: 4\r\n', 'ab');
    upstream.send(OK);
    expect(await client.take(OK.length)).toBe(OK);
    client.send(`cd${rig.request('GET /next')}`);
    expect(await upstream.head()).toMatch(/^abcdGET \/next/);
  });

  test('an origin that refuses a large upload and closes is still heard', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin('PUT /', 'Content-Length: 999999999\r\n');
    const refusal = 'HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n';
    client.send(Buffer.alloc(8 << 20));
    await upstream.take(100_000);
    upstream.socket.write(refusal, () => upstream.socket.destroy());
    expect(await client.head()).toBe(refusal);
  });

  test('a client that does not read holds the origin back', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    const size = 48 << 20;
    client.socket.pause();
    upstream.send(`HTTP/1.1 200 OK\r\nContent-Length: ${size}\r\n\r\n`).send(Buffer.alloc(size));
    let before = -1;
    await eventually(() => {
      const [seen, now] = [before, rig.recorder.exchanges[0].response?.wire.length];
      before = now;
      expect([rig.recorder.sessions[0].waitingFor, now]).toEqual(['client-read', seen]);
    });
    expect(before).toBeLessThan(size / 2);
    client.socket.resume();
    expect((await rig.finished()).response.wire.length).toBe(size);
  });

  test('a disk that is behind holds the traffic back, and nothing is lost', async () => {
    const rig = await startRig();
    let catchUp = () => {};
    rig.recorder.backlog = new Promise((resolve) => (catchUp = resolve));
    const begun = rig.begin();
    await eventually(() => expect(rig.recorder.sessions[0].waitingFor).toBe('disk'));
    expect(rig.origin.connections).toBe(0);
    rig.recorder.backlog = undefined;
    catchUp();
    (await begun).upstream.send(OK);
    expect((await rig.finished()).response.data).toBe('ok');
  });
});

test('a session goes active, idle and closed, and says what it waits for', async () => {
  const rig = await startRig();
  const { client, upstream } = await rig.begin();
  const [session] = rig.recorder.sessions;
  expect(session).toMatchObject({ state: 'active', waitingFor: 'origin', destination: rig.origin.authority });
  upstream.send(OK.slice(0, -1));
  await eventually(() => expect(session.waitingFor).toBe('response-body'));
  upstream.send('k');
  await eventually(() => expect(session).toMatchObject({ state: 'idle', waitingFor: 'request' }));
  client.socket.end();
  expect(await rig.closed()).toMatchObject({
    states: ['active', 'idle'],
    closure: { by: 'client' },
    protocol: 'HTTP/1.1',
  });
  expect([await upstream.rest(), upstream.ending]).toEqual(['', 'fin']);
});

test('a session keeps one connection to each of its origins', async () => {
  const rig = await startRig();
  const other = await scriptedServer();
  const { client, upstream } = await rig.begin();
  upstream.send(OK);
  client.send(`GET http://${other.authority}/ HTTP/1.1\r\n\r\n${rig.request('GET /again')}`);
  const second = await other.next();
  await second.head();
  second.send(OK);
  expect(await upstream.head()).toMatch(/^GET \/again/);
  expect(rig.recorder.exchanges.map(({ reused }) => reused)).toEqual([false, false, true]);
});

describe('an origin that fails gets a 502 that names the cause', () => {
  test('and the request body is still recorded, on a connection that goes on', async () => {
    const rig = await startRig();
    const port = await freePort();
    const client = rig.client().send(`POST http://127.0.0.1:${port}/ HTTP/1.1\r\nContent-Length: 4\r\n\r\nbody`);
    expect(await client.head()).toMatch(/^HTTP\/1.1 502 .*Roundtrip-Error: refused/s);
    expect(await client.through('\n')).toBe(`Roundtrip: origin: connect: connection refused (127.0.0.1:${port})\n`);
    expect((await rig.finished()).request).toMatchObject({ data: 'body', complete: true });
    client.send(rig.request());
    expect(await (await rig.origin.next()).head()).toMatch(/^GET \/ /);
  });

  test('for a name that cannot exist', async () => {
    const rig = await startRig();
    // A label this long is refused before any name server is asked.
    const client = rig.client().send(`HEAD http://${'x'.repeat(70)}.invalid/ HTTP/1.1\r\nConnection: close\r\n\r\n`);
    expect(await client.rest()).toMatch(/^HTTP\/1.1 502 .*\r\n\r\n$/s);
    expect((await rig.finished()).failure).toMatchObject({ code: 'dns', side: 'origin', phase: 'DNS' });
  });

  test('for an answer that is not HTTP, which is kept', async () => {
    const rig = await startRig();
    const { client, upstream } = await rig.begin();
    upstream.send('SSH-2.0-OpenSSH\r\n');
    expect(await client.head()).toMatch(/^HTTP\/1.1 502 /);
    expect((await rig.finished()).originalResponse.head).toBe('SSH-2.0-OpenSSH\r\n');
  });
});
