import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test } from 'vitest';
import { tempDir, tempFile } from '../../e2e/support/cleanup.ts';
import { beginRequest, CLIENT, recordExchange, tempWriter } from '../capture/testing/temp-capture.ts';
import { encodeContent } from '../content/encode-content.ts';
import { grpcFrame } from '../content/testing/grpc-frame.ts';
import { chunkPiece, lastChunkPiece } from '../wire/body-piece.ts';
import { buildResponseHead } from '../wire/head-writer.ts';
import { openContentFeature } from './content-feature.ts';

const shopProto = join(import.meta.dirname, '../content/testing/shop.proto');

async function start(dataDir = tempDir()) {
  const writer = await tempWriter();
  const changed = [];
  const feature = await openContentFeature({ options: { dataDir }, push: (_, body) => changed.push(body) }, writer);
  onTestFinished(() => feature.close());
  const session = writer.recorder.openSession(CLIENT);
  const call = async (name, args) => feature.handlers[`content.${name}`](args);
  async function open(exchangeId, kind = 'body') {
    await writer.flush();
    return call('open', { source: { kind, exchangeId, slot: 'response' } });
  }
  return {
    call,
    open,
    changed,
    dataDir,
    answer: (fields, body, more) =>
      open(recordExchange(session, { responseFields: Object.entries(fields), body, ...more })),
    /** An exchange whose chunked response is still open. */
    stream(fields) {
      const exchange = beginRequest(session);
      exchange.head(
        'response',
        buildResponseHead(200, 'OK', [...Object.entries(fields), ['Transfer-Encoding', 'chunked']]),
      );
      return exchange;
    },
    async text(body, form, from = 0, length = 1000) {
      return Buffer.from((await call('read', { body, form, start: from, length, wait: true })).bytes).toString();
    },
  };
}

test('a body is read through its framing, its codings and its charset', async () => {
  const { answer, call, text } = await start();
  const sent = brotliCompressSync(gzipSync(iconv.encode('{"茶":12345678901234567890}', 'gbk')));
  const fields = { 'Content-Type': 'application/json; charset=gbk', 'Content-Encoding': 'gzip, br' };
  const body = await answer(fields, sent, { trailers: [['X-Done', 'yes']] });
  expect(await call('describe', { body })).toMatchObject({
    storedSize: sent.length,
    size: 27,
    ended: true,
    notes: [],
    charset: { name: 'gbk' },
    fileName: 'body.json',
  });
  expect(await text(body, 'json')).toBe('{\n  "茶": 12345678901234567890\n}');
});

test('a body too large for memory is read by range, searched, digested and saved', async () => {
  const { answer, call, text, dataDir } = await start();
  const content = Buffer.from(JSON.stringify(Array.from({ length: 400_000 }, (_, id) => ({ id }))));
  const compressed = gzipSync(content);
  const body = await answer({ 'Content-Encoding': 'gzip' }, compressed);
  let found = { matches: [], next: 0 };
  const query = { text: '"id": 399998', mode: 'text', matchCase: false };
  while (found.matches.length === 0 && found.next !== null) {
    found = await call('search', { body, form: 'json', query, from: found.next });
  }
  expect(await text(body, 'json', found.matches[0][0], 16)).toBe('"id": 399998\n  }');
  expect(await call('digest', { body })).toBe(createHash('sha256').update(content).digest('hex'));

  const [decoded, stored] = [tempFile('decoded'), tempFile('stored')];
  const saving = [
    call('save', { body, form: 'bytes', path: decoded }),
    call('save', { body, form: 'stored', path: stored }),
  ];
  await call('close', { body });
  await Promise.all(saving);
  expect([readFileSync(decoded).equals(content), readFileSync(stored).equals(compressed)]).toEqual([true, true]);
  expect(readdirSync(dataDir)).toEqual([]);
  await expect(call('describe', { body })).rejects.toThrow('no longer open');
});

