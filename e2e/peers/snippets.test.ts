// Each snippet is run by the real tool against a local origin, which must get the captured request.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { root } from '../../build/checkout.js';
import { writeSnippets } from '../../src-main/formats/snippets/write-snippets.ts';
import { readSource } from '../../src-main/formats/testing/har-entries.ts';
import { startRecordingOrigin } from '../../src-main/formats/testing/recording-origin.ts';
import { RequestHead } from '../../src-main/wire/head.ts';
import { tempDir } from '../support/cleanup.ts';
import { powerShell, runPowerShell } from '../support/powershell.ts';
import { runProgram, succeeded } from '../support/programs.ts';

const origin = await startRecordingOrigin();
afterAll(origin.close);

const utf8 = (text: string) => Buffer.from(text).toString('latin1');
const AWKWARD = `@own.txt it's "$(touch made)" \`touch made\` !! $HOME \${a} %s \\n '\\'' & ; # */`;
const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)).toString('latin1');

function sample(method: string, target: string, fields: string[][] = [], body = '') {
  return { method, target, body, fields: body === '' ? fields : [...fields, ['Content-Length', String(body.length)]] };
}

const SAMPLES = {
  bare: sample('GET', '/'),
  browser: sample('GET', '/a%2Fb?q=%7E+1&flag', [
    ['sec-ch-ua', '"A";v="1"'],
    ['Accept-Encoding', 'gzip, br'],
    ['User-Agent', 'Mozilla/5.0 (X11)'],
    ['X-Empty', ''],
    ['Accept', 'text/html'],
    ['Cookie', 'a=1; b=2'],
  ]),
  json: sample('POST', '/orders', [['Content-Type', 'application/json']], utf8('{"tea":"Zoë\'s 茶 🍵"}')),
  awkward: sample('PUT', "/it's/$(x)!?a[]={b}", [['X-Awkward', AWKWARD]], `${AWKWARD}\nsecond line\n`),
  crlf: sample(
    'POST',
    '/form',
    [['Content-Type', 'multipart/form-data; boundary=b']],
    '--b\r\nA: 1\r\n\r\n\tv\r\n--b--\r\n',
  ),
  binary: sample(
    'PATCH',
    '/bytes',
    [
      ['X-Latin', 'Zo\xeb'],
      ['X-Utf8', utf8('茶')],
    ],
    EVERY_BYTE,
  ),
  packed: sample('DELETE', '/packed', [['Content-Encoding', 'gzip']], gzipSync('hi').toString('latin1')),
  large: sample('POST', '/large', [], 'x'.repeat(1_100_000)),
  head: sample('HEAD', '/head'),
  repeated: sample('GET', '/repeated', [
    ['X-A', '1'],
    ['X-B', '2'],
    ['X-A', '3'],
  ]),
  dots: sample('GET', '/a/../b/./c?'),
  star: sample('OPTIONS', '*'),
  bodyOnGet: sample('GET', '/search', [], '-q'),
  chunked: { ...sample('POST', '/chunked', [['Transfer-Encoding', 'chunked']]), body: 'in chunks' },
};

type Name = keyof typeof SAMPLES;
const NAMES = Object.keys(SAMPLES) as Name[];

async function snippetOf(name: Name, format: string) {
  const { line, fields, body } = wanted(name);
  const head = `${[line, ...fields.map((field) => field.join(': '))].join('\r\n')}\r\n\r\n`;
  const request = {
    head,
    trailers: [],
    complete: true,
    bodyForm: 'plain',
    size: body.length,
    pieces: () => [Buffer.from(body, 'latin1')],
  };
  const exchange = { id: 1, url: `http://${origin.authority}/`, slots: { request } };
  const written = { text: '', warnings: [] };
  for await (const text of writeSnippets([exchange], format, (warning) => written.warnings.push(warning)))
    written.text += text;
  return written;
}

function wanted(name: Name) {
  const { method, target, fields, body } = SAMPLES[name];
  return { line: `${method} ${target} HTTP/1.1`, fields: [['Host', origin.authority], ...fields], body, trailers: [] };
}

/** Runs a snippet in a folder of its own, and checks that it leaves nothing there. */
async function run(text: string, file: string, program: string, ...args: string[]) {
  const [folder, cwd] = [tempDir(), tempDir()];
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules', 'roundtrip'), 'junction');
  writeFileSync(join(folder, file), text);
  await succeeded(
    runProgram(program, [...args, join(folder, file)], { cwd, env: { CURL_HOME: cwd, GO111MODULE: 'off' } }),
  );
  expect(readdirSync(cwd)).toEqual([]);
  return origin.take();
}

