import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { tempCapture } from '../../src-main/capture/testing/temp-capture.ts';
import { testCertificates } from '../../src-main/http/testing/test-certificates.ts';
import { response } from '../../src-main/replay/testing/byte-origin.ts';
import { ODD_REQUEST } from '../../src-main/replay/testing/drafts.ts';
import { origin } from '../../src-main/replay/testing/test-replayer.ts';
import { tempFile } from '../support/cleanup.ts';
import { startNginx } from '../support/nginx.ts';
import { curl } from '../support/programs.ts';
import { listExchanges, roundtrip, spawnRoundtrip, startCapture } from '../support/roundtrip.ts';

const order = (url: string) =>
  tempCapture([
    {
      method: 'POST',
      url: `${url}/orders`,
      fields: [
        ['x-a', '1'],
        ['Content-Length', '3'],
        ['X-Gone', '1'],
        ['X-A', '2'],
        ['X-Last', '1'],
      ],
      requestBody: 'abc',
    },
  ]);

test('an unedited replay sends the bytes that the proxy forwarded, also while the capture has its writer', async () => {
  const shop = await origin();
  const capture = await startCapture();
  const client = connect(capture.port, '127.0.0.1');
  client.write(
    ODD_REQUEST.replace('POST /', `POST ${shop.url}/`).replace('x-dup', 'Proxy-Connection: keep-alive\r\nx-dup'),
    'latin1',
  );
  await once(client, 'data');
  client.end();
  await expect.poll(() => listExchanges(capture.file), { timeout: 30_000 }).toMatchObject([{ status: 200 }]);

  const busy = await roundtrip(['replay', capture.file, '1']);
  expect(busy).toMatchObject({
    status: 0,
    stdout: response('200 OK', 'ok'),
    stderr: expect.stringContaining('another writer'),
  });
  await capture.stop();
  expect(await roundtrip(['replay', capture.file, '1'])).toMatchObject({ status: 0, stderr: '' });
  expect(shop.connections.map(({ bytes }) => bytes)).toEqual([ODD_REQUEST, ODD_REQUEST, ODD_REQUEST]);
  expect(await listExchanges(capture.file)).toMatchObject([
    { parentId: null },
    { parentId: 1, status: 200, error: null },
  ]);
});

test('each flag changes its own part', async () => {
  const [shop, other] = [await origin(), await origin()];
  const file = await order(shop.url);
  const edits = ['-X', 'PUT', '--url', `${other.url}/a%2fb`, '--data', '@é'];
  const fields = ['X-A: new', 'x-gone:', 'X-Two: 1', 'X-Two: 2', 'X-Empty;'].flatMap((field) => ['-H', field]);
  expect((await roundtrip(['replay', file, '1', ...edits, ...fields])).status).toBe(0);
  expect(other.requests[0].wire).toBe(
    `PUT /a%2fb HTTP/1.1\r\nHost: ${other.authority}\r\nx-a: new\r\nContent-Length: 3\r\nX-Last: 1\r\nX-Two: 1\r\nX-Two: 2\r\nX-Empty: \r\n\r\n@\xc3\xa9`,
  );
  await roundtrip(['replay', file, '1', '--url', other.url, '-H', `Host: ${shop.authority}`, '--data', 'longer']);
  expect([other.requests[1].head.get('host'), other.requests[1].body]).toEqual([shop.authority, 'longer']);
  expect(shop.requests).toEqual([]);
});

test('the last response is printed decoded, with its trailers, and every hop is recorded', async () => {
  const packed = gzipSync('hello').toString('latin1');
  const head = 'HTTP/1.1 404 Nope\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n';
  const shop = await origin({
    answer: (request) =>
      request.head.target === '/orders'
        ? response('303 See Other', 'unseen', 'Location: /next')
        : `${head}${packed.length.toString(16)}\r\n${packed}\r\n0\r\nX-Sum: 1\r\n\r\n`,
  });
  const file = await order(shop.url);
  expect(await roundtrip(['replay', file, '1', '--follow'])).toMatchObject({
    status: 0,
    stdout: `${head}hello\n\r\nX-Sum: 1\r\n`,
    stderr: `roundtrip: 303, redirected to ${shop.url}/next\n`,
  });
  expect((await listExchanges(file)).slice(1)).toMatchObject([
    { parentId: 1, status: 303 },
    { parentId: 1, status: 404 },
  ]);
});

