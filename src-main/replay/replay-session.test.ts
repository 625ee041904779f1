import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createSecureServer, createServer } from 'node:http2';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { newDraft } from '../../src-shared/draft.ts';
import { createTestAuthority, testCertificates } from '../http/testing/test-certificates.ts';
import { response } from './testing/byte-origin.ts';
import { ODD_REQUEST } from './testing/drafts.ts';
import { origin, testReplayer } from './testing/test-replayer.ts';

const upload = (body: string, ...fields: string[]) =>
  ['POST / HTTP/1.1', 'Host: a', ...fields, `Content-Length: ${body.length}`, '', body].join('\r\n');

describe('an unedited replay', () => {
  test('sends what the proxy forwarded, and is recorded under its parent in a session of its own', async () => {
    const { record, replay, read } = await testReplayer();
    const shop = await origin();
    const toProxy = ODD_REQUEST.replace('POST /', `POST ${shop.url}/`).replace(
      'x-dup',
      'Proxy-Connection: close\r\nproxy-authorization: secret\r\nx-dup',
    );
    const id = record(`${shop.url}/a/../b%2fc%zz?x=%7e&y=a+b&&z`, toProxy);
    const sent = await replay(id);
    expect(shop.connections.map(({ bytes }) => bytes)).toEqual([ODD_REQUEST]);
    expect(sent).toMatchObject({ error: null, response: 'ok', exchange: { parentId: id, status: 200, failure: null } });
    expect(sent.exchange.slots.request.head + sent.request).toBe(ODD_REQUEST);
    expect(sent.exchange.requestTrailers).toEqual([
      ['x-sum', 'abc'],
      ['X-Other', 'd'],
    ]);
    const session = read((reader) => reader.session(sent.exchange.sessionId));
    expect(session).toMatchObject({ source: 'replay', state: 'closed', destination: shop.authority, exchangeCount: 1 });
    await replay(sent.exchange.id);
    expect(shop.connections[1].bytes).toBe(ODD_REQUEST);
  });

  test('streams a large binary body from the capture, and keeps it out of the draft', async () => {
    const { record, replayer, send } = await testReplayer();
    const shop = await origin();
    const wire = upload(randomBytes(6 << 20).toString('latin1'));
    const draft = await replayer.draft(record(`${shop.url}/`, wire));
    expect(JSON.stringify(draft).length).toBeLessThan(2000);
    await send(draft);
    expect(shop.requests[0].wire === wire).toBe(true);
  });

  test('goes through the upstream proxy', async () => {
    const proxy = await origin();
    const { record, replay } = await testReplayer(new URL(proxy.url));
    await replay(record('http://shop.test/a', 'GET /a HTTP/1.1\r\nHost: shop.test\r\n\r\n'));
    expect(proxy.requests[0].wire).toBe('GET http://shop.test/a HTTP/1.1\r\nHost: shop.test\r\n\r\n');
  });

  test('of a cut-off body says so, and stops where the client did', async () => {
    const { record, replayer, send } = await testReplayer();
    const shop = await origin();
    const wire = upload('0123456789').slice(0, -4);
    const draft = await replayer.draft(record(`${shop.url}/`, wire));
    expect(draft.notes).toEqual([expect.stringContaining('cut off after 6 B')]);
    const { exchange } = await send(draft);
    expect(shop.connections[0].bytes).toBe(wire);
    expect(exchange.failure.code).toBe('closed');
    expect(exchange.notes.join()).toContain('cut off');
  });

  test('of an upgrade ends at the 101, and sends none of the old messages', async () => {
    const { record, replay } = await testReplayer();
    const shop = await origin({ answer: () => 'HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n' });
    const wire = 'GET / HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n';
    expect(await replay(record(`${shop.url}/`, wire, 'frames'))).toMatchObject({
      error: null,
      exchange: { status: 101 },
    });
    await expect.poll(() => shop.connections[0].socket.destroyed).toBe(true);
    expect(shop.connections[0].bytes).toBe(wire);
  });
});

test('a tunnel is not replayed', async () => {
  const { record, replay } = await testReplayer();
  await expect(replay(record('https://127.0.0.1:1', 'CONNECT 127.0.0.1:1 HTTP/1.1\r\n\r\n'))).rejects.toThrow(
    'is a tunnel',
  );
});

