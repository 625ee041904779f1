import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { newDraft, withDraftField, withUrl } from '../../src-shared/draft.ts';
import { editedRequest, editedResponse } from './edited-message.ts';
import { captured, capturedResponse, changing, ODD_REQUEST, wireOf } from './testing/drafts.ts';

const POST = 'POST /a HTTP/1.1\r\nHost: shop.test\r\ncontent-LENGTH:003\r\nX-Last: 1\r\n\r\nabc';
const H2 =
  'POST /a?q HTTP/2\r\n:method: POST\r\n:path: /a?q\r\n:scheme: http\r\n:authority: shop.test\r\ncookie: a=1\r\nx: y\r\ncookie: b=2\r\n\r\nabc';
const text = (content: string) => ({ body: { kind: 'text', text: content } }) as const;
const bodyOf = (wire: string) => Buffer.from(wire.slice(wire.indexOf('\r\n\r\n') + 4), 'latin1');
const post = (fields: string, body: Buffer) =>
  `POST / HTTP/1.1\r\n${fields}\r\nContent-Length: ${body.length}\r\n\r\n${body.toString('latin1')}`;
const fresh = async (request) => wireOf(await editedRequest(newDraft(request).request, () => []));

describe('an unedited request is the same bytes', () => {
  test.each([
    ODD_REQUEST,
    POST,
    H2,
    '\r\nGET /\xff\xfe#f HTTP/1.0\nA:b\n\n',
    'GET / HTTP/1.1\r\nHost: elsewhere.test\r\n\r\n',
    'GET / HTTP/1.2\r\nno colon\r\nA : b\r\n\r\n',
    'POST / HTTP/1.1\r\nContent-Length: 3\r\nContent-Length: 3\r\n\r\n\0\xff\x80',
    'POST / HTTP/1.1\r\nContent-Length: 10\r\n\r\ncut',
    'POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nab',
  ])('%j', async (wire) => {
    for (const step of [1, 7, 65536]) expect(await (await captured(wire, { step })).sent()).toBe(wire);
  });

  test('with an asterisk as its target', async () => {
    const wire = 'OPTIONS * HTTP/1.1\r\nHost: shop.test\r\n\r\n';
    expect(await (await captured(wire, { url: 'http://shop.test' })).sent()).toBe(wire);
  });

  test('whatever its fields hold, and an edit to one leaves the others alone', async () => {
    const byte = fc.integer({ min: 0x20, max: 0xff }).map((code) => String.fromCharCode(code));
    const line = fc
      .tuple(
        fc.constantFrom('a', 'A', 'X-b'),
        fc.constantFrom('', ' ', '\t '),
        fc.string({ unit: byte }),
        fc.constantFrom('\r\n', '\n'),
      )
      .map(([name, space, value, end]) => `${name}:${space}${value}${end}`);
    await fc.assert(
      fc.asyncProperty(fc.array(line, { minLength: 1 }), fc.nat(), async (lines, pick) => {
        const head = (all: string[]) => `GET / HTTP/1.1\r\n${all.join('')}\r\n`;
        const { draft, sent } = await captured(head(lines));
        expect(await sent()).toBe(head(lines));
        const at = pick % lines.length;
        const edited = lines[at].replace(/(:[ \t]*)[^\r\n]*/, '$1edited');
        expect(await sent(changing(draft, at, { value: 'edited' }))).toBe(head(lines.with(at, edited)));
        expect(await sent(changing(draft, at, { off: true }))).toBe(head(lines.toSpliced(at, 1)));
      }),
    );
  });
});

describe('fields', () => {
  test('a value in GBK is readable, and stays GBK when it is edited', async () => {
    const { draft, sent } = await captured(ODD_REQUEST);
    expect(draft.fields[3].value).toBe('中文');
    expect(await sent(changing(draft, 3, { value: '中文!' }))).toBe(ODD_REQUEST.replace('\xc4\r', '\xc4!\r'));
  });

  test('a new one is UTF-8, and a blank row is not sent', async () => {
    const { draft, sent } = await captured(POST);
    const fields = [...draft.fields, { name: '', value: '' }, { name: 'X-New', value: 'é' }];
    expect(await sent({ fields })).toBe(POST.replace('\r\n\r\n', '\r\nX-New: \xc3\xa9\r\n\r\n'));
  });

  test.each([
    [{ value: 'a\r\nEvil: 1' }, /line break/],
    [{ name: 'two words' }, /not a valid field name/],
  ])('%j is refused', async (change, cause) => {
    const { draft, sent } = await captured(POST);
    await expect(sent(changing(draft, 2, change))).rejects.toThrow(cause);
  });
});

