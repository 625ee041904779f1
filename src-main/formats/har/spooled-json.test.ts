import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { entry, harText, headers, readSource } from '../testing/har-entries.ts';

/** Makes every entry, and every text or list of more than a few bytes, take the way of a huge one. */
const spooled = (wholeJsonBytes = 40) => ({ wholeJsonBytes });

async function read(file, limits) {
  const { items, warnings } = await readSource(file, limits);
  const kept = items.map(({ exchange: { continued, durationMs, ...exchange }, ...item }) => ({ ...item, exchange }));
  return { items: kept, warnings };
}

const asciiOnly = (json) =>
  json.replace(/[\x80-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

it('reads an entry from the disk as it would from memory', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab"\\\n,:{[]}u é茶🍵'), maxLength: 120, size: 'max' });
  const base64 = fc.uint8Array({ maxLength: 120, size: 'max' }).map((bytes) => Buffer.from(bytes).toString('base64'));
  const content = fc.oneof(
    fc.record({ text }),
    fc.record({ text: base64.map((letters) => letters.replace(/.{19}/g, '$&\r\n')), encoding: fc.constant('base64') }),
  );
  const type = fc.constantFrom('text/plain', 'text/plain; charset=gbk', 'text/plain; charset=utf-16be');
  const message = fc.oneof(
    fc.record({ type: fc.constantFrom('send', 'receive', 'error', 'odd'), data: text }),
    fc.record({ type: fc.constant('send'), opcode: fc.constant(2), data: base64 }),
  );
  const shape = fc.tuple(content, content, type, fc.array(message), fc.jsonValue());
  await fc.assert(
    fc.asyncProperty(
      shape,
      fc.integer({ min: 8, max: 90 }),
      fc.nat(2),
      fc.boolean(),
      async (parts, size, indent, escaped) => {
        const [postData, saved, contentType, _webSocketMessages, _other] = parts;
        const response = { headers: headers(['Content-Type', contentType]), content: saved };
        const json = harText([entry({ request: { postData }, response, _webSocketMessages, _other }), entry()], indent);
        const file = escaped ? asciiOnly(json) : json;
        expect(await read(file, spooled(size))).toEqual(await read(file));
      },
    ),
    { numRuns: 40 },
  );
});

it('sees that a long body still has its coding', async () => {
  const packed = gzipSync('A body that is long enough to be read in several pieces.');
  const content = { text: packed.toString('base64'), encoding: 'base64' };
  const file = harText([entry({ response: { headers: headers(['Content-Encoding', 'gzip']), content } })]);
  const [{ continued, slots }] = (await readSource(file, spooled())).exchanges;
  expect([continued, slots.response.bodyForm, slots.response.body]).toEqual([true, 'plain', packed]);
});

it.each([
  ['a bad escape at the end of a body', 'END', '\\x'],
  ['a missing comma', ',"time"', ' "time"'],
  ['a missing brace', 'END"}}', 'END"}'],
])('skips a large entry with %s, and stores none of it', async (_, sound, broken) => {
  const file = harText([entry({ response: { content: { text: `${'tea '.repeat(50)}END` } } }), entry()]);
  const { exchanges, warnings } = await readSource(file.replace(sound, broken), spooled());
  expect([exchanges.length, warnings]).toEqual([
    1,
    [expect.stringMatching(/^entry 1 was skipped: it is not valid JSON/)],
  ]);
});

it('counts neither bodies nor what it does not read against the limit of an entry', async () => {
  const long = 'x'.repeat(20_000);
  const entries = [
    entry({ _initiator: long, request: { postData: { text: long, params: headers(['a', long]) } } }),
    entry({ request: { url: `data:text/plain,${long}` } }),
  ];
  const { exchanges, warnings } = await readSource(harText(entries), { wholeJsonBytes: 1024, entryBytes: 16_384 });
  expect(exchanges.map(({ slots }) => slots.request.body.length)).toEqual([long.length]);
  expect(warnings).toEqual(['entry 2 was skipped: it is larger than 16 KB without its bodies and messages']);
});

it('keeps a URL and a WebSocket message of 33 MB whole', async () => {
  const data = 'x'.repeat(33 * 1024 ** 2);
  const large = entry({ request: { url: `data:,${data}` }, _webSocketMessages: [{ type: 'send', data }] });
  const { exchanges, warnings } = await readSource(harText([large]));
  expect([exchanges[0].url.length, exchanges[0].messages[0].data.length]).toEqual([data.length + 6, data.length]);
  expect(warnings).toEqual([]);
});

it.each([{}, spooled()])('cuts a WebSocket message at the limit, and says so (%j)', async (limits) => {
  const _webSocketMessages = [100, 101].map((length) => ({ type: 'send', data: 'x'.repeat(length) }));
  const { exchanges } = await readSource(harText([entry({ _webSocketMessages })]), {
    ...limits,
    socketMessageBytes: 100,
  });
  expect(exchanges[0].messages.map(({ data, note }) => [data.length, note])).toEqual([
    [100, null],
    [100, 'only its first 100 B were imported'],
  ]);
});
