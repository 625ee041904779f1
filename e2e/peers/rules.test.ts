import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { testCertificates } from '../../src-main/http/testing/test-certificates.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { freePort } from '../support/free-port.ts';
import { curl, runProgram } from '../support/programs.ts';
import { listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';

const FIDELITY = join(import.meta.dirname, '../../../shared/fidelity/run.mjs');
const ruleFile = (rules) => JSON.stringify({ version: 1, rules });

/** Answers with what it was sent, compressed if that was asked for, and with a trailer. */
async function echo(request, response) {
  const { url, headers } = request;
  const body = Buffer.concat(await request.toArray()).toString();
  const text = url.endsWith('/large')
    ? 'x'.repeat(20_000)
    : JSON.stringify({ url, headers, body, trailers: request.trailers, word: 'old' });
  const gzip = headers['accept-encoding'] ? { 'content-encoding': 'gzip' } : {};
  response.writeHead(200, { etag: '"1"', 'x-origin': 'yes', ...gzip });
  response.addTrailers({ 'x-sum': '1' });
  response.end(headers['accept-encoding'] ? gzipSync(text) : text);
}

const SCRIPT = `
import { newRequest, Response, type RoundTripper } from 'roundtrip/http';
let calls: number = 0;
export default (next: RoundTripper): RoundTripper => ({
  async roundTrip(request) {
    if (request.url.path.endsWith('/throw')) throw new Error('oops');
    if (request.url.path.endsWith('/own')) return next.roundTrip(newRequest('GET', String(request.url) + '-made'));
    request.header.set('X-Calls', String(++calls));
    const response = await next.roundTrip(request);
    return new Response({ status: 202, body: 'wrapped ' + (await response.body.text()) });
  },
});`;

const rig = {};

beforeAll(async () => {
  const certificates = await testCertificates();
  const servers = [createServer(echo), createSecureServer({ ...certificates, allowHTTP1: true }, echo)];
  const [plain, secure] = await Promise.all(
    servers.map(
      (server) => new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server.address().port))),
    ),
  );
  const home = tempDir();
  mkdirSync(join(home, 'site/docs'), { recursive: true });
  writeFileSync(join(home, 'site/docs/index.html'), '<p>docs');
  writeFileSync(join(home, 'secret.json'), '{"secret":1}');
  symlinkSync(join(home, 'secret.json'), join(home, 'site/link'));
  writeFileSync(join(home, 'script.ts'), SCRIPT);
  const actions = {
    respond: { type: 'respond', status: 418, headers: { 'X-Tea': 'green' }, body: 'no', trailers: { 'X-End': '1' } },
    file: { type: 'file', path: 'secret.json' },
    folder: { type: 'folder', path: 'site', stripPrefix: '/folder' },
    block: { type: 'block' },
    'send-to': { type: 'send-to', url: `http://127.0.0.1:${plain}/other` },
    'set-header': { type: 'set-header', side: 'request', name: 'User-Agent', value: 'mine' },
    'remove-header': { type: 'remove-header', name: 'X-Origin' },
    'set-trailer': { type: 'set-trailer', name: 'x-new', value: '2' },
    'ask-trailer': { type: 'set-trailer', side: 'request', name: 'x-new', value: '2' },
    'remove-trailer': { type: 'remove-trailer', name: 'X-Sum' },
    replace: { type: 'replace', find: 'old', with: 'newer' },
    'ask-replace': { type: 'replace', side: 'request', find: 'a', with: 'bb' },
    'set-status': { type: 'set-status', status: 503 },
    empty: { type: 'set-status', status: 204 },
    'no-cache': { type: 'no-cache' },
    cors: { type: 'cors' },
    delay: { type: 'delay', ms: 400 },
    throttle: { type: 'throttle', preset: '2g' },
    reset: { type: 'reset' },
    hang: { type: 'hang' },
    'cut-off': { type: 'cut-off', afterBytes: 7 },
    script: { type: 'script', path: 'script.ts' },
  };
  const rules = Object.entries(actions).map(([name, action]) => ({ name, match: `path:/${name}`, action }));
  writeFileSync(join(home, 'rules.json'), ruleFile(rules));
  const flags = ['--rules', join(home, 'rules.json'), '--script', join(home, 'script.ts'), '--quiet'];
  const capture = await startCapture([...flags, '--upstream-ca', tempFile('ca.pem', certificates.ca)]);
  Object.assign(rig, { servers, plain, secure, home, capture, down: await freePort(), ca: await capture.caFile() });
});