describe('the URL', () => {
  test('Host follows another origin, and nothing else changes', async () => {
    const { draft, sent } = await captured(ODD_REQUEST);
    const url = draft.url.replace('shop.test', '[::1]:81');
    expect(await sent({ url })).toBe(ODD_REQUEST.replace('hOsT:shop.test', 'hOsT:[::1]:81'));
  });

  test('a Host that the user set stays, also where it is the old value', async () => {
    const { draft, edited } = await captured(POST);
    const { head, origin } = await edited({ url: 'http://127.0.0.1:81/a', ...changing(draft, 0, {}) });
    expect([head.get('host'), origin.port]).toEqual(['shop.test', 81]);
  });

  test('a Host that differed from the URL survives an edit of the path', async () => {
    const { edited } = await captured(POST, { url: 'http://127.0.0.1/a' });
    expect((await edited({ url: 'http://127.0.0.1/b' })).head.text).toContain(
      'POST /b HTTP/1.1\r\nHost: shop.test\r\n',
    );
  });

  test.each([
    ['localhost:3000', 'GET / HTTP/1.1\r\nHost: localhost:3000\r\n\r\n'],
    [' http://a.test?q=é b%zz#f ', 'GET /?q=%C3%A9%20b%zz HTTP/1.1\r\nHost: a.test\r\n\r\n'],
    ['http://bücher.test:81/../x', 'GET /../x HTTP/1.1\r\nHost: xn--bcher-kva.test:81\r\n\r\n'],
    ['http://u:p%40@a.test/', 'GET / HTTP/1.1\r\nHost: a.test\r\nAuthorization: Basic dTpwQA==\r\n\r\n'],
  ])('%j is sent as typed', async (url, wire) => expect(await fresh({ url })).toBe(wire));

  test.each([
    ['', /no URL/],
    ['ftp://a.test/', /not an http or https URL/],
    ['http://a.test:99999/', /not an http or https URL/],
    ['mailto:a@b.test', /not an http or https URL/],
    ['/path', /not an http or https URL/],
  ])('%j is refused', (url, cause) => expect(fresh({ url })).rejects.toThrow(cause));
});

