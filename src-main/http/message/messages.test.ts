import { createReadStream } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import * as http from '../index.ts';
import { written } from '../testing/library-peers.ts';

const AGENT = 'User-Agent: Roundtrip-http-client\r\n';
const CHUNKED = 'Transfer-Encoding: chunked\r\nTrailer: X-Sum\r\n\r\n2\r\nhi\r\n0\r\nX-Sum: 2\r\n\r\n';
const byteByByte = (text) => Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte)));

describe('writing a request', () => {
  test('gives the origin form and the proxy form, without the zone of an IPv6 host', async () => {
    const request = () => http.newRequest('PUT', 'http://[fe80::1%25en0]:81/a?b#c');
    const rest = `HTTP/1.1\r\nHost: [fe80::1]:81\r\n${AGENT}Content-Length: 0\r\n\r\n`;
    expect(await written((w) => request().write(w))).toBe(`PUT /a?b ${rest}`);
    expect(await written((w) => request().writeProxy(w))).toBe(`PUT http://[fe80::1]:81/a?b ${rest}`);
  });

  test('to a Node stream can be read back', async () => {
    const stream = new PassThrough({ highWaterMark: 1 });
    const request = http.newRequest('POST', 'http://a.test/', { body: byteByByte('hello'), trailer: { 'X-Sum': '5' } });
    request.setBasicAuth('zoë', 'a:b');
    request.addCookie({ name: 'a', value: '1' });
    request.addCookie({ name: 'b', value: '2' });
    const writing = request.write(stream);
    const read = await http.readRequest(stream);
    expect([await read.body.text(), read.trailer.get('X-Sum')]).toEqual(['hello', '5']);
    expect([read.basicAuth(), read.cookie('b')?.value]).toEqual([{ username: 'zoë', password: 'a:b' }, '2']);
    await writing;
  });

  test.each([
    ['method', (r) => Object.assign(r, { method: 'GET /\r\nX-Evil: 1\r\n' })],
    ['host', (r) => Object.assign(r, { host: 'a\r\nX-Evil: 1' })],
    ["URL's host", (r) => Object.assign(r.url, { host: 'a\r\nX-Evil: 1' })],
    ['raw path', (r) => Object.assign(r.url, { rawPath: '/\r\nX-Evil:1' })],
    ['path', (r) => Object.assign(r.url, { path: '/\r\nX-Evil: 1' })],
    ['query', (r) => Object.assign(r.url, { rawQuery: '\r\nX-Evil: 1' })],
    ['User-Agent', (r) => r.header.set('User-Agent', 'a\r\nX-Evil: 1')],
    ['cookie', (r) => r.addCookie({ name: 'a', value: '\r\nX-Evil: 1' })],
    ['name of a trailer', (r) => r.trailer.set('a\r\nX-Evil', '1')],
    ['value of a trailer', (r) => r.trailer.set('a', '\r\nX-Evil: 1')],
  ])('cannot be split by a line break in its %s', async (_part, change) => {
    const request = http.newRequest('GET', 'http://a.test/');
    change(request);
    expect(await written((w) => request.write(w).catch(() => w.write(Buffer.from('refused'))))).toMatch(
      /^refused$|^GET (?!.*[\r\n]X-Evil)/s,
    );
  });

  test.each([1, 3])('fails if a body of 2 bytes is said to have %i', async (contentLength) => {
    const request = http.newRequest('POST', 'http://a.test/', { body: 'hi', contentLength });
    await expect(written((w) => request.write(w))).rejects.toThrow(`contentLength is ${contentLength}`);
  });
});

