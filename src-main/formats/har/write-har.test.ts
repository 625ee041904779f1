import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { har as validate } from 'har-validator';
import { describe, expect, it } from 'vitest';
import { tempFile } from '../../../e2e/support/cleanup.ts';
import { withReader } from '../../capture/capture-reader.ts';
import { tempCapture } from '../../capture/testing/temp-capture.ts';
import { importFile } from '../import-file.ts';
import { entry, exported, harText, importedCapture, NO_FILES } from '../testing/har-entries.ts';
import { MAX_UNSTREAMED_BYTES } from './streamed-json.ts';

const samples = join(import.meta.dirname, '../../../../shared/samples/har');

async function validLog(capture: string) {
  const har = JSON.parse((await exported(capture)).text);
  await validate(har);
  for (const { time, timings } of har.log.entries) {
    const phases = Object.entries(timings).filter(([name, length]) => name !== 'ssl' && length > 0);
    expect(phases.reduce((sum, [, length]) => sum + length, 0)).toBeCloseTo(time, 2);
  }
  return har.log;
}

const bytesOf = (content) => Buffer.from(content?.text ?? '', content?.encoding ?? content?._encoding ?? 'utf8');

function essence({ request, response }) {
  const fields = ({ headers }) => headers.map(({ name, value }) => [name, value]);
  const bodies = [bytesOf(request.postData), bytesOf(response.content)].map((bytes) => bytes.toString('base64'));
  return [request.method, request.url, fields(request), response.status, fields(response), bodies];
}

describe.skipIf(!existsSync(samples))('real exports (skipped without the shared samples)', () => {
  const names = existsSync(samples) ? readdirSync(samples).filter((name) => name.endsWith('.har')) : ['none'];
  it.each(names)('%s comes out as it went in', async (name) => {
    const file = readFileSync(join(samples, name));
    const { entries } = JSON.parse(file.toString().replace(/^\ufeff/, '')).log;
    expect((await validLog(await importedCapture(file))).entries.map(essence)).toEqual(entries.map(essence));
  });
});

const cookies = ['a=1', 'b=2; Expires=Wed, 21 Oct 2026 07:28:00 GMT; HttpOnly', 'c=3'];
const failure = { code: 'refused', side: 'origin', phase: 'connect', cause: 'connection refused' };
const traffic = [
  { url: 'http://shop.test/a?q=%C3%A9', responseFields: cookies.map((value) => ['Set-Cookie', value]), body: 'Zoë' },
  { method: 'POST', fields: [['X-Name', 'Zo\xeb']], requestBody: [0, 255], body: [0, 200], trailers: [['X-Sum', '7']] },
  { responseFields: [['Content-Encoding', 'br']], body: brotliCompressSync('packed'), parentId: 1 },
  { responseFields: [['Content-Encoding', 'gzip']], body: gzipSync('cut off'.repeat(99)).subarray(0, 20) },
  { failure },
  { status: 101, messages: ['one', 'two'] },
];

it('writes what a strict reader needs', async () => {
  const { pages, entries } = await validLog(await tempCapture(traffic));
  expect(pages.map(({ id }) => id)).toEqual([entries[0].pageref]);
  expect(entries[0].response.headers.slice(0, 3).map(({ value }) => value)).toEqual(cookies);
  expect(entries[0].response.cookies[1]).toMatchObject({
    name: 'b',
    expires: '2026-10-21T07:28:00.000Z',
    httpOnly: true,
  });
  expect(entries[0].request.queryString).toEqual([{ name: 'q', value: 'é' }]);
  expect(entries.slice(0, 3).map(({ response }) => response.content.text)).toEqual(['Zoë', 'AMg=', 'packed']);
  expect(entries[1].response._trailers).toEqual([{ name: 'X-Sum', value: '7' }]);
  expect(bytesOf(entries[3].response.content)).toEqual(traffic[3].body);
  expect(entries[4].response).toMatchObject({ status: 0, _error: 'connection refused' });
  expect(entries[5]._webSocketMessages).toMatchObject([{ type: 'send', opcode: 1, data: 'one' }, { data: 'two' }]);
});

it('brings back sessions, trailers, parents, failures, times and bytes on import', async () => {
  const original = await tempCapture(traffic);
  const copy = await importedCapture((await exported(original)).text);
  const contents = (path: string) =>
    withReader(path, (reader) => ({
      sessions: [...reader.sessions()].map(({ closedAt, waitingSince, ...session }) => session),
      exchanges: traffic.map((_, at) => {
        const { slots, rebuilt, responseSize, ...rest } = reader.exchange(at + 1);
        const bodies = at === 2 ? [] : ['request', 'response'].map((slot) => reader.readBody(at + 1, slot));
        const messages = [...reader.messages(at + 1)].map((message) => ({ ...message, at: Math.round(message.at) }));
        return { ...rest, heads: [slots.request.head, slots.response?.head], bodies, messages };
      }),
    }));
  expect(contents(copy)).toEqual(contents(original));
  const packed = withReader(copy, (reader) => [reader.exchange(3), reader.readBody(3, 'response').toString()]);
  expect(packed).toMatchObject([{ rebuilt: true, slots: { response: { bodyForm: 'decoded' } } }, 'packed']);
});

