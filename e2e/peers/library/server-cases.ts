// Raw requests for both servers, by name. Each is followed on its connection by one more request, to show whether the
// connection was kept, unless it ends in FIN.
export const FIN = '<FIN>';

const lines = (fields) => fields.map((field) => `${field}\r\n`).join('');
const request = (line, fields = [], body = '') => `${line}\r\n${lines(fields)}\r\n${body}`;
const call = (method, target, fields = [], body = '') =>
  request(`${method} ${target} HTTP/1.1`, ['Host: a.test', ...fields], body);
const get = (target, ...fields) => call('GET', target, fields);
const head = (target, ...fields) => call('HEAD', target, fields);
const old = (target, ...fields) => request(`GET ${target} HTTP/1.0`, fields);
const post = (target, body, ...fields) => call('POST', target, [`Content-Length: ${body.length}`, ...fields], body);
const chunked = (target, body, ...fields) => call('POST', target, ['Transfer-Encoding: chunked', ...fields], body);
const echo = (...fields) => get('/describe/', ...fields);
const framed = (body, ...fields) => call('POST', '/describe/', fields, body);
const content = (...fields) => get('/do?set=Etag:%22v1%22&content=a.css', ...fields);
const sniffed = (bytes) => get(`/do?hex=${Buffer.from(bytes, 'latin1').toString('hex')}`);
const form = (target, body) => post(target, body, 'Content-Type: application/x-www-form-urlencoded');
const multipart = (body) => post('/upload', body, 'Content-Type: multipart/form-data; boundary=B');
const part = (disposition, data) => `--B\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${data}\r\n`;

const KEEP = 'Connection: keep-alive';
const CONTINUE = 'Expect: 100-continue';
const HELLO = '5\r\nhello\r\n0\r\n\r\n';
const [BEFORE, MODIFIED] = ['Sat, 08 Sep 2001 01:46:40 GMT', 'Sun, 09 Sep 2001 01:46:40 GMT'];

const requestLines = {
  'a plain GET': echo(),
  'an unknown method': call('PURGE', '/describe/'),
  'a lower-case method': call('get', '/describe/'),
  'a method that is no token': call('G@T', '/describe/'),
  'no version': request('GET /describe/'),
  'two spaces in the line': request('GET  /describe/ HTTP/1.1', ['Host: a']),
  'a space in the target': get('/describe/a b'),
  'a lower-case version': request('GET /describe/ http/1.1', ['Host: a']),
  'HTTP/1.2': request('GET /describe/ HTTP/1.2', ['Host: a']),
  'HTTP/2.0': request('GET /describe/ HTTP/2.0', ['Host: a']),
  'HTTP/0.9': request('GET /describe/ HTTP/0.9', ['Host: a']),
  'HTTP/2 with no minor number': request('GET /describe/ HTTP/2', ['Host: a']),
  'bytes that are not HTTP': '\x16\x03\x01\x02\x00\x01\r\n\r\n',
  'an absolute target': get('http://b.test:81/describe/x?y=1'),
  'an absolute target with no path': get('http://b.test'),
  'a target with no slash': get('describe'),
  'escapes in the path': get('/describe/%41%20%C3%A9'),
  'a broken escape in the path': get('/describe/%zz'),
  'a broken escape in the query': get('/describe/?a=%zz'),
  'a control byte in the target': get('/describe/\x01'),
  'a # in the target': get('/describe/a#b'),
  'OPTIONS *': call('OPTIONS', '*'),
  'OPTIONS * with a body': call('OPTIONS', '*', ['Content-Length: 2'], 'hi'),
  'GET *': get('*'),
  'CONNECT to an authority': request('CONNECT b.test:443 HTTP/1.1'),
  'bare LF line ends': 'GET /describe/ HTTP/1.1\nHost: a\n\n',
  'a head that is cut off': `GET /describe/ HTTP/1.1\r\nHost: a\r\n${FIN}`,
  'nothing at all': FIN,
};

