import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { entry, harText, readSource } from './testing/har-entries.ts';

const numbered = (count: number) =>
  Array.from({ length: count }, (_, at) => entry({ request: { url: `http://shop.test/${at + 1}` } }));
const paths = ({ exchanges }) => exchanges.map(({ url }) => url.slice('http://shop.test/'.length));

describe.each([
  ['HAR', harText([entry({ response: { content: { text: 'Zoë 🍵' } } })], 2)],
  ['curl', "# tea\ncurl http://shop.test/ \\\n  -H 'X: Zoë' \\\n  -d 'a\n🍵'\n\ncurl http://shop.test/2\n"],
])('%s', (_, text) => {
  it.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['mixed line ends', text.replaceAll('\n', '\r\n').replace('\r', '')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16 with CRLF', iconv.encode(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['UTF-16 without a mark', iconv.encode(text, 'utf16be')],
    ['UTF-32', iconv.encode(`\ufeff${text}`, 'utf32le')],
    ['blank lines and a Ctrl-Z', `\n\n  ${text}\n\x1a`],
    ['gzip', gzipSync(text)],
    ["zlib, as mitmproxy's .zhar", deflateSync(text, { level: 9 })],
  ])('reads the same with %s', async (_, saved) => {
    const slots = async (content) => {
      const { exchanges, warnings } = await readSource(content);
      return [exchanges.map((exchange) => exchange.slots), warnings];
    };
    expect(await slots(saved)).toEqual(await slots(text));
  });

  it('never fails in any way but with a cause, whatever is done to the file', async () => {
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(5),
      fc.string({ unit: fc.constantFrom(...'{}[]"\'\\,:$`^(<|\n 0'), maxLength: 3 }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 4 }), async (edits) => {
        const edited = edits.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), text);
        const said = await readSource(edited).then(
          ({ warnings }) => warnings,
          (error) => [error.message],
        );
        expect(said.join()).not.toMatch(/undefined|not a function|Invalid/);
      }),
    );
  });
});

it('reports broken entries by number and keeps the others', async () => {
  const [first, last] = numbered(2);
  const broken = [
    null,
    {},
    entry({ request: { url: 5 } }),
    entry({ request: { url: 'no scheme' } }),
    entry({ request: { method: 'A B' } }),
    entry({ response: { status: 42 } }),
    'BAD',
  ];
  const read = await readSource(harText([first, ...broken, last]).replace('"BAD"', '{"a":tru}'));
  expect([paths(read), read.skipped]).toEqual([['1', '2'], 7]);
  expect(read.warnings).toEqual([
    'entry 2 was skipped: it is not an object',
    'entry 3 was skipped: it has no request',
    'entry 4 was skipped: its request.url is not of the right type',
    'entry 5 was skipped: "no scheme" is not an absolute URL',
    'entry 6 was skipped: "A B" is not a method',
    'entry 7 was skipped: 42 is not a status',
    expect.stringMatching(/^entry 8 was skipped: it is not valid JSON/),
  ]);
});

it('gives the whole entries of a file that is cut off anywhere, and a warning', async () => {
  const text = harText(numbered(3));
  const ends = [...text.matchAll(/"hi"\}\}\}/g)].map((match) => match.index + match[0].length);
  for (let cut = ends[0]; cut < text.length; cut += cut > ends[2] - 20 ? 1 : 11) {
    const read = await readSource(text.slice(0, cut));
    expect(paths(read)).toEqual(['1', '2', '3'].slice(0, ends.filter((end) => end <= cut).length));
    expect(read.warnings).toEqual([expect.stringMatching(/^the file is cut off (in|after) entry \d$/)]);
  }
});

it('keeps an entry with a bad time or a legacy code page, and says so', async () => {
  const text = harText([entry(), entry({ startedDateTime: 'soon' }), entry({ comment: 'Zoë' })]);
  const { exchanges, warnings } = await readSource(Buffer.from(text, 'latin1'));
  expect([exchanges[1].startedAt, exchanges[2].comment]).toEqual([exchanges[0].startedAt, 'Zoë']);
  expect(warnings).toEqual([
    expect.stringMatching(/^entry 2: .*startedDateTime/),
    expect.stringMatching(/^entry 3: .*Windows-1252/),
  ]);
});

it('refuses a file of curl commands past its limit, which a HAR file does not have', async () => {
  const limits = { curlFileBytes: 30 };
  expect((await readSource('curl shop.test\n'.repeat(2), limits)).exchanges).toHaveLength(2);
  await expect(readSource('curl shop.test\n'.repeat(3), limits)).rejects.toThrow('curl commands are read up to 30 B');
  expect((await readSource(harText([entry()]), limits)).exchanges).toHaveLength(1);
});

it('keeps only the id of a page that is broken, past the limit, or after the entries', async () => {
  const pages = [{ id: 'a', title: 'Tea', pageTimings: null }, 7, { id: 'b', title: 'Milk' }];
  const entries = [entry({ pageref: 'a' }), entry({ pageref: 'b' }), entry()];
  const titles = async (log, limits) =>
    (await readSource(JSON.stringify({ log }), limits)).exchanges.map(({ page }) => page?.title);
  expect(await titles({ pages, entries }, {})).toEqual(['Tea', 'Milk', undefined]);
  expect(await titles({ pages, entries }, { pages: 1 })).toEqual(['Tea', 'b', undefined]);
  expect(await titles({ entries, pages }, {})).toEqual(['a', 'b', undefined]);
});

it.each([
  ['', 'it is empty'],
  ['Dear support,\nit fails.', 'no line starts with curl'],
  ['<html></html>', 'not a HAR file, curl commands or a capture'],
  [Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), 'it is binary'],
  ['PK\x03\x04rest', 'ZIP archive'],
  ['{"name":"x"}', 'it has no "log" object'],
  ['[{"request":{}}]', 'it has no "log" object'],
  ['{"log":{"entries":{}}}', 'it has no list at "log.entries"'],
  ['{"log":{"version":"1.2","crea', 'cut off before its entries'],
  ['{"log":{"version":"2.0","entries":[]}}', 'it is HAR "2.0"'],
  [harText([entry({ _roundtrip: { version: 2 } })]), 'a newer Roundtrip'],
])('refuses %j with the cause', async (content, cause) => {
  await expect(readSource(content)).rejects.toThrow(cause);
});