test.each([
  [{ body: 'hi', header: { 'Content-Length': '9' } }, 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi'],
  [{ status: 204, body: 'hi' }, 'HTTP/1.1 204 No Content\r\n\r\n'],
  [{ body: byteByByte('hi') }, 'HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nhi'],
  [{ body: 'hi', trailer: { 'x-sum': '2' } }, `HTTP/1.1 200 OK\r\n${CHUNKED}`],
  [{ statusText: 'a\r\nX-Evil: 1' }, 'HTTP/1.1 200 a  X-Evil: 1\r\nContent-Length: 0\r\n\r\n'],
])('a response is written with the framing that its body needs: %#', async (init, text) => {
  expect(await written((w) => new http.Response(init).write(w))).toBe(text);
});

describe('reading', () => {
  test('goes on from message to message, past an unread body, until the input ends', async () => {
    const input = byteByByte(`POST /1 HTTP/1.1\r\nHost: a\r\n${CHUNKED}GET http://b/2 HTTP/1.0\r\n\r\n`);
    const first = await http.readRequest(input);
    expect(first).toMatchObject({ host: 'a', contentLength: -1, chunked: true });
    expect(await http.readRequest(input)).toMatchObject({ host: 'b', close: true });
    await expect(http.readRequest(input)).rejects.toBe(http.ErrEndOfInput);
  });

  test('a response takes its framing and the base of its location from the request', async () => {
    const request = http.newRequest('HEAD', 'http://a.test/b/c');
    const response = await http.readResponse('HTTP/1.1 302 Go\r\nContent-Length: 5\r\nLocation: ../d\r\n\r\n', request);
    expect([response.statusText, response.contentLength, await response.body.text()]).toEqual(['Go', 5, '']);
    expect(String(response.location())).toBe('http://a.test/d');
  });

  test.each(['nonsense\r\n\r\n', 'GET / HTTP/1.1\r\nHost', 'GET / HTTP/1.1\r\nContent-Length: x\r\n\r\n'])(
    'refuses %j',
    (text) => expect(http.readRequest(text)).rejects.toThrow(http.ProtocolError),
  );

  test.each(['Content-Length: 5\r\n\r\nhi', 'Transfer-Encoding: chunked\r\n\r\nzz'])(
    'a broken body fails: %j',
    async (rest) => {
      const { body } = await http.readResponse(`HTTP/1.1 200 OK\r\n${rest}`);
      await expect(body.text()).rejects.toThrow(http.ProtocolError);
    },
  );
});

describe('a dump leaves the body readable', () => {
  test.each([true, false])('of a received request, with body: %s', async (body) => {
    const request = await http.readRequest(`POST /a HTTP/1.1\r\nhost: a\r\nx-b: 1\r\n${CHUNKED}`);
    const head = 'POST /a HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\nX-B: 1\r\n\r\n';
    expect(String(await http.dumpRequest(request, { body }))).toBe(
      head + (body ? '2\r\nhi\r\n0\r\nX-Sum: 2\r\n\r\n' : ''),
    );
    expect([await request.body.text(), request.trailer.get('X-Sum')]).toEqual(['hi', '2']);
  });

  test.each([true, false])('of an outgoing request, with body: %s', async (body) => {
    const request = http.newRequest('POST', 'http://a.test', { body: 'hi' });
    const head = `POST / HTTP/1.1\r\nHost: a.test\r\n${AGENT}Content-Length: 2\r\nAccept-Encoding: gzip\r\n\r\n`;
    expect(String(await http.dumpRequestOut(request, { body }))).toBe(head + (body ? 'hi' : ''));
    expect(await request.body.text()).toBe('hi');
  });

  test('of a response', async () => {
    const response = await http.readResponse(`HTTP/1.1 200 OK\r\n${CHUNKED}`);
    expect(String(await http.dumpResponse(response, { body: true }))).toBe(`HTTP/1.1 200 OK\r\n${CHUNKED}`);
    expect(await response.body.text()).toBe('hi');
  });
});

describe('a body', () => {
  test('closes its source when a loop over it is left', async () => {
    const source = byteByByte('hello');
    const { body } = new http.Response({ body: source });
    for await (const _ of body) break;
    expect(source.destroyed).toBe(true);
    await expect(body.read()).rejects.toBe(http.ErrBodyReadAfterClose);
  });

  test('gives overlapping reads their pieces in order', async () => {
    const { body } = new http.Response({ body: new Blob(['{"a":', '1}']).stream() });
    const pieces = await Promise.all([body.read(), body.read(), body.read()]);
    expect(pieces.map((piece) => piece ?? '').join('')).toBe('{"a":1}');
  });

  test('reports a stream that failed before it was read', async () => {
    const source = createReadStream('no such file');
    const { body } = new http.Response({ body: source });
    await new Promise((resolve) => source.once('close', resolve));
    await expect(body.json()).rejects.toThrow('ENOENT');
  });

  test('that is set brings its length and the way to make it again', () => {
    const request = http.newRequest('POST', 'http://a.test', { body: byteByByte('a') });
    expect([request.contentLength, request.getBody]).toEqual([-1, undefined]);
    request.body = 'é';
    expect([request.contentLength, request.getBody()]).toEqual([2, 'é']);
    expect(() => Object.assign(request, { body: { a: 1 } })).toThrow(TypeError);
  });
});