const fields = {
  'no Host': request('GET /describe/ HTTP/1.1'),
  'no Host on HTTP/1.0': old('/describe/'),
  'an empty Host': request('GET /describe/ HTTP/1.1', ['Host:']),
  'two Hosts': echo('Host: b.test'),
  'a space in Host': request('GET /describe/ HTTP/1.1', ['Host: a b']),
  'an IPv6 Host': request('GET /describe/ HTTP/1.1', ['Host: [::1]:80']),
  'names in any case': echo('x-ONE-two: 1', 'x_y: 2'),
  'a repeated field': echo('X-A: 1', 'X-B: 2', 'x-a: 3'),
  'blanks around a value': echo('X-A: \t 1 2 \t'),
  'an empty value': echo('X-A:'),
  'a folded value': echo('X-A: 1', '  2'),
  'a space before the colon': echo('X-A : 1'),
  'a line with no colon': echo('nonsense'),
  'a first line that starts with a blank': request('GET /describe/ HTTP/1.1', [' X: 1', 'Host: a']),
  'a NUL in a value': echo('X-A: a\0b'),
  'a control byte in a value': echo('X-A: a\x07b'),
  'a bare CR in a value': echo('X-A: a\rb'),
  'high bytes in a value': echo('X-A: caf\xe9 \xc3\xa0'),
  'a head just under the limit': get('/exact', `X-A: ${'a'.repeat(12_000)}`),
  'a head over the limit': get('/exact', `X-A: ${'a'.repeat(13_000)}`),
  'Pragma: no-cache': echo('Pragma: no-cache'),
  'basic auth': echo('Authorization: basic YTpiOmM='),
  'broken basic auth': echo('Authorization: Basic !!!'),
  cookies: echo('Cookie: a=1; b="2"; bad name=3; c; d=x\\y; e=a b', 'Cookie: f=6'),
};

const requestBodies = {
  'a sized body': post('/describe/', 'hello'),
  'a POST with no length': framed(''),
  'a GET with a body': call('GET', '/describe/', ['Content-Length: 2'], 'hi'),
  'two equal lengths': framed('hi', 'Content-Length: 2', 'Content-Length: 2'),
  'two different lengths': framed('hi', 'Content-Length: 2', 'Content-Length: 1'),
  'a list of lengths': framed('hi', 'Content-Length: 2, 2'),
  'a negative length': framed('', 'Content-Length: -1'),
  'a signed length': framed('hi', 'Content-Length: +2'),
  'a length with leading zeros': framed('hi', 'Content-Length: 002'),
  'a length that overflows': framed('', 'Content-Length: 99999999999999999999'),
  chunks: chunked('/describe/', `2\r\nhi\r\n${HELLO}`),
  'chunks with extensions': chunked('/describe/', '2;a=b\r\nhi\r\n0;c\r\n\r\n'),
  'declared trailers': chunked('/describe/', '2\r\nhi\r\n0\r\nx-a: 1\r\n\r\n', 'Trailer: x-a, X-B'),
  'undeclared trailers': chunked('/describe/', '0\r\nX-A: 1\r\n\r\n'),
  'a forbidden trailer': chunked('/describe/', HELLO, 'Trailer: Content-Length'),
  'a chunk size that is no number': chunked('/describe/', 'zz\r\nhi\r\n0\r\n\r\n'),
  'a chunk longer than its size': chunked('/describe/', '1\r\nhi\r\n0\r\n\r\n'),
  'chunks that are cut off': chunked('/describe/', `5\r\nhe${FIN}`),
  'CHUNKED in capitals': framed(HELLO, 'Transfer-Encoding: CHUNKED'),
  'an unknown coding': framed('', 'Transfer-Encoding: snappy'),
  'the identity coding': framed('', 'Transfer-Encoding: identity'),
  'gzip and chunked': framed(HELLO, 'Transfer-Encoding: gzip, chunked'),
  'chunked twice': chunked('/describe/', HELLO, 'Transfer-Encoding: chunked'),
  'chunks and a length': chunked('/describe/', HELLO, 'Content-Length: 3'),
  'a coding on HTTP/1.0': request(
    'POST /describe/ HTTP/1.0',
    ['Transfer-Encoding: chunked', 'Content-Length: 2'],
    'hi',
  ),
  'a small unread body': post('/exact', 'x'.repeat(100_000)),
  'a large unread body': post('/exact', 'x'.repeat(300_000)),
  'small unread chunks': chunked('/exact', HELLO),
  'large unread chunks': chunked('/exact', `${`2710\r\n${'x'.repeat(10_000)}\r\n`.repeat(30)}0\r\n\r\n`),
  'broken unread chunks': chunked('/exact', 'zz\r\n'),
  'a body that the handler closes': post('/do?close&write=hi', 'hello'),
  'an unread body and a flush': post('/do?write=hi&flush', 'hello'),
  '100-continue and a read': post('/describe/', 'hello', CONTINUE),
  '100-continue in capitals': post('/do?read', 'hello', 'Expect: 100-CONTINUE'),
  '100-continue and no read': call('POST', '/do?status=403', ['Content-Length: 5', CONTINUE]),
  '100-continue and no body': get('/exact', CONTINUE),
  '100-continue on HTTP/1.0': request('POST /do?read HTTP/1.0', ['Content-Length: 2', CONTINUE], 'hi'),
  'an unknown Expect': post('/describe/', 'hello', 'Expect: tea'),
  'a body at its limit': post('/limited', '12345'),
  'a body over its limit': post('/limited', '123456'),
};

