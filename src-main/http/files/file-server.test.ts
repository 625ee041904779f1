import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../../../e2e/support/cleanup.ts';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { gate, newClient, openSocket, startServer } from '../testing/library-peers.ts';

checkForLeaks();

const outside = tempDir();
const root = join(outside, 'www');
mkdirSync(join(outside, 'www-private'));
mkdirSync(join(root, 'sub'), { recursive: true });
writeFileSync(join(outside, 'www-private', 'secret'), 'the secret');
writeFileSync(join(root, 'sub', 'a.txt'), 'public');
symlinkSync(join(outside, 'www-private'), join(root, 'out'), 'junction');
symlinkSync(join(root, 'sub'), join(root, 'in'), 'junction');

async function fetched(handler, target) {
  const { port } = await startServer(handler);
  return openSocket(port, `GET ${target} HTTP/1.0\r\n\r\n`).closed;
}

test.each([
  '/../www-private/secret',
  '/%2e%2e/www-private/secret',
  '/sub/..%2f..%2fwww-private/secret',
  '/..%5cwww-private%5csecret',
  '/sub/a.txt%00',
  '/out/secret',
  '/out/',
  `/${'a'.repeat(5000)}`,
])('%s finds nothing outside the root', async (target) => {
  expect(await fetched(http.fileServer(root), target)).toMatch(/^HTTP\/1.0 404/);
});

test('a link is followed inside the root, and out of it only when that is allowed', async () => {
  expect(await fetched(http.fileServer(root), '/in/a.txt')).toMatch(/public$/);
  expect(await fetched(http.fileServer(new http.Dir(root, { allowLinksOutside: true })), '/out/secret')).toMatch(
    /the secret$/,
  );
});

test('serveFile refuses a request whose path climbs', async () => {
  const careless = (w, r) => http.serveFile(w, r, join(root, r.url.path));
  expect(await fetched(careless, '/../www-private/secret')).toMatch(/^HTTP\/1.0 400/);
  expect(await fetched(careless, '/sub/')).toContain('<a href="a.txt">');
});

test('a listing cannot be made to run a name or to link to another site', async () => {
  const entries = ['<script>', 'javascript:x'].map((name) => ({ name, isDirectory: false }));
  const folder = { isDirectory: true, readDir: async () => entries, close: async () => {} };
  const listing = await fetched(http.fileServer({ open: async () => folder }), '/');
  expect(listing).toContain('<a href="%3Cscript%3E">&lt;script&gt;</a>\n<a href="./javascript:x">');
});

test.each([
  ['EACCES', 403],
  ['EIO', 500],
])('%s gives %i, without the cause', async (code, status) => {
  const open = () => Promise.reject(Object.assign(new Error('/private/path'), { code }));
  expect(await fetched(http.fileServer({ open }), '/a')).toMatch(new RegExp(`^HTTP/1.0 ${status}(?!.*private)`, 's'));
});

test('a file is closed, and nothing logged, when its client leaves part-way', async () => {
  const closed = gate();
  function* read() {
    for (;;) yield Buffer.alloc(65_536);
  }
  const open = async () => ({ isDirectory: false, size: 2 ** 40, read, close: async () => closed.resolve() });
  const { url, logs, server } = await startServer(http.fileServer({ open }));
  (await http.get(`${url}/a.zip`)).body.close();
  await closed;
  await server.shutdown();
  expect(logs).toEqual([]);
});

test('a file transport answers for its scheme', async () => {
  const transport = new http.Transport();
  transport.registerProtocol('file', http.newFileTransport(root));
  const client = await newClient({}, { transport });
  expect(await (await client.get('file:///sub/a.txt')).body.text()).toBe('public');
  expect(await (await client.get('file:///sub')).body.text()).toContain('href="a.txt"');
  expect((await client.get('file:///out/secret')).status).toBe(404);
});