test('a cancelled save leaves the file that was there', async () => {
  const { answer, call } = await start();
  const body = await answer({ 'Content-Encoding': 'gzip' }, gzipSync(Buffer.alloc(50_000_000)));
  const folder = tempDir();
  const path = join(folder, 'old');
  writeFileSync(path, 'old');
  const saving = call('save', { body, form: 'bytes', path });
  await call('cancelSave', { path });
  expect([await saving, readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([null, ['old'], 'old']);
});

test.each(['gzip', 'br', 'zstd'])('a live %s event stream is listed event by event, with times', async (coding) => {
  const { stream, open, call, changed, text } = await start();
  const exchange = stream({ 'Content-Type': 'text/event-stream', 'Content-Encoding': coding });
  const body = await open(exchange.id);
  const list = () => call('entries', { body, split: 'events', offset: 0, limit: 10 });
  async function* events() {
    for (const count of [1, 2, 3]) {
      changed.length = 0;
      yield Buffer.from(`data: {"n":${count}}\n\n`);
      await expect.poll(list).toMatchObject({ count, ended: false });
      await expect.poll(() => changed).toContain(body);
    }
  }
  for await (const bytes of encodeContent(events(), [coding])) exchange.body('response', chunkPiece(bytes));
  exchange.body('response', lastChunkPiece());
  exchange.end('response');
  await expect.poll(list).toMatchObject({ count: 3, ended: true, notes: [] });

  const { entries } = await list();
  expect(entries.map(({ preview }) => preview)).toEqual(['{"n":1}', '{"n":2}', '{"n":3}']);
  expect(entries[0].atMs < entries[1].atMs && entries[1].atMs < entries[2].atMs).toBe(true);
  const second = await call('open', { source: { kind: 'entry', body, split: 'events', index: 1 } });
  expect(await text(second, 'json')).toBe('{\n  "n": 2\n}');
});

test('a gzip body gets its note only once the exchange has failed', async () => {
  const { stream, open, call } = await start();
  const exchange = stream({ 'Content-Encoding': 'gzip' });
  exchange.body('response', chunkPiece(gzipSync('what came').subarray(0, -8)));
  const body = await open(exchange.id);
  expect(await call('describe', { body })).toMatchObject({ start: 'what came', ended: false, notes: [] });
  exchange.finish({ code: 'reset', side: 'origin', phase: 'response body', cause: 'reset' });
  const notes = [expect.stringContaining('stops before its end')];
  await expect.poll(() => call('describe', { body })).toMatchObject({ start: 'what came', ended: true, notes });
});

test('the wire is the heads and the framed body, in pieces', async () => {
  const { stream, open, call, text } = await start();
  const exchange = stream({});
  exchange.interim(buildResponseHead(103, 'Early Hints', []));
  for (const piece of [chunkPiece(Buffer.from('hello')), lastChunkPiece([['X', '1']])])
    exchange.body('response', piece);
  exchange.finish();
  const body = await open(exchange.id, 'wire');
  const wire = await text(body, 'bytes');
  const pieces = await call('wirePieces', { body, start: 0, length: 1000 });
  expect(pieces.map(({ kind, span, data }) => [kind, wire.slice(...span), wire.slice(...data).length])).toEqual([
    ['interim', 'HTTP/1.1 103 Early Hints\r\n\r\n', 28],
    ['head', 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n', 47],
    ['body', '5\r\nhello\r\n', 5],
    ['body', '0\r\nX: 1\r\n\r\n', 0],
  ]);
});

test('.proto files are remembered, and a bad one is refused', async () => {
  const message = ({ answer, text }) =>
    answer({ 'Content-Type': 'application/grpc' }, grpcFrame([0x08, 7]), {
      url: 'http://shop.test/shop.Orders/Get',
    }).then((body) => text(body, 'protobuf'));
  const first = await start();
  expect(await message(first)).toBe('# Message 1\n1: 7\n');
  await first.call('addProtoFiles', { paths: [shopProto] });
  await expect(first.call('addProtoFiles', { paths: [tempFile('bad.proto', 'nonsense')] })).rejects.toThrow(
    'bad.proto',
  );

  const second = await start(first.dataDir);
  expect(await message(second)).toBe('# Message 1\norder_id: 7\n');
  expect((await second.call('removeProtoFile', { path: shopProto })).files).toEqual([]);
  expect(await message(second)).toBe('# Message 1\n1: 7\n');
});

test('a list of .proto files from a newer Roundtrip is left as it is, and bodies are still read', async () => {
  const { dataDir, call, answer, text } = await start();
  writeFileSync(join(dataDir, 'proto-files.json'), '{"version":2}');
  expect(await text(await answer({}, 'hi'), 'text')).toBe('hi');
  await expect(call('addProtoFiles', { paths: [shopProto] })).rejects.toThrow('newer Roundtrip');
  expect(readFileSync(join(dataDir, 'proto-files.json'), 'utf8')).toBe('{"version":2}');
});
