import { describe, expect, test } from 'vitest';
import { RequestHead, ResponseHead } from './head.ts';
import { buildRequestHead, buildResponseHead, withField, withRequestLine, withStatus } from './head-writer.ts';

test.each([
  ['GET / HTTP/1.1', '', { framing: 'none', keepAlive: true, defect: undefined }],
  ['GET / HTTP/1.0', '', { keepAlive: false }],
  ['GET / HTTP/1.0', 'Connection: Keep-Alive\r\n', { keepAlive: true }],
  ['GET / HTTP/1.1', 'Connection: keep-alive\r\nConnection: TE, Close\r\n', { keepAlive: false }],
  [
    'PUT / HTTP/1.1',
    'Content-Length: 7\r\ncontent-length: 7\r\n',
    { framing: 'length', contentLength: 7, ambiguity: undefined },
  ],
  ['PUT / HTTP/1.1', 'Content-Length: -1\r\n', { framing: 'unknown' }],
  ['PUT / HTTP/1.1', 'Transfer-Encoding: gzip\r\n', { framing: 'unknown' }],
  [
    'PUT / HTTP/1.0',
    'Transfer-Encoding: chunked\r\n',
    { framing: 'none', ambiguity: 'HTTP/1.0 has no Transfer-Encoding' },
  ],
  ['GET  / HTTP/1.1', '', { defect: '"GET  / HTTP/1.1" is not a request line' }],
  ['GET / HTTP/1.1', ' a: b\r\n', { defect: 'the first field line starts with a blank' }],
  [
    'GET /a HTTP/2',
    ':path: /a\r\nb: c\r\n',
    {
      multiplexed: true,
      fields: [
        [':path', '/a'],
        ['b', 'c'],
      ],
    },
  ],
])('the request %j with %j', (line, fields, expected) => {
  const head = new RequestHead(`${line}\r\n${fields}\r\n`);
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, head[key]]))).toEqual(expected);
});

test.each([
  ['HTTP/1.1 404 Not  Found ', '', { status: 404, reason: 'Not  Found ', framing: 'close' }],
  ['http/1.0 200', '', { version: 'HTTP/1.0', status: 200, reason: '', keepAlive: false }],
  ['ICY 200 OK', '', { version: 'HTTP/1.0', defect: undefined }],
  ['\xef\xbb\xbfHTTP/1.1 200 OK', '', { status: 200 }],
  ['HTTP/1.1 200 OK', 'Content-Length: many\r\n', { framing: 'close' }],
  ['HTTP/1.1 200 OK', 'Transfer-Encoding: identity\r\nContent-Length: 3\r\n', { framing: 'length', contentLength: 3 }],
  ['HTTP/1.1 200 OK', 'A: b\r\n  c \r\n', { fields: [['A', 'b c']] }],
  ['HTTP/1.1 2000 OK', '', { status: 0, defect: '"HTTP/1.1 2000 OK" is not a status line' }],
])('the response %j with %j', (line, fields, expected) => {
  expect(new ResponseHead(`${line}\r\n${fields}\r\n`)).toMatchObject(expected);
});

describe('an edit changes nothing else', () => {
  const head = new RequestHead('GET /a HTTP/1.1\r\nhOST:\tone \r\nA: 1\r\n folded\r\nB:2\r\na: 3\r\n\r\n');

  test.each([
    ['Host', 'two', 'hOST:\ttwo\r\nA: 1\r\n folded\r\nB:2\r\na: 3\r\n'],
    ['a', '4', 'hOST:\tone \r\nA: 4\r\nB:2\r\n'],
    ['A', null, 'hOST:\tone \r\nB:2\r\n'],
    ['New', '', 'hOST:\tone \r\nA: 1\r\n folded\r\nB:2\r\na: 3\r\nNew: \r\n'],
  ])('setting %s to %j', (name, value, fields) => {
    expect(withField(head, name, value).text).toBe(`GET /a HTTP/1.1\r\n${fields}\r\n`);
  });

  test('of the start line', () => {
    expect(withRequestLine(head, { method: 'PUT' }).text).toBe(head.text.replace('GET', 'PUT'));
    expect(withStatus(new ResponseHead('HTTP/1.0 200 OK\nA: b\n\n'), 418, 'Tea').text).toBe(
      'HTTP/1.0 418 Tea\nA: b\n\n',
    );
  });
});

test.each([
  () => buildRequestHead('GET', '/\r\nA: b', []),
  () => buildRequestHead('GET / HTTP/1.1\r\n', '/', []),
  () => buildRequestHead('GET', '/', [['A\r\nB', 'c']]),
  () => buildResponseHead(200, 'OK\n', []),
  () => buildResponseHead(200, 'OK', [['A', 'b\u010ac']]),
  () => withField(new RequestHead('GET / HTTP/1.1\r\n\r\n'), 'A', 'b\rc'),
])('no value can add a line (%#)', (build) => {
  expect(build).toThrow(/line break|not a valid/);
});