describe('Expect: 100-continue', () => {
  const wire = upload('body', 'Expect: 100-continue');

  test.each([
    ['sends a 100', 'HTTP/1.1 100 Continue\r\n\r\n', 1],
    ['is silent', '', 0],
  ])('the body follows where the origin %s', async (_, interim, interims) => {
    const { record, replay } = await testReplayer();
    const shop = await origin({ onHead: ({ socket }) => socket.write(interim) });
    const { exchange } = await replay(record(`${shop.url}/`, wire));
    expect([exchange.status, exchange.interims.length, shop.requests[0].wire]).toEqual([200, interims, wire]);
  });

  test('a refusal ends the exchange without it', async () => {
    const { record, replay } = await testReplayer();
    const shop = await origin({ onHead: ({ socket }) => socket.write(response('417 No')), answer: () => undefined });
    expect(await replay(record(`${shop.url}/`, wire))).toMatchObject({ error: null, exchange: { status: 417 } });
    await expect.poll(() => shop.connections[0].socket.destroyed).toBe(true);
  });
});

describe('HTTP/2', () => {
  const head = (url: URL) =>
    `POST /a?b HTTP/2\r\n:method: POST\r\n:path: /a?b\r\n:scheme: ${url.protocol.slice(0, -1)}\r\n:authority: ${url.host}\r\nz: 1\r\na: 2\r\nz: 3\r\n\r\n`;

  test.each(['http', 'https'])('is kept over %s, with the order of the fields and the trailers', async (scheme) => {
    const server = scheme === 'http' ? createServer() : createSecureServer(await testCertificates());
    const got = { fields: [], body: '', trailers: undefined };
    server.on('stream', (stream, _headers, _flags, raw) => {
      got.fields = raw;
      stream.on('data', (bytes) => {
        got.body += bytes;
      });
      stream.on('trailers', (trailers) => {
        got.trailers = trailers['x-sum'];
      });
      stream.on('end', () => {
        stream.respond({ ':status': 200 }, { waitForTrailers: true });
        stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': '0' }));
        stream.end('ok');
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const url = new URL(`${scheme}://127.0.0.1:${server.address().port}/a?b`);
    const { record, replayer, send } = await testReplayer();
    const draft = await replayer.draft(record(url.href, `${head(url)}abc`));
    draft.request.trailers.push({ name: 'X-Sum', value: '1' });
    const { exchange, response: body } = await send(draft);
    expect(got).toEqual({
      fields: [
        ':method',
        'POST',
        ':path',
        '/a?b',
        ':scheme',
        scheme,
        ':authority',
        url.host,
        'z',
        '1',
        'a',
        '2',
        'z',
        '3',
      ],
      body: 'abc',
      trailers: '1',
    });
    expect([exchange.httpVersion, exchange.responseTrailers, body]).toEqual(['HTTP/2', [['grpc-status', '0']], 'ok']);
  });

  test('is translated, with a note, for a TLS origin that declines it', async () => {
    const shop = await origin({ tls: await testCertificates() });
    const { record, replay } = await testReplayer();
    const { exchange } = await replay(record(`${shop.url}/a?b`, `${head(new URL(shop.url))}abc`));
    expect([shop.requests[0].head.startLine, shop.requests[0].body]).toEqual(['POST /a?b HTTP/1.1', 'abc']);
    expect(exchange.notes.join()).toContain('translated');
  });
});

describe('an import', () => {
  async function imported(request) {
    const bench = await testReplayer();
    const shop = await origin();
    const importing = bench.writer.beginImport();
    const sessionId = importing.addSession({});
    const id = importing.addExchange({
      sessionId,
      url: `${shop.url}/`,
      startedAt: 1,
      durationMs: 1,
      slots: { request },
    });
    await importing.commit();
    const draft = await bench.replayer.draft(id);
    await bench.send(draft);
    return { ...shop.requests[0], notes: draft.notes, host: shop.authority };
  }

  test('sends no pseudo-fields or proxy fields, and frames the body that there is', async () => {
    const head =
      'POST / HTTP/1.1\r\n:method: POST\r\n:authority: a\r\nProxy-Connection: close\r\ncontent-length: 99\r\n\r\n';
    expect((await imported({ head, body: Buffer.from('abc') })).wire).toBe(
      'POST / HTTP/1.1\r\nHost: a\r\ncontent-length: 3\r\n\r\nabc',
    );
  });

  test('of HTTP/2 in cleartext goes as HTTP/1.1, and says so', async () => {
    const head = 'POST / HTTP/2\r\n:method: POST\r\n:authority: a\r\ncontent-length: 99\r\n\r\n';
    expect(await imported({ head, body: Buffer.from('abc'), bodyForm: 'decoded' })).toMatchObject({
      wire: 'POST / HTTP/1.1\r\nHost: a\r\ncontent-length: 3\r\n\r\nabc',
      notes: ['The original used HTTP/2; the replay uses HTTP/1.1.'],
    });
  });

  test('gets the Host and the length that it lacks', async () => {
    const { wire, host } = await imported({ head: 'POST / HTTP/1.1\r\n\r\n', body: Buffer.from('abc') });
    expect(wire).toBe(`POST / HTTP/1.1\r\nHost: ${host}\r\nContent-Length: 3\r\n\r\nabc`);
  });

  test('has a decoded body compressed again', async () => {
    const head = 'POST / HTTP/1.1\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n';
    const { body } = await imported({ head, body: Buffer.from('abc'), bodyForm: 'decoded' });
    expect(gunzipSync(Buffer.from(body, 'latin1')).toString()).toBe('abc');
  });

  test('with a missing body says so, and announces none', async () => {
    const { wire, notes } = await imported({ head: upload('abc').slice(0, -3), bodyForm: 'missing' });
    expect([wire, notes]).toEqual([upload(''), [expect.stringContaining('not recorded')]]);
  });
});

describe('raw mode', () => {
  test.each([
    ['GET /  HTTP/9\\x0a\nA : b\\x0d\\x00\n\nextra', 'GET /  HTTP/9\nA : b\r\0\r\n\r\nextra'],
    ['GET / HTTP/2\n\n', 'GET / HTTP/2\r\n\r\n'],
    [
      'POST / HTTP/1.1\nTransfer-Encoding: chunked\n\nzz\n\\xff',
      'POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n\xff',
    ],
    [
      'POST / HTTP/1.1\nTransfer-Encoding: chunked\n\n0\n\nmore',
      'POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\nmore',
    ],
    [
      'POST / HTTP/1.1\nExpect: 100-continue\nContent-Length: 1\n\nabc',
      'POST / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\nabc',
    ],
  ])('sends and records %j exactly', async (text, bytes) => {
    const shop = await origin();
    const { send } = await testReplayer();
    const sent = await send({ ...newDraft({ url: shop.url }), raw: { text, thenBody: false } });
    await expect.poll(() => shop.connections[0].bytes).toBe(bytes);
    expect(sent.exchange.slots.request.head + sent.request).toBe(bytes);
  });

  test.each([ODD_REQUEST, upload('\xff'.repeat(300_000))])('starts from the bytes of the form (%#)', async (wire) => {
    const shop = await origin();
    const { record, replayer, send } = await testReplayer();
    const draft = await replayer.draft(record(`${shop.url}${wire.split(' ')[1]}`, wire));
    const raw = await replayer.raw(draft);
    expect(raw.text.length).toBeLessThan(1000);
    await send({ ...draft, raw });
    expect(shop.connections[0].bytes === wire).toBe(true);
  });
});

describe('a failure is recorded with its cause', () => {
  test('a closed port, with the body that was not sent', async () => {
    const shop = await origin();
    await shop.close();
    const draft = newDraft({ method: 'POST', url: shop.url, body: { kind: 'text', text: 'hello' } });
    const { error, exchange } = await (await testReplayer()).send(draft);
    expect([error, exchange.failure.code]).toEqual([expect.stringMatching(/^origin: connect: .*refused/), 'refused']);
    expect(exchange.slots.request).toMatchObject({ wireSize: 5, complete: true });
  });

  test('a certificate that is not trusted', async () => {
    const shop = await origin({ tls: await (await createTestAuthority('Other')).issue() });
    const { exchange } = await (await testReplayer()).send(newDraft({ url: shop.url }));
    expect([exchange.failure.code, shop.requests]).toEqual(['certificate', []]);
  });

  test('a response that is cut off, with what came of it', async () => {
    const shop = await origin({ answer: ({ socket }) => void socket.end(response('200 OK', 'whole').slice(0, -2)) });
    const sent = await (await testReplayer()).send(newDraft({ url: shop.url }));
    expect(sent).toMatchObject({ response: 'who', exchange: { status: 200, failure: { phase: 'response body' } } });
  });

  test('the timeout', async () => {
    const shop = await origin({ answer: () => undefined });
    const { error, exchange } = await (await testReplayer()).send(newDraft({ url: shop.url }, { timeoutMs: 50 }));
    expect([error, exchange.failure.code]).toEqual([expect.stringContaining('timed out after 50 ms'), 'timeout']);
  });

  test('a cancel, while the response streams in', async () => {
    const shop = await origin({ answer: () => 'HTTP/1.1 200 OK\r\n\r\nfirst' });
    const { send, replayer, pushes, read } = await testReplayer();
    const sending = send(newDraft({ url: shop.url }), 'stream');
    await expect.poll(() => pushes.at(-1)?.hops[0].status).toBe(200);
    await expect.poll(() => read((reader) => reader.readBody(1, 'response').toString())).toBe('first');
    replayer.cancel('stream');
    expect(await sending).toMatchObject({
      response: 'first',
      exchange: { failure: { code: 'cancelled', side: 'client' } },
    });
    await expect.poll(() => shop.connections[0].socket.destroyed).toBe(true);
  });
});