const connections = {
  'Connection: close': echo('Connection: close'),
  'close among other options': echo('Connection: foo, Close'),
  'HTTP/1.0 with keep-alive': old('/describe/', KEEP),
  'HTTP/1.0 with keep-alive and a flush': old('/do?write=a&flush&write=b', KEEP),
  'HTTP/1.0 with keep-alive and a large body': old('/do?fill=5000', KEEP),
  'HTTP/1.0 with keep-alive and a declared length': old('/do?set=Content-Length:1&flush&write=a', KEEP),
  'HTTP/1.0 with keep-alive and a 204': old('/do?status=204', KEEP),
  'HTTP/1.0 with keep-alive and a handler that closes': old('/do?set=Connection:close', KEEP),
  'a handler that closes': get('/do?set=Connection:close&write=hi'),
  'a handler that keeps what the client closes': get('/do?set=Connection:keep-alive', 'Connection: close'),
  'three pipelined requests': get('/do?write=1') + post('/describe/', 'two') + get('/do?write=3&flush'),
  'a bad request after a good one': `${get('/exact')}nonsense\r\n\r\n`,
  'a line end after a POST': `${post('/exact', 'hi')}\r\n`,
  'a FIN after the request': get('/exact') + FIN,
  'a throw': get('/do?write=lost&throw'),
  'a throw after a flush': get('/do?write=sent&flush&throw'),
  ErrAbortHandler: get('/do?abort'),
  'a status that is not valid': get('/do?status=42'),
  'a hijack': get(`/do?hijack=mine`) + FIN,
};

const responses = Object.fromEntries(
  Object.entries({
    'no write': '',
    'an empty write': 'write=',
    'a status alone': 'status=201',
    'an unregistered status': 'status=599',
    'a second status': 'status=201&status=500&write=a',
    'a status after a write': 'write=a&status=500',
    'a field after a write': 'set=X-A:1&write=a&set=X-A:2&set=X-B:3',
    'a field after the status': 'status=200&set=Content-Type:a/b&write=a',
    'fields in sorted order': 'add=x-b:1&add=X-A:2&add=x-b:3',
    'a line break in a value': 'set=X-A:a%0D%0AX-Evil:%201',
    'a line break in a name': 'set=X-A%0D%0AX-Evil:1',
    'no Date and no type': 'omit=Date&omit=Content-Type&write=a',
    '2048 bytes': 'fill=2048',
    '2049 bytes': 'fill=2049',
    '2049 bytes in two writes': 'fill=2000&fill=49',
    'a large body': 'fill=200000',
    'a flush before any write': 'flush&write=%3Chtml%3E',
    'a flush between writes': 'write=a&flush&write=b',
    'a declared length': 'set=Content-Length:5000&fill=5000',
    'less than the declared length': 'set=Content-Length:5&write=ab',
    'more than the declared length': 'set=Content-Length:1&write=ab',
    'more after the declared length': 'set=Content-Length:1&write=a&write=b',
    'chunks by request': 'set=Transfer-Encoding:chunked&write=a',
    'chunks and a length': 'set=Transfer-Encoding:chunked&set=Content-Length:1&write=a',
    'the identity coding': 'set=Transfer-Encoding:identity&write=a',
    'a content coding': 'set=Content-Encoding:br&write=a',
    '204 with a write': 'status=204&write=a',
    '204 with a length': 'set=Content-Length:3&set=Content-Type:a/b&status=204',
    '304 with a type and a length': 'set=Content-Length:3&set=Content-Type:a/b&status=304&write=abc',
    'early hints': 'set=Link:a&status=103&write=a',
    'a declared trailer': 'set=Trailer:X-A,%20x-b&write=a&set=X-A:1&set=X-B:2&set=X-C:3',
    'a declared trailer with no value': 'set=Trailer:X-A&write=a',
    'an undeclared trailer': 'write=a&flush&late=X-A:1',
    'an undeclared trailer set early': 'late=X-A:1&write=a',
    'a trailer that frames': 'set=Trailer:Content-Length&flush&set=Content-Length:1',
    'an error': 'set=Content-Type:a/b&error=418',
    'a redirect to a path': 'redirect=/a/../b/%3Fq=/../',
    'a relative redirect': 'redirect=next/',
    'a redirect to another host': 'redirect=https://b.test/%22a%22/../b',
    'a redirect with a type': 'set=Content-Type:a/b&redirect=/b',
    'a cookie': 'cookie=a:b',
    'a cookie that needs quotes and cleaning': 'cookie=a:b%20c%3B%0A%22d',
    'a cookie with a bad name': 'cookie=a%20b:c',
  }).map(([name, steps]) => [name, get(`/do?${steps}`)]),
);

