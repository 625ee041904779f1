import { readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { gate, openSocket, startServer } from '../testing/library-peers.ts';

checkForLeaks();

const MULTIPART = 'multipart/form-data; boundary=B';
const URL_ENCODED = 'application/x-www-form-urlencoded';
const MIB = 1024 * 1024;
const posted = (type, body, query = '') =>
  http.newRequest('POST', `http://a.test/${query}`, { header: { 'Content-Type': type }, body });
const partHead = (disposition) => `--B\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
const part = (disposition, data) => `${partHead(disposition)}${data}\r\n`;
const spilled = () => readdirSync(tmpdir()).filter((name) => name.startsWith('roundtrip-multipart-'));

test('formValue prefers the body to the query, and postFormValue ignores the query', async () => {
  const request = posted(URL_ENCODED, 'a=body&bad=%zz', '?a=query&b=2');
  expect(await Promise.all([request.formValue('a'), request.formValue('b'), request.postFormValue('b')])).toEqual([
    'body',
    '2',
    undefined,
  ]);
  await expect(request.parseForm()).rejects.toThrow('broken escape');
  await expect(request.formFile('a')).rejects.toBe(http.ErrNotMultipart);
});

test('a URL-encoded form is capped at 10 MB, unless maxBytesReader sets another limit', async () => {
  const over = `a=${'x'.repeat(10 * MIB - 1)}`;
  await posted(URL_ENCODED, over.slice(0, -1)).parseForm();
  await expect(posted(URL_ENCODED, over).parseForm()).rejects.toThrow(http.MaxBytesError);
  const allowed = posted(URL_ENCODED, http.maxBytesReader(undefined, over, 11 * MIB));
  expect((await allowed.formValue('a')).length).toBe(10 * MIB - 1);
});

test('parts come out whole however the input is split', async () => {
  const content = fc
    .array(fc.constantFrom('a', '\r', '\n', '-', '--', '\r\n--Bx', '\r\n--B-x', ' '))
    .map((bits) => bits.join(''));
  await fc.assert(
    fc.asyncProperty(fc.array(content, { maxLength: 4 }), fc.integer({ min: 1, max: 20 }), async (contents, size) => {
      const text = `${contents.map((data) => part('name=a', data)).join('')}--B--`;
      const found = [];
      const reader = new http.MultipartReader(Readable.from(text.match(new RegExp(`.{1,${size}}`, 'gs'))), 'B');
      for await (const { body } of reader) found.push(await body.text());
      expect(found).toEqual(contents);
    }),
  );
});

test('multipartReader gives a part before the request has ended, and skips what is not read', async () => {
  const body = new PassThrough();
  const request = posted(MULTIPART, body);
  const reader = request.multipartReader();
  body.write(`${partHead(String.raw`name="é"; filename="C:\dir\a \"b\".txt"`)}the beginning of it`);
  const first = await reader.nextPart();
  expect([first.formName, first.fileName, String(await first.body.read())]).toEqual([
    'é',
    'a "b".txt',
    expect.stringMatching(/^the beg/),
  ]);
  body.end(`\r\n${part('name=b', '2')}--B--`);
  const second = await reader.nextPart();
  expect([await first.body.text(), await second.body.text(), await reader.nextPart()]).toEqual(['', '2', undefined]);
  await expect(request.parseMultipartForm()).rejects.toThrow('multipartReader');
});

test.each([
  [32 * MIB, 0],
  [32 * MIB + 1, 1],
])('a file of %i bytes makes %i temporary folders', async (size, folders) => {
  const request = posted(
    MULTIPART,
    Readable.from([partHead('name=f; filename=a'), Buffer.alloc(size, 1), '\r\n--B--']),
  );
  const file = await request.formFile('f');
  expect(spilled()).toHaveLength(folders);
  expect([file.size, (await file.open().bytes()).equals(Buffer.alloc(size, 1))]).toEqual([size, true]);
  await request.multipartForm.removeAll();
});

test.each([
  ['too many parts', part('name=a', '').repeat(1001), 'more than 1000 parts'],
  ['too large a value', part('name=a', 'x'.repeat(11 * MIB)), 'is over'],
  ['too large a part head', part(`name=${'a'.repeat(70_000)}`, ''), 'head is over'],
])('a form with %s is refused', async (_what, parts, message) => {
  const request = posted(MULTIPART, `${part('name=f; filename=a', 'spilled')}${parts}--B--`);
  await expect(request.parseMultipartForm(1)).rejects.toThrow(message);
});

test.each(['returns', 'throws'])(
  "the server removes a form's files when its handler %s, also behind middleware",
  async (ending) => {
    const during = gate();
    const { url } = await startServer(
      http.stripPrefix('/a', async (_w, r) => {
        await r.parseMultipartForm(1);
        during.resolve(spilled());
        if (ending === 'throws') throw http.ErrAbortHandler;
      }),
    );
    await http.post(`${url}/a`, MULTIPART, `${part('name=f; filename=a', 'spilled')}--B--`).catch(() => {});
    expect(await during).toHaveLength(1);
    await expect.poll(spilled).toEqual([]);
  },
);

test('an upload that is broken off leaves no file', async () => {
  const { port } = await startServer((_w, r) => r.parseMultipartForm(1));
  const head = `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${MULTIPART}\r\nContent-Length: 9999\r\n\r\n`;
  const peer = openSocket(port, head + partHead('name=f; filename=a') + 'x'.repeat(100));
  await expect.poll(spilled).toHaveLength(1);
  peer.socket.destroy();
  await expect.poll(spilled).toEqual([]);
});
