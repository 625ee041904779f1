import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { entry, harText, headers, readSource } from '../testing/har-entries.ts';

async function one(changes) {
  const { exchanges, warnings } = await readSource(harText([entry(changes)]));
  expect(warnings).toEqual([]);
  return exchanges[0];
}
const textOf = (message) => Buffer.from(message.body ?? '').toString('latin1');

describe('heads', () => {
  it.each([
    ['h3', 'HTTP/3'],
    ['h3-29', 'HTTP/3'],
    ['http/2+quic/46', 'HTTP/3'],
    ['http/2.0', 'HTTP/2'],
    ['h2', 'HTTP/2'],
    ['http/1.0', 'HTTP/1.0'],
    ['', 'HTTP/1.1'],
    ['unknown', 'HTTP/1.1'],
    ['HTTP', 'HTTP/1.1'],
    ['1.0', 'HTTP/1.0'],
    [null, 'HTTP/1.1'],
  ])('reads the version %j as %s', async (httpVersion, version) => {
    const { slots } = await one({ request: { httpVersion }, response: { httpVersion } });
    expect([slots.request.head, slots.response.head]).toEqual([
      `GET /a ${version}\r\n\r\n`,
      `${version} 200 OK\r\n\r\n`,
    ]);
  });

  it('keeps pseudo-fields, in a head that says HTTP/2 whatever the label', async () => {
    const { slots } = await one({ request: { headers: headers([':authority', 'shop.test'], ['a', '1']) } });
    expect(slots.request.head).toBe('GET /a HTTP/2\r\n:authority: shop.test\r\na: 1\r\n\r\n');
  });

  it('gives a field for each of a list of values, and an empty one for none', async () => {
    const { slots } = await one({ request: { headers: headers(['A', ['1', 2]], ['B', undefined]) } });
    expect(slots.request.head).toBe('GET /a HTTP/1.1\r\nA: 1\r\nA: 2\r\nB: \r\n\r\n');
  });

  it('splits the values that Firefox joins, and lets no value or name add a line', async () => {
    const dated = 'b=2; Expires=Wed, 21 Oct 2026 07:28:00 GMT';
    const fields = headers(['Set-Cookie', `a=1\n${dated}\nc=3`], ['X', 'y\r\nEvil: 1'], ['Bad\r\nName', 'v'], ['N', 5]);
    const { slots, notes } = await one({ response: { statusText: 'OK\r\nZ: 1', headers: fields } });
    expect(slots.response.head.split('\r\n')).toEqual([
      ...['HTTP/1.1 200 OK  Z: 1', 'Set-Cookie: a=1', `Set-Cookie: ${dated}`, 'Set-Cookie: c=3'],
      ...['X: y', 'X: Evil: 1', 'N: 5', '', ''],
    ]);
    expect(notes).toEqual([expect.stringContaining('Bad')]);
  });

  it.each([
    ['GET', 'https://shop.test?q=1#part', '/?q=1'],
    ['GET', 'http://shop.test/a b/é?x=|', '/a%20b/%C3%A9?x=|'],
    ['GET', 'wss://shop.test/live', '/live'],
    ['GET', 'data:text/plain,hi', 'data:text/plain,hi'],
    ['CONNECT', 'http://shop.test:443', 'shop.test:443'],
    ['CONNECT', 'shop.test:443', 'shop.test:443'],
    ['CONNECT', '127.0.0.1:443', '127.0.0.1:443'],
  ])('gives %s %s the target %s', async (method, url, target) => {
    expect((await one({ request: { method, url } })).slots.request.head).toBe(`${method} ${target} HTTP/1.1\r\n\r\n`);
  });
});

it("reads Fiddler's times, and its tunnels", async () => {
  const { startedAt, url, slots } = await one({
    startedDateTime: '2024-05-01T11:00:00.7221474+01:00',
    request: { method: 'CONNECT', url: 'http://shop.test:443', bodySize: 0, postData: { text: '', mimeType: '' } },
    response: { statusText: 'Connection Established', content: { size: 0, text: '' } },
  });
  expect([startedAt, url, slots.request.bodyForm]).toEqual([
    Date.UTC(2024, 4, 1, 10, 0, 0, 722),
    'http://shop.test:443',
    'plain',
  ]);
});

it("reads Internet Explorer's lone fields and grouped digits", async () => {
  const lone = { name: 'Content-Length', value: '6,219' };
  const { slots } = await one({ response: { headers: lone, content: { size: 0, text: '' } } });
  expect(slots.response).toMatchObject({
    head: 'HTTP/1.1 200 OK\r\nContent-Length: 6,219\r\n\r\n',
    bodyForm: 'missing',
  });
});

