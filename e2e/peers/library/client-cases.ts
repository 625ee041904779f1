// Jobs for both clients. `answers` are what the origin sends, one for each request that reaches it, in order.
import { gzipSync } from 'node:zlib';

/** After an answer: the origin closes the connection. */
export const CLOSE = '<CLOSE>';
/** Before an answer: the origin sends it without waiting for the request's body. */
export const EARLY = '<EARLY>';

const raw = (line, fields, body = '') => `${line}\r\n${fields.map((field) => `${field}\r\n`).join('')}\r\n${body}`;
const sized = (status, body, ...fields) =>
  raw(`HTTP/1.1 ${status} X`, [`Content-Length: ${body.length}`, ...fields], body);
const ok = (body = 'ok', ...fields) => sized(200, body, ...fields);
const plain = (body, ...fields) => raw('HTTP/1.1 200 OK', fields, body);
const chunks = (body, ...fields) => plain(body, 'Transfer-Encoding: chunked', ...fields);
const moved = (status, to, ...fields) => sized(status, 'moved', `Location: ${to}`, ...fields);

const GET = { method: 'GET', url: '{origin}/' };
const POST = { ...GET, method: 'POST', body: 'data', header: { 'X-A': ['1'] } };
const ZIPPED = gzipSync('inflated').toString('latin1');
const HELLO = '5\r\nhello\r\n0\r\n\r\n';
const SECRETS = { Authorization: ['Bearer x'], Cookie: ['a=1'], 'X-A': ['1'] };
const CONTINUE = { ...POST, header: { Expect: ['100-continue'] } };

/** A second call follows the first, to show whether the connection was kept. */
const once = (call, answers, options) => ({ calls: [call, GET], answers: [...answers, ok('second')], ...options });
const answered = (answer, call = GET) => once(call, [answer]);
const sent = (call) => once({ ...GET, ...call }, [ok()]);
const refused = (call) => once({ ...GET, ...call }, []);
const afterStale = (call) => ({ calls: [GET, { ...GET, ...call }], answers: [ok(), CLOSE, ok('again')] });
const jarred = (cookie, next = '{origin}/') => ({
  jar: true,
  calls: [
    { ...GET, url: '{origin}/a/b' },
    { ...GET, url: next },
  ],
  answers: [ok('', ...[cookie].flat().map((line) => `Set-Cookie: ${line}`)), ok()],
});

const requests = {
  'a GET': sent({}),
  ...Object.fromEntries(
    ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'].map((method) => [`an empty ${method}`, sent({ method })]),
  ),
  'a sized body': sent(POST),
  'a streamed body': sent({ ...POST, streamed: true }),
  trailers: sent({ ...POST, streamed: true, trailer: { 'X-B': ['2'], 'X-A': ['1'] } }),
  'a forbidden trailer': { calls: [{ ...POST, streamed: true, trailer: { 'Content-Length': ['1'] } }], answers: [] },
  'fields in sorted order': sent({ header: { 'X-B': ['1', '2'], Accept: [' padded '] } }),
  'framing fields in the header': sent({
    header: { 'Content-Length': ['9'], Host: ['b'], 'Transfer-Encoding': ['x'] },
  }),
  'a Host of its own': sent({ host: 'b.test' }),
  'an international Host': sent({ host: 'bücher.test:81' }),
  'a User-Agent of its own': sent({ header: { 'User-Agent': ['mine'] } }),
  'no User-Agent': sent({ header: { 'User-Agent': [''] } }),
  'a URL with no path': sent({ url: '{origin}' }),
  'a URL kept as written': sent({ url: '{origin}/a/../b//%2f%41?q=%zz&[]#fragment' }),
  'a URL that needs escapes': sent({ url: '{origin}/a b/é' }),
  'an empty query': sent({ url: '{origin}/?' }),
  'a user in the URL': sent({ url: 'http://a:b%40c@{host}/' }),
  'a request that closes': sent({ close: true }),
  'a line break in a value': refused({ header: { 'X-A': ['a\r\nX-Evil: 1'] } }),
  'a line break in a name': refused({ header: { 'X-A\r\nX-Evil': ['1'] } }),
  'a line break in the URL': refused({ url: '{origin}/a\r\nX-Evil: 1' }),
  'a line break in the method': refused({ method: 'GET / HTTP/1.1\r\n' }),
  'an unknown scheme': refused({ url: 'ftp://{host}/' }),
  'no host': refused({ url: 'http:///a' }),
  'no keep-alives': once(GET, [ok()], { disableKeepAlives: true }),
  'a proxy': {
    calls: [
      { ...GET, url: 'http://a.test/x?y' },
      { ...GET, url: 'http://b.test/' },
    ],
    answers: [ok(), ok()],
    proxy: 'http://u:p@{host}',
  },
  '100-continue that is granted': answered(ok(), CONTINUE),
  '100-continue that is refused': answered(EARLY + sized(403, '', 'Connection: close'), CONTINUE),
};

