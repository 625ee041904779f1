import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../../build/checkout.js';
import * as http from '../../../src-main/http/index.ts';
import { runProgram, succeeded } from '../../support/programs.ts';
import { otherGo } from './go-version.ts';

const page = readFileSync(join(root, 'docs/library.md'), 'utf8');
const examples = Array.from(page.matchAll(/^#+ (.*)\n(?:(?!^#)[\s\S])*?^```js\n([\s\S]*?)^```/gm), (match) =>
  match.slice(1),
);
const runBuilt = (code) => runProgram('node', ['--input-type=module'], { cwd: root, input: code });
const unmentioned = (names) => names.filter((name) => !new RegExp(`\`[^\`\n]*\\b${name}\\b`).test(page));

test('every example of the page is found', () => {
  expect(examples).toHaveLength(page.split('```js').length - 1);
});

test.each(examples)('the example "%s" gives the values in its comments, and ends by itself', async (_title, code) => {
  const checked = code.replace(/^( *)(.+); +\/\/ (.+)$/gm, '$1deepStrictEqual($2, $3);');
  expect(checked).not.toBe(code);
  const result = await runBuilt(`import { deepStrictEqual } from 'node:assert';\n${checked}`);
  expect([result.status, result.stderr]).toEqual([0, '']);
});

test('the page names each of our exports', () => {
  expect(unmentioned(Object.keys(http))).toEqual([]);
});

test.skipIf(otherGo)("the page names each of Go's functions and types", async () => {
  const { stdout } = await succeeded(runProgram('go', ['doc', '-short', 'net/http']));
  const goNames = Array.from(stdout.matchAll(/^ *(?:func|type|var) (\w+)/gm), (match) => match[1]);
  expect(goNames.length).toBeGreaterThan(60);
  expect(unmentioned(goNames)).toEqual([]);
});

test('an idle connection does not keep a process alive', async () => {
  const server = new http.Server({ handler: (w) => w.write('hello') });
  const { port } = await server.listen('127.0.0.1:0');
  const result = await runBuilt(`import { Client, Transport } from 'roundtrip/http';
    const client = new Client({ transport: new Transport({ idleConnTimeoutMs: 600000 }), timeoutMs: 600000 });
    for (const _ of [1, 2]) console.log(await (await client.get('http://127.0.0.1:${port}')).body.text());`);
  await server.close();
  expect(result).toMatchObject({ status: 0, stdout: 'hello\nhello\n' });
});