it('reads the bytes that mitmproxy writes as lone surrogates', async () => {
  const text = 'Zo\udceb é \ud83c\udc80';
  const { slots } = await one({ response: { headers: headers(['X', text]), content: { text } } });
  const bytes = 'Zo\xeb \xc3\xa9 \xf0\x9f\x82\x80';
  expect([slots.response.head, textOf(slots.response)]).toEqual([`HTTP/1.1 200 OK\r\nX: ${bytes}\r\n\r\n`, bytes]);
});

describe('failures', () => {
  it.each([
    [{ status: 0, _error: 'net::ERR_NAME_NOT_RESOLVED' }, 'dns', 'net::ERR_NAME_NOT_RESOLVED'],
    [{ status: -1, _failureText: 'net::ERR_CONNECTION_REFUSED' }, 'refused', 'net::ERR_CONNECTION_REFUSED'],
    [{ status: 0, _error: { message: 'certificate has expired' } }, 'certificate', 'certificate has expired'],
    [{ status: 'error', statusText: '' }, 'other', 'no response was recorded'],
    [{ status: 0, _errorMessage: 'Unable to connect to host' }, 'other', 'Unable to connect to host'],
    [{ status: 0, statusText: '', _error: null }, 'other', 'no response was recorded'],
  ])('makes %j a failed exchange', async (response, code, cause) => {
    const { slots, failure } = await one({ response });
    expect(slots.response).toBeUndefined();
    expect(failure).toMatchObject({ code, cause });
  });

  it('keeps a response that failed part of the way', async () => {
    const { slots, failure } = await one({ response: { _error: 'net::ERR_ABORTED' } });
    expect(textOf(slots.response)).toBe('hi');
    expect(failure).toMatchObject({ code: 'cancelled', phase: 'response body' });
  });
});

describe('response bodies', () => {
  const gzip = headers(['Content-Encoding', 'gzip']);
  const packed = gzipSync('hi');
  it.each([
    ['decoded text beside a coding', { headers: gzip }, 'decoded', 'hi'],
    [
      'decoded base64 beside a coding',
      { headers: gzip, content: { text: 'AP8=', encoding: 'base64' } },
      'decoded',
      '\0\xff',
    ],
    [
      'base64 that still has its coding',
      { headers: gzip, content: { text: packed.toString('base64'), encoding: 'base64' } },
      'plain',
      packed.toString('latin1'),
    ],
    [
      'text in its own charset',
      { headers: headers(['Content-Type', 'text/html; charset=gbk']), content: { text: '茶' } },
      'decoded',
      '\xb2\xe8',
    ],
    ["mitmproxy's Latin-1 view of UTF-8", { content: { size: 4, text: 'Zo\xc3\xab' } }, 'decoded', 'Zo\xc3\xab'],
    [
      "mitmproxy's Latin-1 view of bytes, whose size is the compressed one",
      { headers: gzip, content: { size: 22, compression: -20, text: '\0\xff' } },
      'decoded',
      '\0\xff',
    ],
    ['text whose size counts its characters', { content: { size: 3, text: 'Zoë' } }, 'decoded', 'Zo\xc3\xab'],
    ['a size with no text', { content: { size: 10 } }, 'missing', ''],
    ['a size with empty text', { content: { size: 10, text: '' } }, 'missing', ''],
    ['no content', { content: null }, 'missing', ''],
    ['no size and no text', { content: { size: 0 }, bodySize: -1 }, 'missing', ''],
    ['a file beside the HAR', { content: { size: 3, _file: 'abc.txt' } }, 'missing', ''],
    ['empty text', { content: { size: 0, text: '' } }, 'plain', ''],
    ['a length of 0', { headers: headers(['Content-Length', '0']), content: {} }, 'plain', ''],
    ['a 204', { status: '204', content: {} }, 'plain', ''],
  ])('reads %s', async (_, response, bodyForm, body) => {
    const message = (await one({ response })).slots.response;
    expect([message.bodyForm, textOf(message)]).toEqual([bodyForm, body]);
  });
});