const responses = {
  'a 404': answered(sized(404, 'no')),
  'a 500': answered(sized(500, 'no')),
  'no reason phrase': answered(raw('HTTP/1.1 200', ['Content-Length: 0'])),
  chunks: answered(chunks(`2;a=b\r\nhi\r\n${HELLO}`)),
  trailers: answered(chunks('2\r\nhi\r\n0\r\nx-a: 1\r\nX-C: 3\r\n\r\n', 'Trailer: X-A, X-B')),
  'chunks and a length': answered(chunks(HELLO, 'Content-Length: 2')),
  'a body that runs to the close': answered(plain(`all${CLOSE}`)),
  'Connection: close': answered(ok('ok', 'Connection: close')),
  'HTTP/1.0': answered(raw('HTTP/1.0 200 OK', ['Content-Length: 2'], 'ok')),
  'HTTP/1.0 with keep-alive': answered(raw('HTTP/1.0 200 OK', ['Content-Length: 2', 'Connection: keep-alive'], 'ok')),
  'HEAD with a length': answered(plain('', 'Content-Length: 9'), { ...GET, method: 'HEAD' }),
  'HEAD with chunks': answered(chunks(''), { ...GET, method: 'HEAD' }),
  'HEAD with no framing': answered(plain(''), { ...GET, method: 'HEAD' }),
  '204': answered(raw('HTTP/1.1 204 X', [])),
  '304 with a length': answered(raw('HTTP/1.1 304 X', ['Content-Length: 9'])),
  'interim responses': answered(raw('HTTP/1.1 100 X', []) + raw('HTTP/1.1 103 X', ['Link: a']) + ok()),
  'too many interim responses': answered(raw('HTTP/1.1 103 X', []).repeat(6) + ok()),
  'repeated and folded fields': answered(ok('', 'x-a: 1', 'X-A: 2', ' 3', 'Pragma: no-cache')),
  'bare LF line ends': answered('HTTP/1.1 200 OK\nContent-Length: 2\n\nok'),
  'two equal lengths': answered(ok('ok', 'Content-Length: 2')),
  'two different lengths': answered(ok('ok', 'Content-Length: 1')),
  'a length that is no number': answered(plain(`ok${CLOSE}`, 'Content-Length: two')),
  'an unknown coding': answered(plain(`ok${CLOSE}`, 'Transfer-Encoding: snappy')),
  'a line with no colon': answered(ok('ok', 'nonsense')),
  'a status that is no number': answered(raw('HTTP/1.1 abc X', [])),
  'a lower-case version': answered(raw('http/1.1 200 OK', ['Content-Length: 2'], 'ok')),
  'bytes that are not HTTP': answered(`SSH-2.0-x\r\n${CLOSE}`),
  'no answer': answered(CLOSE),
  'a head that is cut off': answered(`HTTP/1.1 200 OK\r\nX-A${CLOSE}`),
  'a body that is cut off': answered(plain(`ok${CLOSE}`, 'Content-Length: 5')),
  'chunks that are cut off': answered(chunks(`2\r\nhi\r\n${CLOSE}`)),
  'a broken chunk size': answered(chunks('2\r\nhi\r\nzz\r\n')),
  'a body that is left unread': answered(ok('x'.repeat(500_000)), { ...GET, unread: true }),
  gzip: answered(ok(ZIPPED, 'Content-Encoding: gzip')),
  'gzip in chunks': answered(
    chunks(`${ZIPPED.length.toString(16)}\r\n${ZIPPED}\r\n0\r\n\r\n`, 'Content-Encoding: GZIP'),
  ),
  'two gzip members': answered(ok(ZIPPED + ZIPPED, 'Content-Encoding: gzip')),
  'gzip that is cut off': { calls: [GET], answers: [ok(ZIPPED.slice(0, -6), 'Content-Encoding: gzip')] },
  'gzip that is not gzip': { calls: [GET], answers: [ok('just plain text', 'Content-Encoding: gzip')] },
  'gzip with no body': answered(ok('', 'Content-Encoding: gzip')),
  'gzip that the caller asked for': answered(ok('as is', 'Content-Encoding: gzip'), {
    ...GET,
    header: { 'Accept-Encoding': ['gzip'] },
  }),
  'a range': answered(ok(), { ...GET, header: { Range: ['bytes=0-1'] } }),
  'no compression': once(GET, [ok('as is', 'Content-Encoding: gzip')], { noCompression: true }),
};

const retries = {
  'a GET on a stale connection': afterStale({}),
  'a POST on a stale connection': afterStale(POST),
  'a PUT on a stale connection': afterStale({ ...POST, method: 'PUT' }),
  'a POST with an idempotency key': afterStale({ ...POST, header: { 'Idempotency-Key': ['k'] } }),
  'a streamed POST with an idempotency key': afterStale({
    ...POST,
    streamed: true,
    header: { 'Idempotency-Key': ['k'] },
  }),
  'a GET whose answer had begun': { calls: [GET, GET], answers: [ok(), `HTTP/1.1 2${CLOSE}`, ok()] },
};