describe('the body', () => {
  test('Content-Length follows it in place', async () => {
    const { sent } = await captured(POST);
    expect(await sent(text('é!!'))).toBe(POST.replace('003', '4').replace('abc', '\xc3\xa9!!'));
    expect(await sent({ body: { kind: 'none' } })).toBe(POST.replace('003', '0').replace('abc', ''));
  });

  test('a Content-Length that the user set stays', async () => {
    const { draft, sent } = await captured(POST);
    expect(await sent({ ...text('longer'), ...changing(draft, 1, {}) })).toBe(POST.replace('abc', 'longer'));
  });

  test('without its Content-Length it goes in chunks, and without its chunks it gets a length', async () => {
    const plain = await captured(POST);
    expect(await plain.sent(changing(plain.draft, 1, { off: true }))).toMatch(/chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n$/);
    const { draft, sent } = await captured(ODD_REQUEST);
    const fields = withDraftField(draft.fields, 'transfer-encoding', null);
    expect(await sent({ fields, trailers: [] })).toMatch(/X-Empty:\r\nContent-Length: 13\r\n\r\none0123456789$/);
  });

  test('a chunked one stays chunked, with its trailers', async () => {
    const { sent } = await captured(ODD_REQUEST);
    expect(await sent(text('new'))).toMatch(/Chunked\r\n\r\n3\r\nnew\r\n0\r\nx-sum: abc\r\nX-Other: d\r\n\r\n$/);
  });

  test('a compressed one is edited decoded and encoded again', async () => {
    const { draft, sent } = await captured(post('Content-Encoding: gzip, br', brotliCompressSync(gzipSync('{"a":1}'))));
    expect(draft.original.content).toMatchObject({ kind: 'text', text: '{"a":1}' });
    const wire = await sent(text('{"a":2}'));
    expect(gunzipSync(brotliDecompressSync(bodyOf(wire))).toString()).toBe('{"a":2}');
    expect(wire).toContain(`Content-Length: ${bodyOf(wire).length}\r\n`);
  });

  test.each([
    ['text/plain; charset=iso-8859-1', 'e9', 'e9e9'],
    ['text/plain', 'fffee900', 'fffee900e900'],
    ['text/plain', 'efbbbfc3a9', 'efbbbfc3a9c3a9'],
  ])('text of %s keeps its charset and its mark (%s)', async (type, before, after) => {
    const { draft, sent } = await captured(post(`Content-Type: ${type}`, Buffer.from(before, 'hex')));
    expect(draft.original.content.text).toBe('é');
    expect(bodyOf(await sent(text('éé'))).toString('hex')).toBe(after);
  });

  test('text is written in another charset once Content-Type names one', async () => {
    const { draft, sent } = await captured(post('Content-Type: text/plain; charset=latin1', Buffer.of(0xe9)));
    const fields = draft.fields.map((field) => ({ ...field, value: field.value.replace('latin1', 'utf-8') }));
    await expect(sent(text('é茶'))).rejects.toThrow('windows-1252 has no character "茶"');
    expect(bodyOf(await sent({ fields, ...text('é茶') })).toString()).toBe('é茶');
  });

  test.each([
    ['binary', post('A: b', Buffer.from([0, 1, 2, 255])), /not text/],
    [
      'nearly text',
      post('Content-Type: text/plain; charset=utf-8', Buffer.from(`${'a'.repeat(50)}\xff`, 'latin1')),
      /not text/,
    ],
    ['large', post('A: b', Buffer.alloc(3 << 20, 'a')), /over 2.0 MB/],
    ['expanding', post('Content-Encoding: gzip', gzipSync(Buffer.alloc(3 << 20, 'a'))), /over 2.0 MB/],
    ['mislabelled', post('Content-Encoding: gzip', Buffer.from('plain')), /gzip/],
  ])('a %s one stays out of the draft and survives another edit', async (_, wire, why) => {
    const { draft, sent } = await captured(wire);
    expect(draft.original.content).toEqual({ kind: 'opaque', why: expect.stringMatching(why) });
    expect((await sent({ method: 'PUT' })) === wire.replace('POST', 'PUT')).toBe(true);
  });

  test('one that was stored decoded is encoded again', async () => {
    const { sent } = await captured(post('Content-Encoding: gzip', Buffer.from('plain')), { bodyForm: 'decoded' });
    const wire = await sent();
    expect(gunzipSync(bodyOf(wire)).toString()).toBe('plain');
    expect(wire).toContain(`Content-Length: ${bodyOf(wire).length}\r\n`);
  });

  test('a file goes as it is, and a missing one is named', async () => {
    const folder = tempDir();
    const path = join(folder, 'body');
    const request = { method: 'PUT', url: 'a.test', body: { kind: 'file', path } };
    await expect(fresh(request)).rejects.toThrow(`cannot read ${path}: there is no such file`);
    await expect(fresh({ ...request, body: { kind: 'file', path: folder } })).rejects.toThrow('not a file');
    writeFileSync(path, Buffer.from([0, 255]));
    expect(await fresh(request)).toBe('PUT / HTTP/1.1\r\nHost: a.test\r\nContent-Length: 2\r\n\r\n\0\xff');
  });
});

describe('trailers', () => {
  test.each([1, 2, 5, 65536])('an edit leaves the chunks and the other trailers alone (pieces of %i)', async (step) => {
    const { draft, sent } = await captured(ODD_REQUEST, { step });
    const trailers = draft.trailers.with(1, { name: 'X-Other', value: 'e' });
    expect(await sent({ trailers })).toBe(ODD_REQUEST.replace('X-Other:d', 'X-Other:e'));
  });

  test('a new one makes the body chunked', async () => {
    const { draft, sent } = await captured(POST);
    const trailers = [{ name: 'X-Sum', value: '1' }];
    expect(await sent({ trailers })).toBe(
      'POST /a HTTP/1.1\r\nHost: shop.test\r\nTransfer-Encoding: chunked\r\nX-Last: 1\r\n\r\n3\r\nabc\r\n0\r\nX-Sum: 1\r\n\r\n',
    );
    await expect(sent({ trailers, version: 'HTTP/1.0' })).rejects.toThrow('HTTP/1.0 cannot carry trailers');
    await expect(sent({ trailers, ...changing(draft, 1, {}) })).rejects.toThrow('need a chunked body');
  });
});