const heads = {
  'HEAD with a write': head('/do?write=%3Chtml%3E'),
  'HEAD with no write': head('/do'),
  'HEAD with a large write': head('/do?fill=5000'),
  'HEAD with a declared length': head('/do?set=Content-Length:9'),
  'HEAD with a redirect': head('/do?redirect=/b'),
  'POST with a redirect': post('/do?redirect=/b', ''),
  'trailers on HTTP/1.0': old('/do?set=Trailer:X-A&write=a&set=X-A:1'),
};

const SAMPLES = [
  ...[
    '  <!DOCTYPE html>',
    '<p>',
    '<pre>',
    '<!-- a',
    '\n<?xml ',
    '{"a":1}',
    '\0\x01\x02',
    '\x1b[0m',
    '%PDF-',
    '%!PS-Adobe-',
  ],
  ...[
    '\xfe\xff\0a',
    '\xff\xfea\0',
    '\xef\xbb\xbf<p>',
    '\0\0\x01\0',
    'BM',
    'GIF89a',
    'RIFF1234WEBPVP8',
    '\xff\xd8\xff\xe0',
  ],
  ...[
    '\x89PNG\r\n\x1a\n',
    'FORM1234AIFF',
    'ID3',
    'OggS\0',
    'MThd\0\0\0\x06',
    'RIFF1234AVI ',
    'RIFF1234WAVE',
    'wOFF',
    'wOF2',
  ],
  ...['\0\0\0\x14ftypisom\0\0\0\0mp41', '\x1a\x45\xdf\xa3', '\0\x01\0\0', 'OTTO', 'ttcf', '\x1f\x8b\x08', 'PK\x03\x04'],
  ...['Rar!\x1a\x07\0', 'Rar!\x1a\x07\x01\0', '\0asm', `${'\0'.repeat(34)}LP`, `${'a'.repeat(512)}\0`],
];
const sniffing = Object.fromEntries(SAMPLES.map((bytes) => [JSON.stringify(bytes.slice(0, 16)), sniffed(bytes)]));

const PATHS = [
  ...[
    '/exact',
    '/exact/',
    '/missing',
    '/tree',
    '/tree?q=1',
    '/tree/a/b',
    '/tree/deep',
    '/tree/deep/a',
    '/both',
    '/both/a',
  ],
  ...[
    '//exact',
    '/a/../exact?q=1',
    '/tree/./a/',
    '/../..',
    '/EXACT',
    '/%65xact',
    '/moved',
    '/stripped/a%20b',
    '/%73tripped/a',
  ],
  ...['/prompt?set=X-A:1&status=201&write=a', '/prompt?throw', '/slow'],
];
const routing = {
  ...Object.fromEntries(PATHS.map((path) => [path, get(path)])),
  'a host pattern': request('GET /exact HTTP/1.1', ['Host: other.test']),
  'a host pattern and a port': request('GET /tree/a HTTP/1.1', ['Host: other.test:8080']),
  'a host pattern and a missing slash': request('GET /tree HTTP/1.1', ['Host: other.test']),
};

