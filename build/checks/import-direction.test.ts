import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { runProgram } from '../../e2e/support/programs.ts';
import { importFaults } from './import-direction.js';

function checkoutWith(path, text) {
  const checkout = tempDir();
  mkdirSync(dirname(join(checkout, path)), { recursive: true });
  writeFileSync(join(checkout, path), text);
  return checkout;
}

test.each([
  ['src-main/wire/a.ts', "import { b } from '../http/b.ts';", 'wire may not import http'],
  ['src-main/wire/a.ts', "import net from 'node:net';", 'no sockets'],
  ['src-main/http/raw/a.ts', "import type { B } from '../../capture/b.ts';", 'http may not import capture'],
  ['src-main/http/a.ts', "import '@photostructure/sqlite';", 'nothing of capturing'],
  ['src-main/proxy/a.ts', "export * from '../inspector/b.ts';", 'proxy may not import inspector'],
  ['src-main/rules/a.ts', "export { b } from '../cli/b.ts';", 'rules may not import cli'],
  ['src-main/cli/a.ts', "await import('../desktop/b.ts');", 'cli may not import desktop'],
  ['src-main/cli/a.ts', "type A = import('electron').App;", 'only desktop imports electron'],
  ['src-main/proxy/a.ts', "import '../../src-renderer/b.ts';", 'proxy may not import src-renderer'],
  ['src-main/proxy/a.ts', "import '../http/testing/b.ts';", 'only tests import test code'],
  ['src-main/other/a.ts', '', 'other is in no layer'],
  ['src-shared/a.ts', "import '../src-main/wire/b.ts';", 'src-shared imports nothing'],
  ['src-shared/a.ts', "import 'fs';", 'runs without Node'],
  ['src-renderer/a.tsx', "import '../src-main/wire/b.ts'; <p />;", 'imports only src-shared'],
])('%s may not hold %s', (path, text, fault) => {
  expect(importFaults(checkoutWith(path, text))).toEqual([expect.stringContaining(fault)]);
});

test.each([
  ['src-main/http/a.ts', "import '../wire/b.ts'; import '../../src-shared/c.ts'; import 'node:net';"],
  ['src-main/proxy/a.ts', "import '../certs/b.ts'; import path from './c-thread.ts?modulePath';"],
  ['src-main/desktop/a.ts', "import 'electron'; import '../inspector/b.ts';"],
  ['src-main/wire/a.test.ts', "import '../http/b.ts';"],
  ['src-shared/a.ts', "import 'zod'; const text = \"import 'fs'\";"],
])('%s may hold %s', (path, text) => {
  expect(importFaults(checkoutWith(path, text))).toEqual([]);
});

test('the command fails on a planted import, and names it', async () => {
  const checkout = checkoutWith('src-main/wire/a.ts', "import '../http/b.ts';");
  const { status, stderr } = await runProgram('node', [join(import.meta.dirname, '../check-imports.js'), checkout]);
  expect(stderr).toBe('src-main/wire/a.ts imports ../http/b.ts: wire may not import http\n');
  expect(status).toBe(1);
});
