import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { compileFilter } from '../../src-shared/filter/filter.ts';
import { summarySubject } from '../../src-shared/filter/subject.ts';
import { withReader } from './capture-reader.ts';
import { findExchangeIds } from './find-exchanges.ts';
import { tempCapture, tempWriter } from './testing/temp-capture.ts';

const find = (path, text, options) =>
  withReader(path, (reader) => findExchangeIds(reader, compileFilter(text), options));
const REFUSED = { code: 'refused', side: 'origin', phase: 'connect', cause: 'connection refused' };

describe('searching', () => {
  let path = '';
  beforeAll(async () => {
    path = await tempCapture([
      { url: 'http://a.test/100%_sure', fields: [['X-Trace', 't1']], requestBody: 'my Password' },
      {
        body: gzipSync('Out of Stock'),
        responseFields: [['Content-Encoding', 'gzip']],
        trailers: [['Grpc-Status', '13']],
      },
      { body: Buffer.from([0xc4, 0xe3, 0xba, 0xc3]), responseFields: [['Content-Type', 'text/plain; charset=gbk']] },
      { status: 101, messages: ['ping', 'Subscribe'] },
      { failure: REFUSED, parentId: 1 },
      {
        body: brotliCompressSync(`first ${'x'.repeat(65_525)}astride${'y'.repeat(2_000_000)} last`),
        responseFields: [['Content-Encoding', 'br']],
      },
      { body: `${'z'.repeat(300_000)}größe`, responseFields: [['Content-Type', 'text/plain; charset=utf-8']] },
    ]);
  });

  it.each([
    ['0%_s', [1]],
    ['1%e', []],
    ['header:"x-trace: T1"', [1]],
    ['body:password', [1]],
    ['body:"out of stock"', [2]],
    ['body:你好', [3]],
    ['body:subscribe', [4]],
    ['message~^ping$', [4]],
    ['message:stock', []],
    ['trailer:"grpc-status: 13"', [2]],
    ['has:trailers', [2]],
    ['text:grpc or text:t1 or text:subscribe or text:stock', [1, 2, 4]],
    ['error:refused has:error is:replay -has:response', [5]],
    ['-status:200', [4, 5]],
    ['-type:text', [1, 2, 4, 5, 6]],
    ['body:xastridey body~^first body~last$', [6]],
    ['body~^y or body~y$', []],
    ['body~"yy[^y ]" or body~"[^ey]yy"', []],
    ['body:GRÖßE size>290KB', [7]],
    ['-body:password id<3', [2]],
    ['device:local session:1 duration<1h id:3', [3]],
  ])('%s', async (text, expected) => {
    expect(await find(path, text)).toEqual(expected);
  });

  it('can be cancelled', async () => {
    await expect(find(path, 'body~"y{500}q"', { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
  });
});

it.each([7, 6000])('gives through SQL and indexes what the filter alone would, with %i hosts', async (hosts) => {
  const samples = Array.from({ length: Math.max(hosts, 2500) }, (_, n) => ({
    url: `http://h${n % hosts}.test${['', '/A_b', '/axb?x=1', '?q'][n % 4]}`,
    method: ['GET', 'post', 'PUT'][n % 3],
    status: [200, 404, 500, 200, 204][n % 5],
    responseFields: n % 2 ? [['Content-Type', 'application/json']] : [],
    body: 'x'.repeat(n % 11),
    failure: n % 13 === 0 ? REFUSED : undefined,
  }));
  const terms = [
    'host:h1*',
    'host~[23]',
    'method:POST',
    'status:2xx',
    'status>404',
    'path:/a_',
    'path:/',
    'path:/?q',
    'a_b',
    'url~b$',
    'type:json',
    'size>5',
    'has:error',
    'has:body',
    'id<=2100',
    'duration>=0',
  ];
  const { filter } = fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...terms),
      tie('filter').map((inner) => `-(${inner})`),
      fc.tuple(tie('filter'), fc.constantFrom(' ', ' or '), tie('filter')).map((parts) => `(${parts.join('')})`),
    ),
  }));
  await withReader(await tempCapture(samples), (reader) => {
    const subjects = reader.summaries(samples.map((_, n) => n + 1)).map(summarySubject);
    const property = fc.asyncProperty(filter, async (text) => {
      const compiled = compileFilter(text);
      expect(await findExchangeIds(reader, compiled, { order: 'id' })).toEqual(
        subjects.filter(compiled.test).map(({ summary }) => summary.id),
      );
    });
    return fc.assert(property, { numRuns: hosts > 7 ? 8 : 80 });
  });
});

it('lists a large capture whole, with and without gaps in its ids', async () => {
  const all = Array.from({ length: 3000 }, (_, n) => n + 1);
  const writer = await tempWriter(await tempCapture(all.map(() => ({}))));
  expect(await find(writer.path, '')).toEqual(all);
  for (const gone of [1, 1500]) {
    await writer.remove(all.splice(all.indexOf(gone), 1));
    expect(await find(writer.path, '')).toEqual(all);
    await writer.forgetUndo();
    expect(await find(writer.path, '')).toEqual(all);
  }
});

it('takes a filter of as many terms as fit', async () => {
  expect(await find(await tempCapture([{}]), 's '.repeat(2048))).toEqual([1]);
});

it('decodes a body whose bytes only look like ASCII before searching it', async () => {
  const path = await tempCapture([
    { body: Buffer.from('Needle', 'utf16le'), responseFields: [['Content-Type', 'text/plain; charset=utf-16le']] },
    { body: '<meta charset="iso-2022-jp">\x1b$BF|K\\\x1b(B', responseFields: [['Content-Type', 'text/html']] },
  ]);
  const found = (filter) => withReader(path, (reader) => findExchangeIds(reader, compileFilter(filter)));
  expect([await found('text:needle'), await found('text:日本')]).toEqual([[1], [2]]);
});
