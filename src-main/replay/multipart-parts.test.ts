import { expect, test } from 'vitest';
import { readParts } from './multipart-parts.ts';
import { captured } from './testing/drafts.ts';

const BODY = [
  'preamble',
  '--b',
  'content-disposition:form-data;name=plain',
  '',
  'one\r\ntwo',
  '--b',
  'Content-Disposition: form-data; name="file"; filename="a.bin"',
  'Content-Type: image/png',
  'X-Kept:  1',
  '',
  '\0\xff\r\n-b',
  '--b',
  '',
  '',
  '--b--',
  'epilogue',
].join('\r\n');
const request = (body: string) =>
  `POST / HTTP/1.1\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: ${body.length}\r\n\r\n${body}`;

async function withPart(index: number, change: object) {
  const { draft, sent } = await captured(request(BODY));
  const body = draft.original.content;
  return sent({ body: { ...body, parts: body.parts.toSpliced(index, 1, { ...body.parts[index], ...change }) } });
}

test('binary parts stay out of the draft', async () => {
  const { draft } = await captured(request(BODY));
  expect(draft.original.content.parts).toMatchObject([
    { name: 'plain', filename: null, content: { kind: 'text', text: 'one\r\ntwo' } },
    { name: 'file', filename: 'a.bin', contentType: 'image/png', content: { kind: 'original' } },
    { name: '', content: { kind: 'text', text: '' } },
  ]);
});

test('an edit to one part leaves every other byte alone', async () => {
  expect(await withPart(0, {})).toBe(request(BODY));
  expect(await withPart(0, { content: { kind: 'text', text: '1' } })).toBe(request(BODY.replace('one\r\ntwo', '1')));
  expect(await withPart(1, { filename: 'b"\n.bin' })).toBe(request(BODY.replace('a.bin', 'b%22%0A.bin')));
  expect(await withPart(1, { contentType: null })).toBe(request(BODY.replace('Content-Type: image/png\r\n', '')));
});

test('a new part gets its fields', async () => {
  const part = { name: 'n', filename: 'f', contentType: 'a/b', content: { kind: 'text', text: 'v' } };
  expect(await withPart(3, part)).toContain(
    '\r\n--b\r\nContent-Disposition: form-data; name="n"; filename="f"\r\nContent-Type: a/b\r\n\r\nv\r\n--b--',
  );
});

test('text that holds the boundary is refused', async () => {
  await expect(withPart(0, { content: { kind: 'text', text: '--b' } })).rejects.toThrow('holds the boundary');
});

test('a body that is cut off anywhere before its end has no parts', () => {
  for (let end = 0; end < BODY.indexOf('--b--') + 5; end++) {
    expect(readParts(Buffer.from(BODY.slice(0, end), 'latin1'), 'b')).toBeUndefined();
  }
});