describe('request bodies', () => {
  const form = 'application/x-www-form-urlencoded';
  it.each([
    [
      'decoded parameters',
      { postData: { mimeType: form, params: headers(['a b', 'é&='], ['c', '100%']) } },
      'a+b=%C3%A9%26%3D&c=100%25',
    ],
    [
      'parameters as they were sent',
      { bodySize: 7, postData: { mimeType: form, params: headers(['a', 'b%20c']) } },
      'a=b%20c',
    ],
    ['text before parameters', { postData: { text: 'a=1', params: headers(['b', '2']) } }, 'a=1'],
    ['base64', { postData: { text: 'AP8=', encoding: 'base64' } }, '\0\xff'],
    ["HTTP Toolkit's _content", { _content: { text: 'AP8=', encoding: 'base64' } }, '\0\xff'],
    ["Firefox's bytes", { headers: headers(['Content-Length', '2']), postData: { text: '\x89P' } }, '\x89P'],
    ['UTF-8', { headers: headers(['Content-Length', '2']), postData: { text: 'é' } }, '\xc3\xa9'],
  ])('reads %s', async (_, request, body) => {
    expect(textOf((await one({ request })).slots.request)).toBe(body);
  });

  it('rebuilds a multipart form that a parser can read', async () => {
    const params = [...headers(['a', '1']), { name: 'f', value: 'x', fileName: 'n.txt', contentType: 'text/plain' }];
    const { request } = (await one({ request: { postData: { mimeType: 'multipart/form-data', params } } })).slots;
    const type = /Content-Type: (.*)/.exec(request.head)[1];
    const parsed = await new Response(request.body, { headers: { 'Content-Type': type } }).formData();
    expect([parsed.get('a'), parsed.get('f').name, await parsed.get('f').text()]).toEqual(['1', 'n.txt', 'x']);
  });

  it('marks an upload that was left out as not recorded', async () => {
    const { slots } = await one({ request: { bodySize: 9, postData: { text: '', params: [] } } });
    expect(slots.request.bodyForm).toBe('missing');
  });
});

it.each([
  ['within connect', 100, { connectEnd: 30, tlsStart: 30, tlsEnd: 50, responseEnd: 100 }],
  ['apart from connect', 120, { connectEnd: 50, tlsStart: 50, tlsEnd: 70, responseEnd: 120 }],
])('reads the TLS time counted %s', async (_, time, moments) => {
  const timings = { blocked: -1, dns: 10, connect: 40, ssl: 20, send: 5, wait: 40, receive: 5 };
  expect(await one({ time, timings })).toMatchObject({ durationMs: time, timings: { dnsEnd: 10, ...moments } });
});

it('reads WebSocket messages, timed in seconds or in milliseconds', async () => {
  const start = Date.parse(entry().startedDateTime);
  const { messages, durationMs } = await one({
    response: { status: 101 },
    _webSocketMessages: [
      { type: 'send', time: start / 1000 + 1.5, opcode: 1, data: 'é' },
      { type: 'receive', time: start + 2000, opcode: 2, data: 'AP8=' },
    ],
  });
  expect(messages).toMatchObject([
    { from: 'client', kind: 'text', at: start + 1500, data: Buffer.from('é') },
    { from: 'origin', kind: 'binary', at: start + 2000, data: Buffer.from([0, 255]) },
  ]);
  expect(durationMs).toBe(2000);
});

it.each([
  ['a connection id', [{ connection: '7' }, { connection: 7 }, { connection: '8' }], [0, 0, 2]],
  [
    'one connection to two hosts',
    [{ connection: '7' }, { connection: '7', request: { url: 'https://cdn.test/' } }],
    [0, 0],
  ],
  [
    'a port for a connection',
    [{ connection: '443' }, { connection: '443', request: { url: 'https://cdn.test/' } }],
    [0, 1],
  ],
  [
    "Chrome's _connectionId",
    [
      { connection: '443', _connectionId: '1' },
      { connection: '443', _connectionId: '2' },
    ],
    [0, 1],
  ],
  [
    "Fiddler's ports, of which the client's counts",
    ['5;EgressPort:70', '6;EgressPort:70', '5;EgressPort:71'].map((ports) => ({ connection: `ClientPort:${ports}` })),
    [0, 1, 0],
  ],
  [
    "WebPageTest's sockets, which are numbered for each page",
    [
      { _socket: '9', pageref: 'a' },
      { _socket: 9, pageref: 'a' },
      { _socket: 9, pageref: 'b' },
      { _socket: 8, pageref: 'a' },
    ],
    [0, 0, 2, 3],
  ],
  ["Proxyman's client port", [{ _clientPort: 5 }, { _clientPort: 6 }, { _clientPort: 5 }], [0, 1, 0]],
])('makes sessions of %s', async (_, changes, groups) => {
  const keys = (await readSource(harText(changes.map(entry)))).items.map((item) => item.sessionKey);
  expect(keys.map((key) => keys.indexOf(key))).toEqual(groups);
});