afterAll(() => {
  for (const server of rig.servers) server.close();
});

describe.each([
  ['HTTP/1', 'http', '--http1.1', '1.1'],
  ['HTTPS', 'https', '--http1.1', '1.1'],
  ['HTTP/2', 'https', '--http2', '2'],
])('over %s, curl sees', (_, scheme, flag, version) => {
  /** `fields` has the heads and the trailers, in lower case. */
  async function send(path, args = [], port = scheme === 'http' ? rig.plain : rig.secure) {
    const dump = tempFile('fields');
    const proxy = ['-x', rig.capture.proxyUrl, '--cacert', rig.ca, flag, '--path-as-is'];
    const { status, stdout } = await curl([
      ...proxy,
      '-D',
      dump,
      '-w',
      '\n%{http_code} %{http_version} %{time_total}',
      ...args,
      `${scheme}://localhost:${port}${path}`,
    ]);
    const [, body, code, got, seconds] = /^(.*)\n(\d+) (\S+) (\S+)$/s.exec(stdout);
    if (status === 0) expect(got).toBe(version);
    const fields = readFileSync(dump, 'latin1').toLowerCase();
    return { exit: status, code: Number(code), body, fields, seconds: Number(seconds), json: () => JSON.parse(body) };
  }

  test('respond, also where the origin is down', async () => {
    for (const port of [undefined, rig.down]) {
      expect(await send('/respond', [], port)).toMatchObject({
        code: 418,
        body: 'no',
        fields: expect.stringMatching(/x-tea: green.*x-end: 1/s),
      });
    }
    expect(await send('/respond', ['-I'])).toMatchObject({ exit: 0, code: 418 });
  });

  test('a file, with its type and ranges', async () => {
    expect(await send('/file')).toMatchObject({
      body: '{"secret":1}',
      fields: expect.stringContaining('application/json'),
    });
    expect(await send('/file', ['-r', '2-7'])).toMatchObject({ code: 206, body: 'secret' });
  });

  test('a folder, which cannot be escaped', async () => {
    for (const path of ['/docs', '/docs/index.html?v=1']) expect((await send(`/folder${path}`)).body).toBe('<p>docs');
    for (const path of [
      '/../secret.json',
      '/%2e%2e/secret.json',
      '/..%2fsecret.json',
      '/..%5csecret.json',
      '/link',
      '/%00',
      '/',
    ]) {
      expect([path, (await send(`/folder${path}`)).code]).toEqual([path, 404]);
    }
  });

  test('a block', async () => {
    expect(await send('/block')).toMatchObject({
      code: 403,
      body: expect.stringContaining('block: the request is blocked'),
    });
  });

  test('another origin', async () => {
    expect((await send('/send-to?q', ['-d', 'sent'], rig.down)).json()).toMatchObject({
      url: '/other/send-to?q',
      body: 'sent',
      headers: { host: `127.0.0.1:${rig.plain}` },
    });
  });

  test('fields set and removed', async () => {
    expect((await send('/set-header')).json().headers['user-agent']).toBe('mine');
    expect((await send('/remove-header')).fields).toMatch(/^(?!.*x-origin).*etag/s);
  });

  test('trailers set and removed', async () => {
    expect((await send('/set-trailer')).fields).toMatch(/x-sum: 1\r\nx-new: 2\r\n$/);
    expect((await send('/ask-trailer', ['-d', 'a'])).json()).toMatchObject({ body: 'a', trailers: { 'x-new': '2' } });
    expect((await send('/remove-trailer')).fields).toMatch(/^(?!.*x-sum).*etag/s);
  });

  test('text replaced, through its compression', async () => {
    const { json, fields } = await send('/replace', ['--compressed']);
    expect([json().word, fields]).toEqual(['newer', expect.stringMatching(/content-encoding: gzip.*x-sum: 1/s)]);
    expect((await send('/ask-replace', ['-d', 'cat'])).json().body).toBe('cbbt');
  });

  test('another status', async () => {
    expect(await send('/set-status')).toMatchObject({ code: 503, body: expect.stringContaining('old') });
    expect(await send('/empty')).toMatchObject({ exit: 0, code: 204, body: '' });
  });

  test('no caching', async () => {
    const { json, fields } = await send('/no-cache', ['-H', 'If-None-Match: "1"']);
    expect([json().headers['if-none-match'], fields]).toEqual([
      undefined,
      expect.stringMatching(/^(?!.*etag).*no-store/s),
    ]);
  });

  test('CORS allowed', async () => {
    const page = ['-H', 'Origin: https://app.test'];
    const preflight = await send('/cors', [...page, '-X', 'OPTIONS', '-H', 'Access-Control-Request-Method: PUT']);
    expect(preflight).toMatchObject({ code: 204, fields: expect.stringContaining('allow-methods: put') });
    expect((await send('/cors', page)).fields).toMatch(/allow-origin: https:\/\/app.test.*expose-headers: .*x-origin/s);
  });

  test('latency and a slow link', async () => {
    expect((await send('/delay')).seconds).toBeGreaterThan(0.39);
    const { body, seconds } = await send('/throttle/large');
    expect(body).toHaveLength(20_000);
    expect(seconds).toBeGreaterThan(0.3 + (20_000 * 8) / 250_000 - 0.05);
  });

  test('a reset, a hang and a body that is cut off', async () => {
    expect((await send('/reset')).exit).toBe(version === '2' ? 92 : 56);
    expect((await send('/hang', ['--max-time', '1'])).exit).toBe(28);
    const cut = await send('/cut-off');
    expect(cut.exit).toBe(version === '2' ? 92 : 18);
    // curl drops what came in one read with a stream's reset.
    if (version !== '2') expect(cut.body).toBe('{"url":');
  });

  test('a script, whose throw fails only that exchange', async () => {
    expect(await send('/script/throw')).toMatchObject({ code: 502, body: expect.stringMatching(/oops \(.*script.ts/) });
    expect(await send('/script')).toMatchObject({
      code: 202,
      body: expect.stringMatching(/^wrapped .*"x-calls":"\d"/),
    });
    expect((await send('/script/own')).json().url).toBe('/script/own-made');
  });
});

test('a script is read again when it is saved, and one that does not compile says why', async () => {
  const get = async () => (await curl(['-x', rig.capture.proxyUrl, `http://127.0.0.1:${rig.plain}/script`])).stdout;
  writeFileSync(join(rig.home, 'script.ts'), 'export default (');
  expect(await get()).toMatch(/rule: .*script: .*Unexpected token/s);
  writeFileSync(join(rig.home, 'script.ts'), SCRIPT.replace('wrapped', 'saved'));
  expect(await get()).toMatch(/^saved .*"x-calls":"1"/);
});

test('the capture names the rule, and keeps the original', async () => {
  await rig.capture.stop();
  const [exchange] = await listExchanges(rig.capture.file, ['--filter', 'path:/set-status']);
  expect(exchange).toMatchObject({ status: 503, rules: ['set-status'] });
  expect((await roundtrip(['show', rig.capture.file, String(exchange.id)])).stdout).toMatch(/HTTP\/1.1 200 OK/);
});

test('a capture answers in place of its origins, offline', async () => {
  let count = 0;
  const server = createServer(async (request, response) => response.end(`${++count} ${await request.toArray()}`));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  const sendAll = async ({ proxyUrl }, calls) => {
    const bodies = [];
    for (const [path, ...args] of calls) bodies.push((await curl(['-x', proxyUrl, ...args, url + path])).stdout);
    return bodies;
  };
  const live = await startCapture();
  await sendAll(live, [['/a?t=1'], ['/a?t=1'], ['/b', '-d', 'x'], ['/b', '-d', 'y']]);
  await live.stop();
  server.close();
  const rules = tempFile('rules.json', ruleFile([{ match: '', action: { type: 'mock', path: live.file } }]));
  const offline = await startCapture(['--rules', rules]);
  expect(await sendAll(offline, [['/a?t=1'], ['/a?t=1'], ['/a?t=1'], ['/a?t=9'], ['/b', '-d', 'y'], ['/c']])).toEqual([
    ...['1 ', '2 ', '2 ', '1 ', '4 y'],
    expect.stringContaining(`has no GET ${url}/c`),
  ]);
});

test('a rule file is followed, and a wrong one leaves the rules in force', async () => {
  const answering = (body) => ruleFile([{ match: 'path:/tea', action: { type: 'respond', body } }]);
  const rules = tempFile('rules.json', answering('green'));
  const capture = await startCapture(['--rules', rules]);
  const get = async () => (await curl(['-x', capture.proxyUrl, `http://127.0.0.1:${rig.down}/tea`])).stdout;
  writeFileSync(rules, answering(7));
  await capture.waitFor(/rule 1: action.body: must be a string, not 7; the rules in force stay/);
  expect(await get()).toBe('green');
  expect(await roundtrip(['capture', '--port', '0', '--rules', rules])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('action.body'),
  });
  writeFileSync(rules, answering('black'));
  await capture.waitFor(/the rules were read again/);
  expect(await get()).toBe('black');
});