const FILES = [
  ...[
    'page.html',
    'style.css',
    'unnamed',
    'empty',
    'large',
    'missing',
    'page.html/',
    'page.html/a',
    'site',
    'site?q=1',
    'site/',
  ],
  ...['site/index.html', 'list/', 'list/a%20b.css', 'list/%C3%A9.css', '../secret', '..%5csecret'],
];
const RANGES = [
  '0-3',
  '7-',
  '-3',
  '-30',
  '5-99',
  '0-0,-1',
  '1-2, 4-5',
  '0-9,0-9',
  '10-',
  '20-30,1-1',
  '3-1',
  'a-b',
  '-',
  '',
];
const CONDITIONS = [
  ...['"v1"', 'W/"v1"', '"v0", "v1"', '"v0"', '*', 'v1'].flatMap((tag) => [
    `If-None-Match: ${tag}`,
    `If-Match: ${tag}`,
  ]),
  ...[BEFORE, MODIFIED, 'Sunday, 09-Sep-01 01:46:40 GMT', 'Sun Sep  9 01:46:40 2001', 'soon'].map(
    (at) => `If-Modified-Since: ${at}`,
  ),
  ...[BEFORE, MODIFIED].map((at) => `If-Unmodified-Since: ${at}`),
];
const files = {
  ...Object.fromEntries(FILES.map((name) => [name, get(`/files/${name}`)])),
  ...Object.fromEntries(RANGES.map((range) => [`bytes=${range}`, content(`Range: bytes=${range}`)])),
  ...Object.fromEntries(CONDITIONS.map((field) => [field, content(field)])),
  ...Object.fromEntries(
    ['"v1"', 'W/"v1"', '"v0"', BEFORE, MODIFIED].map((tag) => [
      `If-Range: ${tag}`,
      content('Range: bytes=1-2', `If-Range: ${tag}`),
    ]),
  ),
  'a range in another unit': content('Range: lines=1-2'),
  'a range of a file': get('/files/large', 'Range: bytes=65530-131080'),
  'a tag that overrules a date': content('If-None-Match: "v0"', `If-Modified-Since: ${MODIFIED}`),
  'If-None-Match on a POST': post('/do?set=Etag:%22v1%22&content=a.css', '', 'If-None-Match: *'),
  'HEAD of a file': head('/files/large'),
  'an unchanged file': get('/files/page.html', `If-Modified-Since: ${MODIFIED}`),
  serveFile: get('/one/anything'),
  'serveFile and index.html': get('/one/index.html'),
};

const forms = {
  'a query': get('/form?a=1&a=2&b=x+y%21&c&=d&&'),
  'a body before the query': form('/form?a=query', 'a=body&b=%C3%A9'),
  'a broken escape': form('/form', 'a=%zz&b=2'),
  'a semicolon': get('/form?a=1;b=2&c=3'),
  'an allowed semicolon': get('/semicolons?a=1;b=2'),
  'a type with a charset': post('/form', 'a=1', 'Content-Type: Application/X-WWW-Form-Urlencoded; charset=utf-8'),
  'another type': post('/form', 'a=1', 'Content-Type: text/plain'),
  'a DELETE': form('/form', 'a=1').replace('POST', 'DELETE'),
  'values and files': multipart(
    `${part('name="a"', '1')}${part('name="file"; filename="s.txt"', 'small')}${part('name="file"; filename="d/l.txt"', 'larger than memory')}--B--\r\n`,
  ),
  'a preamble and an epilogue': multipart(`before\r\n${part('name=a', '1')}--B--\r\nafter`),
  'content that looks like a boundary': multipart(`${part('name=a', '1\r\n--Bx\n--B\r\n-')}--B--`),
  'an empty part and an empty file name': multipart(`${part('name=a', '')}${part('name=b; filename=""', '2')}--B--`),
  'an encoded file name': multipart(`${part("name=file; filename*=UTF-8''%C3%A9.txt", '1')}--B--`),
  'LF line ends': multipart(`${part('name=a', '1')}${part('name=b', '2')}--B--\r\n`.replaceAll('\r', '')),
  'no parts': multipart('--B--\r\n'),
  'no closing boundary': multipart(part('name=file; filename=a', 'larger than memory')),
  'no boundary in the type': post('/upload', '', 'Content-Type: multipart/form-data'),
  'a form that is not multipart': form('/upload', 'a=1'),
};

