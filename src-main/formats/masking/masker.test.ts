import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { tempFile } from '../../../e2e/support/cleanup.ts';
import { withReader } from '../../capture/capture-reader.ts';
import { tempCapture } from '../../capture/testing/temp-capture.ts';
import { exportFile } from '../export-file.ts';
import { exported } from '../testing/har-entries.ts';
import { Masker } from './masker.ts';

const JWT = 'eyJhbGciOiJub25lIn0.eyJzdWIiOiJhZGEifQ.c2ln';

/** In these, what stands between « and » is the secret. */
const shown = (text: string) => text.replace(/[«»]/g, '');
const hidden = (text: string) => text.replace(/«.*?»/gs, 'MASKED');

it.each([
  ['Authorization', 'Bearer «abc»'],
  ['proxy-authorization', 'Basic «YTpi»'],
  ['Authorization', '«no scheme»'],
  ['X-Api-Key', '«k»'],
  ['X-CSRFToken', '«t»'],
  ['X-Amz-Security-Token', '«t»'],
  ['Cookie', 'a=«1»; b=«x=y»; «bare»'],
  ['Set-Cookie', 'a=«1,2»; Expires=Wed, 21 Oct 2026 07:28:00 GMT; Path=/, b=«2»; Secure'],
  ['Location', 'https://«ada:pw»@shop.test/cb?code=«abcdef»&lang=en#access_token=«t»&token_type=bearer'],
  [':path', '/a?next=/b?api_key=«k»&page=2'],
  ['X-Other', `«${JWT}»`],
  ['Access-Control-Allow-Credentials', 'true'],
  ['WWW-Authenticate', 'Bearer realm="shop"'],
  ['Sec-WebSocket-Key', 'dGhlIHNhbXBsZQ=='],
])('masks the field %s: %s', (name, value) => {
  expect(new Masker().fieldValue([name, shown(value)])).toBe(hidden(value));
});

it.each([
  'user=ada&password=«p%40ss»&user%5Bpin%5D=«1234»&code=US',
  '{"user": {"password": "«a\\"b»", "refreshToken":"«t»", "author": "Ada", "token_type": "bearer", "max_tokens": 1000}}',
  '{"apiKeys":["«a»", "«b»"],"client_secret":"«cut of»',
  '{"variables":"{\\"password\\":\\"«p»\\"}"}',
  `window.config = { apiKey: '«k»', credentials: "include" }; go("«${JWT}»")`,
  'CONNECT\nlogin:ada\npasscode:«p»\n\nfailed for token=«t» again',
  '<wsse:Password Type="text">«p»</wsse:Password><name>Ada</name>',
  '<input type="hidden" value="«t»" name="authenticity_token"><meta name="csrf-token" content="«t»">',
  '--b\r\nContent-Disposition: form-data; name="password"\r\n\r\n«p»\r\n--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--b--',
])('masks the text %j', (text) => {
  expect(new Masker().text(shown(text))).toBe(hidden(text));
});

it('keeps JSON valid where the secret is a number', () => {
  expect(new Masker().text('{"pin": 123456, "n": 1234}')).toBe('{"pin": "MASKED", "n": 1234}');
});

const secrets = ['tok3n/in+path', 'sessi0n-c00kie', 'hunter2-pass', 'trailer-s3cret', 'ws-s3cret'];
const traffic = [
  { url: 'http://shop.test/reset/tok3n%2Fin%2Bpath', body: Buffer.from('\0\x01sessi0n-c00kie\0') },
  {
    method: 'POST',
    fields: [
      ['Cookie', 'sid=sessi0n-c00kie; site=shop.test'],
      ['Content-Length', '27'],
    ],
    requestBody: 'user=ada&passwd=hunter2-pass',
    responseFields: [['Content-Encoding', 'gzip']],
    body: gzipSync('{"token":"tok3n/in+path","echo":"hunter2-pass"}'),
    trailers: [['X-Auth-Token', 'trailer-s3cret']],
  },
  { status: 101, messages: ['{"auth":"ws-s3cret"}'] },
  { responseFields: [['Content-Encoding', 'unheard-of']], body: 'hunter2-pass' },
];

it('leaves no secret anywhere in an export, also where nothing names it, and says what it masked', async () => {
  const capture = await tempCapture(traffic);
  const { text, mask } = await exported(capture, 'har', true);
  const [first, second] = JSON.parse(text).log.entries;
  for (const secret of secrets) expect(text + JSON.stringify(mask)).not.toContain(secret);
  expect(first.request.url).toBe('http://shop.test/reset/MASKED');
  expect(atob(first.response.content.text)).toBe('\0\x01MASKED________\0');
  expect(second.request.postData.text).toBe('user=ada&passwd=MASKED');
  expect(second.request.headers.at(-1)).toEqual({ name: 'Content-Length', value: '22' });
  expect(second.response.content.text).toBe('{"token":"MASKED","echo":"MASKED"}');
  expect(Object.fromEntries(mask.masked.map(({ what, count }) => [what, count]))).toEqual({
    ...{ 'cookie sid': 1, 'cookie site': 1, 'parameter passwd': 1, 'key token': 1, 'key auth': 1 },
    ...{ 'field x-auth-token': 1, 'the same values in other places': 3 },
  });
  expect(mask.cautions).toEqual([expect.stringMatching(/^1 binary body/), expect.stringMatching(/^1 body left out/)]);
  expect((await exported(capture, 'curl', true)).text).not.toMatch(/tok3n|sessi0n|hunter2/);
});

it('leaves no secret in the bytes of a masked capture', async () => {
  const path = tempFile('masked.rtcap');
  const selection = { filter: '', sessionId: null };
  await exportFile({ capturePath: await tempCapture(traffic), path, format: 'capture', selection, mask: true }, {});
  for (const secret of secrets) expect(readFileSync(path, 'latin1')).not.toContain(secret);
  expect(withReader(path, (reader) => reader.readBody(2, 'request').toString())).toBe('user=ada&passwd=MASKED');
});
