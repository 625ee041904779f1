// Builds the raw requests of the servers' cases.

/** At the end of a request: the client half-closes after it. */
export const FIN = '<FIN>';

const lines = (fields) => fields.map((field) => `${field}\r\n`).join('');
export const request = (line, fields = [], body = '') => `${line}\r\n${lines(fields)}\r\n${body}`;
export const call = (method, target, fields = [], body = '') =>
  request(`${method} ${target} HTTP/1.1`, ['Host: a.test', ...fields], body);
export const get = (target, ...fields) => call('GET', target, fields);
export const head = (target, ...fields) => call('HEAD', target, fields);
export const old = (target, ...fields) => request(`GET ${target} HTTP/1.0`, fields);
export const post = (target, body, ...fields) =>
  call('POST', target, [`Content-Length: ${body.length}`, ...fields], body);
export const chunked = (target, body, ...fields) =>
  call('POST', target, ['Transfer-Encoding: chunked', ...fields], body);
export const echo = (...fields) => get('/describe/', ...fields);
export const framed = (body, ...fields) => call('POST', '/describe/', fields, body);
export const content = (...fields) => get('/do?set=Etag:%22v1%22&content=a.css', ...fields);
export const sniffed = (bytes) => get(`/do?hex=${Buffer.from(bytes, 'latin1').toString('hex')}`);
export const form = (target, body) => post(target, body, 'Content-Type: application/x-www-form-urlencoded');
export const multipart = (body) => post('/upload', body, 'Content-Type: multipart/form-data; boundary=B');
export const part = (disposition, data) => `--B\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${data}\r\n`;

export const KEEP = 'Connection: keep-alive';
export const CONTINUE = 'Expect: 100-continue';
export const HELLO = '5\r\nhello\r\n0\r\n\r\n';
export const [BEFORE, MODIFIED] = ['Sat, 08 Sep 2001 01:46:40 GMT', 'Sun, 09 Sep 2001 01:46:40 GMT'];