const reverseProxy = {
  'hop-by-hop fields': get(
    '/proxied/describe/a%2Fb?q=1',
    'Connection: X-A',
    'X-A: 1',
    'Keep-Alive: 5',
    'TE: trailers, gzip',
  ),
  'an earlier X-Forwarded-For': get('/proxied/describe/', 'X-Forwarded-For: 192.0.2.1'),
  'a sized body': post('/proxied/describe/', 'hello'),
  'a chunked body': chunked('/proxied/describe/', HELLO),
  'trailers of a response': get('/proxied/do?set=Trailer:X-A&set=Content-Type:a/b&write=a&flush&set=X-A:1'),
  'a redirect': get('/proxied/moved'),
  'a HEAD': head('/proxied/files/large'),
  'a backend that fails': post('/proxied/do?abort', ''),
};

export const serverCases = {
  requestLines,
  fields,
  requestBodies,
  connections,
  responses,
  heads,
  sniffing,
  routing,
  files,
  forms,
  reverseProxy,
};

/** Where the two differ on purpose: the request, and what only Go's answer and only ours match. */
export const serverDifferences = {
  'the body can be read after a flush': [post('/do?flush&echo', 'hello'), /<>0/, /<hello>/],
  'a 101 is final': [get('/do?status=101') + FIN, /200 OK/, /^HTTP\/1.1 101/],
  'an error drops an earlier length': [get('/do?set=Content-Length:1&error=500'), /Content-Length: 1\r/, /it failed/],
  'the case of a host does not matter': [
    request('GET /exact HTTP/1.1', ['Host: OTHER.test']),
    /\n\/exact/,
    /other.test/,
  ],
  'a quoted-printable part is left as it came': [
    multipart(`${part('name=a\r\nContent-Transfer-Encoding: quoted-printable', '=41')}--B--`),
    /a=A/,
    /a==41/,
  ],
  'the answer to a body that was cut off says that it closes': [
    framed(`hi${FIN}`, 'Content-Length: 5'),
    /11\r\n\r\n/,
    /Connection: close/,
  ],
  'an omitted Content-Length stays omitted': [
    get('/do?omit=Content-Length&write=a'),
    /Content-Length: 1\r\n/,
    /chunked/,
  ],
  'a link in a listing is escaped as HTML': [get('/files/list/sub/'), /href="e&f/, /href="e&amp;f/],
  'the 304 of a listing has its date': [
    get('/files/list/', `If-Modified-Since: ${MODIFIED}`),
    /304 Not Modified\r\nDate/,
    /Last-Modified/,
  ],
  'an empty line before a GET is skipped': [`\r\n${get('/exact')}`, /^HTTP\/1.1 400/, /^HTTP\/1.1 200/],
  'a bare LF in chunk framing is refused': [
    chunked('/describe/', '2\nhi\r\n0\r\n\r\n'),
    /^HTTP\/1.1 200/,
    /^HTTP\/1.1 422/,
  ],
  'an empty Content-Length is refused': [framed('', 'Content-Length:'), /^HTTP\/1.1 200/, /^HTTP\/1.1 400/],
  'a field with no name is refused': [echo(': 1'), /^HTTP\/1.1 200/, /^HTTP\/1.1 400/],
  'HTTP/1.0 gets no 1xx': [old('/do?status=103'), /^HTTP\/1.0 103/, /^HTTP\/1.0 200/],
  'a late undeclared trailer is sent': [get('/do?write=a&late=X-A:1'), /Content-Length: 1\r\n/, /X-A: 1/],
  'an escaped slash does not separate': [get('/tree%2Fa'), /^HTTP\/1.1 200/, /^HTTP\/1.1 404/],
  'escaped dots are not redirected': [get('/files/%2e%2e/secret'), /^HTTP\/1.1 301/, /^HTTP\/1.1 404/],
  'a suffix range of no bytes is unsatisfiable': [content('Range: bytes=-0'), /^HTTP\/1.1 206/, /^HTTP\/1.1 416/],
};