test('the upstream flags apply, and a failure exits with 1 and is recorded', async () => {
  const certificates = await testCertificates();
  const shop = await origin({ tls: certificates });
  const file = await order(shop.url);
  expect(await roundtrip(['replay', file, '1'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('origin: TLS handshake'),
  });
  expect((await roundtrip(['replay', file, '1', '--upstream-ca', tempFile('ca.pem', certificates.ca)])).status).toBe(0);
  expect((await roundtrip(['replay', file, '1', '--insecure'])).status).toBe(0);
  expect((await listExchanges(file)).map(({ error }) => error !== null)).toEqual([false, true, false, false]);

  const proxy = await origin();
  await roundtrip(['replay', file, '1', '--url', 'http://127.0.0.1:1/x', '--upstream-proxy', proxy.url]);
  expect(proxy.requests[0].head.target).toBe('http://127.0.0.1:1/x');
});

test('an origin that demands a client certificate gets it', async () => {
  const { key, cert, ca } = await testCertificates();
  const shop = await origin({ tls: { key, cert, ca, requestCert: true } });
  const file = await order(shop.url);
  const certificate = ['--client-cert', `127.0.0.1=${tempFile('client.pem', cert + key)}`];
  expect((await roundtrip(['replay', file, '1', '--insecure'])).status).toBe(1);
  expect((await roundtrip(['replay', file, '1', '--insecure', ...certificate])).status).toBe(0);
  expect(shop.requests).toHaveLength(1);
});

test("a request in a tunnel goes to the tunnel's origin again, whatever its Host says", async () => {
  const [shop, named] = [await origin({ tls: await testCertificates() }), await origin()];
  const capture = await startCapture(['--insecure']);
  await curl(['--proxy', capture.proxyUrl, '--insecure', '-H', `Host: ${named.authority}`, shop.url]);
  await capture.stop();
  await roundtrip(['replay', capture.file, '1', '--insecure']);
  expect([shop.requests[1]?.wire, named.connections]).toEqual([shop.requests[0].wire, []]);
});

test("curl's HTTP/2 request is replayed to nginx as HTTP/2", async () => {
  const nginx = await startNginx({ server: 'location /which { return 200 "$server_protocol $http_x_mark $host"; }' });
  const capture = await startCapture(['--upstream-ca', nginx.caFile]);
  const fetched = await curl([
    '--http2',
    '--proxy',
    capture.proxyUrl,
    '--cacert',
    await capture.caFile(),
    `${nginx.tlsUrl}/which`,
  ]);
  expect(fetched.stdout).toMatch(/^HTTP\/2.0/);
  await capture.stop();
  const { stdout } = await roundtrip([
    'replay',
    capture.file,
    '1',
    '--upstream-ca',
    nginx.caFile,
    '-H',
    'X-Mark: 7',
    '-H',
    'Host: shop.test',
  ]);
  expect(stdout).toMatch(/^HTTP\/2 200.*HTTP\/2.0 7 shop.test$/s);
});

test('an endless response is printed as it comes, and SIGINT records it as cancelled', async () => {
  const shop = await origin({ answer: () => 'HTTP/1.1 200 OK\r\n\r\ndata: one\n\n' });
  const file = await order(shop.url);
  const replay = spawnRoundtrip(['replay', file, '1']);
  await replay.waitFor(/data: one/);
  expect((await replay.stop('SIGINT')).status).toBe(1);
  expect(JSON.stringify((await listExchanges(file))[1].error)).toContain('cancelled');
});

test.each([
  [['9'], 1, 'there is no exchange 9'],
  [['x'], 2, 'An id is a whole number'],
  [['1', '-H', 'no colon'], 2, 'Name: value'],
  [['1', '-H', 'A: b\r\nEvil: 1'], 2, 'on one line'],
  [['1', '-X', 'GET /'], 2, 'A method is one word'],
  [['1', '--url', 'ftp://127.0.0.1/'], 2, 'not an http or https URL'],
])('%j sends nothing and exits with %i', async (args, status, cause) => {
  const shop = await origin();
  const file = await order(shop.url);
  expect(await roundtrip(['replay', file, ...args])).toMatchObject({ status, stderr: expect.stringContaining(cause) });
  expect([shop.connections.length, (await listExchanges(file)).length]).toEqual([0, 1]);
});

test('a file that is missing is not made, and one that is no capture is left untouched', async () => {
  const [missing, other] = [tempFile('missing.rtcap'), tempFile('notes.txt', 'notes')];
  for (const file of [missing, other]) expect((await roundtrip(['replay', file, '1'])).status).toBe(1);
  expect([existsSync(missing), readFileSync(other, 'utf8')]).toEqual([false, 'notes']);
});
