import {
  chunked,
  content,
  echo,
  FIN,
  framed,
  get,
  MODIFIED,
  multipart,
  old,
  part,
  post,
  request,
} from './raw-requests.ts';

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