const hops = (count) => Array.from({ length: count }, (_, hop) => moved(302, `/${hop}`));
const redirects = {
  ...Object.fromEntries(
    [301, 302, 303, 307, 308].flatMap((status) => [
      [`${status} after a GET`, once(GET, [moved(status, '/next'), ok()])],
      [`${status} after a POST`, once(POST, [moved(status, '/next'), ok()])],
      [`${status} after a DELETE`, once({ ...GET, method: 'DELETE' }, [moved(status, '/next'), ok()])],
    ]),
  ),
  '303 after a HEAD': once({ ...GET, method: 'HEAD' }, [sized(303, '', 'Location: /next'), ok('')]),
  '300 and 304': { calls: [GET, GET], answers: [moved(300, '/next'), raw('HTTP/1.1 304 X', ['Location: /next'])] },
  '307 after a streamed body': answered(moved(307, '/next'), { ...POST, streamed: true }),
  '302 with no Location': answered(sized(302, 'no')),
  '307 with no Location': answered(sized(307, 'no')),
  'a Location that is no URL': { calls: [GET], answers: [moved(302, 'http://[bad')] },
  'relative Locations': once({ ...GET, url: '{origin}/a/b/c?q' }, [
    moved(302, '../d/./e'),
    moved(302, '?r'),
    moved(302, '//{host}/f'),
    ok(),
  ]),
  'a Location in UTF-8': once(GET, [moved(302, '/\xc3\xa9 a'), ok()]),
  'nine redirects': once(GET, [...hops(9), ok()]),
  'ten redirects': { calls: [GET], answers: [...hops(10), ok()] },
  'a redirect with a large body': once(GET, [sized(302, 'x'.repeat(500_000), 'Location: /next'), ok()]),
  'credentials on the same host': once({ ...GET, header: SECRETS }, [moved(302, '/next'), ok()]),
  'a Host of its own on a relative redirect': once({ ...GET, host: 'b.test' }, [moved(302, '/next'), ok()]),
  ...Object.fromEntries(
    ['b.test', 'sub.a.test', 'nota.test'].map((host) => [
      `credentials from a.test to ${host}`,
      {
        proxy: '{origin}',
        calls: [{ ...GET, url: 'http://a.test/', header: SECRETS }],
        answers: [moved(302, `http://${host}/`), ok()],
      },
    ]),
  ),
  'credentials by way of another host': {
    proxy: '{origin}',
    calls: [{ ...GET, url: 'http://a.test/', header: SECRETS }],
    answers: [moved(302, 'http://b.test/'), moved(302, 'http://a.test/back'), ok()],
  },
  ErrUseLastResponse: once(GET, [moved(302, '/next')], { useLastResponse: true }),
};

const cookies = {
  'a cookie': jarred('a=1; Path=/'),
  'a default path': jarred('a=1', '{origin}/a/c'),
  'a path that does not match': jarred(['a=1', 'b=2; Path=/ab'], '{origin}/abc'),
  'longer paths first': jarred(['a=1; Path=/', 'b=2; Path=/a', 'c=3; Path=/'], '{origin}/a'),
  'an expired cookie': jarred(['a=1; Path=/; Expires=Thu, 01-Jan-1970 00:00:01 GMT', 'b=2; Path=/; Max-Age=60']),
  'a deleted cookie': jarred(['a=1; Path=/', 'a=; Path=/; Max-Age=0']),
  'a Secure cookie': jarred('a=1; Path=/; Secure'),
  'a cookie for another domain': jarred('a=1; Path=/; Domain=b.test'),
  'malformed cookies': jarred(['novalue', '=1', 'a=\\; Path=/', 'b=x y; Path=/']),
  'a cookie set by a redirect': once(
    { ...GET, header: { Cookie: ['a=old; b=2'] } },
    [moved(302, '/next', 'Set-Cookie: a=new'), ok()],
    { jar: true },
  ),
};

export const clientCases = { requests, responses, retries, redirects, cookies };

/** Where the two differ on purpose: the job, and what only Go's last request and only ours match. */
export const clientDifferences = {
  'a 303 drops the type with the body': [
    { calls: [{ ...POST, header: { 'Content-Type': ['a/b'] } }], answers: [moved(303, '/next'), ok()] },
    /Content-Type/,
    /GET \/next/,
  ],
  "the caller's Referer is kept": [
    { calls: [{ ...GET, header: { Referer: ['mine'] } }], answers: [moved(302, '/next'), ok()] },
    /Referer: http/,
    /Referer: mine/,
  ],
  'a cookie keeps its quotes': [jarred('a="1"; Path=/'), /a=1/, /a="1"/],
};