describe('the version', () => {
  test('pseudo-fields follow the method and the URL, in their order', async () => {
    const { sent } = await captured(H2);
    expect(await sent({ method: 'PUT', url: 'https://b.test/c' })).toBe(
      'PUT /c HTTP/2\r\n:method: PUT\r\n:path: /c\r\n:scheme: https\r\n:authority: b.test\r\ncookie: a=1\r\nx: y\r\ncookie: b=2\r\n\r\nabc',
    );
  });

  test('HTTP/1 gets no pseudo-fields, one Cookie and a length', async () => {
    expect(await (await captured(H2)).sent({ version: 'HTTP/1.1' })).toBe(
      'POST /a?q HTTP/1.1\r\nHost: shop.test\r\ncookie: a=1; b=2\r\nx: y\r\nContent-Length: 3\r\n\r\nabc',
    );
  });

  test('HTTP/2 gets pseudo-fields, lower case and no connection fields', async () => {
    const { sent } = await captured(
      'POST / HTTP/1.1\r\nHost: a\r\nConnection: close\r\nX-A: B\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n',
    );
    expect(await sent({ version: 'HTTP/2' })).toBe(
      'POST / HTTP/2\r\n:method: POST\r\n:scheme: http\r\n:authority: a\r\n:path: /\r\nx-a: B\r\n\r\nx',
    );
  });

  test('follows a move from TLS to cleartext and back, unless it was chosen, was cleartext or is gRPC', async () => {
    const { draft } = await captured(H2, { url: 'https://shop.test/a?q' });
    const moved = withUrl(draft, 'localhost:3000');
    expect([moved.version, withUrl(moved, 'https://b.test').version]).toEqual(['HTTP/1.1', 'HTTP/2']);
    const grpc = { ...draft, fields: [{ name: 'content-type', value: 'application/grpc+proto' }] };
    for (const kept of [{ ...moved, version: 'HTTP/2' }, (await captured(H2)).draft, grpc]) {
      expect(withUrl(kept, 'http://b.test').version).toBe('HTTP/2');
    }
  });

  test('HTTP/1.0 gets a length in place of chunks', async () => {
    const { sent } = await captured(ODD_REQUEST);
    expect(await sent({ version: 'HTTP/1.0', trailers: [] })).toMatch(
      /HTTP\/1.0\r.*X-Empty:\r\nContent-Length: 13\r\n\r\none0/s,
    );
  });
});

describe('a response', () => {
  const OK = 'HTTP/1.1  200 Fine\r\nset-cookie:a=1\r\nSet-Cookie: b=2\r\nContent-Length: 2\r\n\r\nok';

  test.each([OK, 'HTTP/1.0 200\r\n\r\nto the close', 'HTTP/2 200\r\n:status: 200\r\n\r\nok'])(
    '%j stays as it is',
    async (wire) => {
      expect(await (await capturedResponse(wire)).sent()).toBe(wire);
    },
  );

  test('to HEAD keeps its length', async () => {
    const wire = OK.slice(0, -2);
    expect(await (await capturedResponse(wire, { complete: true })).sent()).toBe(wire);
  });

  test('takes another status and body', async () => {
    expect(await (await capturedResponse(OK)).sent({ status: 418, reason: 'Tea', ...text('tea') })).toBe(
      'HTTP/1.1 418 Tea\r\nset-cookie:a=1\r\nSet-Cookie: b=2\r\nContent-Length: 3\r\n\r\ntea',
    );
    const { sent } = await capturedResponse('HTTP/2 200\r\n:status: 200\r\n\r\nok');
    expect(await sent({ status: 404 })).toMatch(/^HTTP\/2 404 ?\r\n:status: 404\r\n\r\nok$/);
  });

  test('from nothing says where it ends', async () => {
    const draft = { status: 200, reason: 'OK', fields: [], trailers: [], body: { kind: 'none' }, original: null };
    expect(await wireOf(await editedResponse(draft, () => []))).toBe('HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n');
  });
});
