import { describe, expect, test } from 'vitest';
import { odditiesOf } from './oddities.ts';
import { readHead } from './read-head.ts';
import { takeApart } from './take-apart.ts';
import { wireRuns } from './wire-text.ts';

test('a head keeps every line, with pseudo-fields, folds and lines that are no fields', () => {
  expect(readHead('\r\nGET / HTTP/2\r\n:path: /a:b\nA:  1\r\n\t2 \r\nbroken\r\nB: \xc3\xa0\r\n\r\n')).toEqual({
    startLine: 'GET / HTTP/2',
    fields: [
      [':path', '/a:b'],
      ['A', '1 2'],
      ['broken', ''],
      ['B', '\xc3\xa0'],
    ],
  });
});

describe('taking a head apart', () => {
  const parts = (startLine, ...fields) =>
    takeApart({ startLine, fields }, Date.UTC(2030, 0)).map(({ title, pairs }) => [
      title,
      ...pairs.map((pair) => pair.join('=')),
    ]);
  const jwt = (claims) =>
    `${['{"alg":"HS256"}', claims].map((part) => Buffer.from(part).toString('base64url')).join('.')}.c2ln`;

  test('a query keeps its order and duplicates, in UTF-8 or GBK', () => {
    expect(parts('GET /?b=caf%C3%A9+au&a&b=%B2%E8%D2%B6&c=100%&d==x HTTP/1.1')).toEqual([
      ['Query', 'b=café au', 'a=', 'b=茶叶', 'c=100%', 'd==x'],
    ]);
  });

  test('each Set-Cookie is one cookie, also with a comma in its date', () => {
    expect(
      parts(
        'HTTP/1.1 200 OK',
        ['Set-Cookie', 'a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT; Secure'],
        ['set-cookie', 'b=x=y'],
      ),
    ).toEqual([
      ['Sets the cookie a', 'Value=1', 'Expires=Wed, 21 Oct 2026 07:28:00 GMT', 'Secure='],
      ['Sets the cookie b', 'Value=x=y'],
    ]);
  });

  test('cookies are gathered from all their fields, and basic credentials are decoded', () => {
    const basic = `basic ${Buffer.from('zoë:a:b').toString('base64')}`;
    expect(parts('GET / HTTP/2', ['cookie', 'a=1; b=%20x'], ['cookie', 'c=3'], ['Authorization', basic])).toEqual([
      ['Cookies', 'a=1', 'b=x', 'c=3'],
      ['Basic credentials in Authorization', 'User=zoë', 'Password=a:b'],
    ]);
  });

  test('a JWT keeps its big numbers, and is held against the time at which it was sent', () => {
    expect(
      parts('GET / HTTP/1.1', ['Authorization', `Bearer ${jwt('{"id":9007199254740993,"exp":1800000000}')}`]),
    ).toEqual([
      [
        'JWT in Authorization',
        'Header={\n  "alg": "HS256"\n}',
        'Claims={\n  "id": 9007199254740993,\n  "exp": 1800000000\n}',
        'Expires=2027-01-15T08:00:00Z (it had expired when it was sent)',
        'Signature=present, not verified',
      ],
    ]);
  });

  test('JWTs are found in queries and cookies, and what only looks like one is not', () => {
    const token = jwt('{"exp":1e99}');
    const found = parts(
      `GET /?t=${token} HTTP/1.1`,
      ['Cookie', `s=${token}`],
      ['X', 'eyebrows.are.here'],
      ['Authorization', 'Basic !'],
    );
    expect(found.map(([title]) => title)).toEqual(['Query', 'Cookies', "JWT in the query's t", 'JWT in the cookie s']);
  });
});

describe('what is odd', () => {
  function notes(fields, message = {}, exchange = {}) {
    const head = `HTTP/1.1 ${exchange.status ?? 200} OK\r\n${fields}\r\n\r\n`;
    const response = { head, trailers: [], wireSize: 4, bodyForm: 'plain', complete: true, ...message };
    return odditiesOf({ method: 'GET', status: 200, durationMs: 1, slots: { response }, ...exchange }, 'response');
  }

  test.each([
    ['Content-Length: 10', { complete: false }, 'The body is cut off: Content-Length says 10, and 4 bytes came.'],
    ['Content-Length: 2', {}, 'Content-Length says 2, but the body has 4 bytes.'],
    ['A: 1', { complete: false, bodyForm: 'chunked' }, 'The body is cut off: its last chunk never came.'],
    ['A: 1', { complete: false }, 'The body is cut off after 4 bytes.'],
    ['Trailer: X-A, X-B', { trailers: [['x-A', '1']] }, 'The trailer X-B was announced and never sent.'],
    ['content-type: application/grpc+proto', {}, 'The gRPC call ended with no grpc-status.'],
  ])('%s with %j', (fields, message, note) => {
    expect(notes(fields, message)).toEqual([note]);
  });

  test.each([
    ['an answer to HEAD', {}, { method: 'HEAD' }],
    ['a 304', {}, { status: 304 }],
    ['a body that is still arriving', { complete: false }, { durationMs: null }],
    ['a body that was imported decoded', { bodyForm: 'decoded' }, {}],
    ['a body that was not recorded', { bodyForm: 'missing' }, {}],
  ])('a length that differs is not odd in %s', (_name, message, exchange) => {
    expect(notes('Content-Length: 10', message, exchange)).toEqual([]);
  });
});

test('wire text hides no byte', () => {
  const bytes = Buffer.concat([Buffer.from('a é\u202e\r\n'), Buffer.of(0, 0xff, 0xe4, 0xbd)]);
  expect(wireRuns(bytes)).toEqual([
    { kind: 'text', text: 'a é' },
    { kind: 'escape', text: '\\xe2\\x80\\xae\\r\\n\n\\x00\\xff\\xe4\\xbd' },
  ]);
});