/** For the clients that have an order and a letter case of their own. */
function unordered({ fields, ...rest }, ignored: string[] = []) {
  const kept = fields.map(([name, value]) => [name.toLowerCase(), value]).filter(([name]) => !ignored.includes(name));
  return { ...rest, fields: kept.toSorted(([a], [b]) => a.localeCompare(b)) };
}

const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import requests']).status === 0);

describe.each(NAMES)('%s', (name) => {
  it('is sent exactly by curl in sh, bash and zsh, and is read back the same', async () => {
    const { text, warnings } = await snippetOf(name, 'curl');
    expect(warnings).toEqual([]);
    for (const shell of ['sh', 'bash', 'zsh']) expect(await run(text, 'send.sh', shell)).toEqual([wanted(name)]);
    const { head, body } = (await readSource(text)).exchanges[0].slots.request;
    const { startLine, fields } = new RequestHead(head);
    expect({ line: startLine, fields, body: body.toString('latin1'), trailers: [] }).toEqual(wanted(name));
  });

  // Legacy is how Windows PowerShell, and PowerShell before 7.3, pass arguments to a program.
  it.skipIf(!powerShell).for(['Standard', 'Legacy'])('is sent exactly by curl in PowerShell, %s', async (passing) => {
    const { text, warnings } = await snippetOf(name, 'powershell');
    expect([text, warnings]).toEqual([expect.stringMatching(/^[\n -~]*$/), []]);
    const [cwd, temporary] = [tempDir(), tempDir()];
    const env = { CURL_HOME: cwd, TMPDIR: temporary };
    await succeeded(runPowerShell(`$PSNativeCommandArgumentPassing = '${passing}'\n${text}`, { cwd, env }));
    expect(origin.take()).toEqual([wanted(name)]);
    expect([...readdirSync(cwd), ...readdirSync(temporary)]).toEqual([]);
  });

  it('is sent by fetch, or the difference is named', async () => {
    const { text, warnings } = await snippetOf(name, 'fetch');
    const [sent] = await run(text, 'send.mjs', 'node');
    const difference = { repeated: 'joins', dots: 'rewrites', star: 'rewrites', bodyOnGet: 'cannot send a body' }[name];
    if (difference) return expect(warnings).toEqual([expect.stringContaining(difference)]);
    const framing = ['content-length', 'transfer-encoding'];
    const own = ['connection', 'accept', 'accept-language', 'sec-fetch-mode', 'user-agent', 'accept-encoding'];
    const given = SAMPLES[name].fields.map(([field]) => field.toLowerCase());
    expect(unordered(sent, [...framing, ...own.filter((field) => !given.includes(field))])).toEqual(
      unordered(wanted(name), framing),
    );
    expect(warnings).toEqual([]);
  });

  it('is sent exactly by Python requests, or the difference is named', async () => {
    const { text, warnings } = await snippetOf(name, 'python');
    const sent = await run(text, 'send.py', python);
    const difference = { repeated: 'joins', awkward: 'rewrites', star: 'rewrites', dots: 'drops the ?' }[name];
    if (difference)
      expect([sent[0].body, warnings]).toEqual([wanted(name).body, [expect.stringContaining(difference)]]);
    else expect([sent, warnings]).toEqual([[wanted(name)], []]);
  });

  it('is sent by Go', async () => {
    const { text } = await snippetOf(name, 'go');
    expect((await run(text, 'send.go', 'go', 'run')).map((sent) => unordered(sent))).toEqual([unordered(wanted(name))]);
  });

  it('is sent by roundtrip/http', async () => {
    const { text } = await snippetOf(name, 'roundtrip');
    expect((await run(text, 'send.mjs', 'node')).map((sent) => unordered(sent))).toEqual([unordered(wanted(name))]);
  });
});

it('writes raw HTTP', async () => {
  const head = `POST /chunked HTTP/1.1\r\nHost: ${origin.authority}\r\nTransfer-Encoding: chunked\r\n\r\n`;
  expect((await snippetOf('chunked', 'raw')).text).toBe(`${head}9\r\nin chunks\r\n0\r\n\r\n`);
  expect((await snippetOf('binary', 'raw')).warnings).toContain('exchange 1: its body is not text, and is left out');
});