it('says that a body was not recorded, and keeps saying so', async () => {
  const first = await importedCapture(harText([entry({ response: { content: { size: 9 } } })]));
  expect((await validLog(first)).entries[0].response.content).not.toHaveProperty('text');
  const second = await importedCapture((await exported(first)).text);
  expect(withReader(second, (reader) => reader.exchange(1).slots.response.bodyForm)).toBe('missing');
});

it.each([
  ['text', 'text/plain', 'Zoë\n"🍵" ', undefined],
  ['bytes', 'text/plain', Buffer.of(0xff, 1, 2), 'base64'],
  ['text that its charset would misread', 'text/plain; charset=gbk', 'Zoë', 'base64'],
])('streams %s too large to hold, and reads it back', async (_, type, unit, encoding) => {
  const length = Buffer.byteLength(unit);
  const body = Buffer.alloc(length * Math.ceil((2.1 * MAX_UNSTREAMED_BYTES) / length), unit);
  const fields = [['Content-Type', type]];
  const responseFields = [...fields, ['Content-Encoding', 'gzip']];
  const capture = await tempCapture([{ fields, requestBody: body, responseFields, body: gzipSync(body) }]);
  const { text } = await exported(capture);
  const { request, response } = JSON.parse(text).log.entries[0];
  expect([response.content.size, response.content.encoding]).toEqual([body.length, encoding]);
  const again = withReader(await importedCapture(text), (reader) =>
    ['request', 'response'].map((slot) => reader.readBody(1, slot)),
  );
  const all = [bytesOf(request.postData), bytesOf(response.content), ...again];
  expect(all.map((bytes) => bytes.equals(body))).toEqual([true, true, true, true]);
});

it('streams a large WebSocket message, and reads it back', async () => {
  const messages = ['before', 'é"'.repeat(MAX_UNSTREAMED_BYTES), 'after'];
  const copy = await importedCapture((await exported(await tempCapture([{ status: 101, messages }]))).text);
  const read = withReader(copy, (reader) => [...reader.messages(1)].map(({ data }) => Buffer.from(data).toString()));
  expect(read.map((text, at) => text === messages[at])).toEqual([true, true, true]);
  expect(withReader(copy, (reader) => reader.exchange(1))).toMatchObject({ messageCount: 3, failure: null });
});

it('streams a long data: URL', async () => {
  const url = `data:text/plain,"${'🍵'.repeat(MAX_UNSTREAMED_BYTES / 2)}`;
  const { text } = await exported(await importedCapture(harText([entry({ request: { url } })])));
  expect(JSON.parse(text).log.entries[0].request.url === url).toBe(true);
});

it('keeps the pages of imported files apart, also through its own export', async () => {
  const pageOf = (title) => ({
    startedDateTime: '2024-05-01T09:59:00.000Z',
    id: 'page_1',
    title,
    pageTimings: { onContentLoad: -1, onLoad: 250.5 },
  });
  const file = (title) => JSON.stringify({ log: { pages: [pageOf(title)], entries: [entry({ pageref: 'page_1' })] } });
  const capture = await importedCapture(file('Tea'));
  await importFile(tempFile('more.har', file('https://shop.test/?token=hunter2')), capture, NO_FILES, {});
  const copy = await importedCapture((await exported(capture)).text);
  for (const { pages, entries } of [await validLog(capture), await validLog(copy)]) {
    expect(pages).toEqual([pageOf('Tea'), { ...pageOf('https://shop.test/?token=hunter2'), id: 'page_1_2' }]);
    expect(entries.map(({ pageref }) => pageref)).toEqual(['page_1', 'page_1_2']);
  }
  expect((await exported(capture, 'har', true)).text).not.toContain('hunter2');
});

it('is valid with no entries, and with URLs that HAR cannot hold', async () => {
  expect((await validLog(await tempCapture())).entries).toEqual([]);
  const odd = [{ url: 'http://shop.test/a b' }, { method: 'CONNECT', url: 'shop.test:443' }];
  const { entries } = await validLog(await importedCapture(harText(odd.map((request) => entry({ request })))));
  expect(entries.map(({ request }) => request.url)).toEqual(['http://shop.test/a%20b', 'http://shop.test:443']);
});