test('a script that only a rule file names is not run', async () => {
  const mark = join(tempDir(), 'ran');
  const path = tempFile('script.mjs', `import fs from 'node:fs'; fs.writeFileSync(${JSON.stringify(mark)}, '');`);
  const capture = await startCapture([
    '--rules',
    tempFile('rules.json', ruleFile([{ match: '', action: { type: 'script', path } }])),
  ]);
  expect((await curl(['-x', capture.proxyUrl, `http://127.0.0.1:${rig.plain}/`])).stdout).toContain('"word":"old"');
  expect([capture.stderr, existsSync(mark)]).toEqual([expect.stringContaining(`only with --script ${path}`), false]);
});

test.skipIf(!existsSync(FIDELITY))(
  'the fidelity cases in ../shared all pass with rules that match nothing',
  async () => {
    const actions = [{ type: 'block' }, { type: 'replace', find: 'o', with: '0' }, { type: 'cors' }];
    const rules = actions.flatMap((action) => ['host:none.test', 'header:x-none'].map((match) => ({ match, action })));
    const capture = await startCapture([
      '--quiet',
      '--rules',
      tempFile('rules.json', ruleFile([...rules, { match: 'path:/none', action: actions[0] }])),
    ]);
    expect((await runProgram('node', [FIDELITY, String(capture.port)])).stdout).toMatch(/^fidelity (\d+)\/\1$/m);
  },
);

test('a chunked answer from a capture reaches an HTTP/1.0 client without its chunks', async () => {
  const server = createServer((_, response) => response.write('tea', () => response.end()));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${server.address().port}/`;
  const live = await startCapture();
  expect((await curl(['-x', live.proxyUrl, '--raw', url])).stdout).toBe('3\r\ntea\r\n0\r\n\r\n');
  await live.stop();
  server.close();
  const rules = tempFile('rules.json', ruleFile([{ match: '', action: { type: 'mock', path: live.file } }]));
  const offline = await startCapture(['--rules', rules]);
  expect((await curl(['-x', offline.proxyUrl, '--raw', '--http1.0', url])).stdout).toBe('tea');
});
