import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { har as validate } from 'har-validator';
import { describe, expect, it } from 'vitest';
import { withReader } from '../../capture/capture-reader.ts';
import { tempCapture } from '../../capture/testing/temp-capture.ts';
import { MAX_WHOLE_BODY } from '../outgoing-exchange.ts';
import { entry, exported, harText, importedCapture } from '../testing/har-entries.ts';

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

it('streams a body that is too large to hold', async () => {
  const body = Buffer.alloc(MAX_WHOLE_BODY + 1, 'tea');
  const capture = await tempCapture([{ responseFields: [['Content-Encoding', 'gzip']], body: gzipSync(body) }]);
  const { content } = (await validLog(capture)).entries[0].response;
  expect([content.size, bytesOf(content).equals(body)]).toEqual([body.length, true]);
});

it('is valid with no entries, and with URLs that HAR cannot hold', async () => {
  expect((await validLog(await tempCapture())).entries).toEqual([]);
  const odd = [{ url: 'http://shop.test/a b' }, { method: 'CONNECT', url: 'shop.test:443' }];
  const { entries } = await validLog(await importedCapture(harText(odd.map((request) => entry({ request })))));
  expect(entries.map(({ request }) => request.url)).toEqual(['http://shop.test/a%20b', 'http://shop.test:443']);
});
