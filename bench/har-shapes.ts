// HAR files of about the same size, which differ in what is large.
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';

const MB = 1_000_000;
/** Marks the place in an entry where `filled` puts its pieces. */
const PLACE = 'PLACE';

/** The pieces of each entry, for a file of about this many megabytes. */
export type HarShape = (megabytes: number) => Iterable<Iterable<string>>;

function entry(n: number, content: object, more: object = {}): string {
  const headers = [{ name: 'Content-Type', value: 'application/json' }];
  const message = { httpVersion: 'HTTP/1.1', cookies: [], headers, headersSize: -1, bodySize: -1 };
  const status = '_webSocketMessages' in more ? 101 : 200;
  return JSON.stringify({
    startedDateTime: new Date(Date.UTC(2024, 0, 1) + n * 10).toISOString(),
    time: 3,
    request: { ...message, method: 'GET', url: `https://api.shop.test/items/${n}`, queryString: [] },
    response: { ...message, status, statusText: '', redirectURL: '', content: { size: 0, mimeType: '', ...content } },
    cache: {},
    timings: { send: 1, wait: 1, receive: 1 },
    ...more,
  });
}

function* times<Item>(count: number, make: (n: number) => Item): Generator<Item> {
  for (let n = 0; n < count; n++) yield make(n);
}

function* filled(json: string, pieces: Iterable<string>, place = PLACE): Generator<string> {
  const [before = '', after = ''] = json.split(place);
  yield before;
  yield* pieces;
  yield after;
}

/** About 9 KB. */
function jsonText(id: number): string {
  return JSON.stringify({ id, shop: '茶', items: Array.from({ length: 90 }, () => randomBytes(48).toString('hex')) });
}

/** Megabytes of the inside of a JSON string, as text with escapes or as base64. */
function* filling(megabytes: number, base64: boolean): Generator<string> {
  const text = () => JSON.stringify([...times(110, jsonText)].join('\n')).slice(1, -1);
  const piece = base64 ? randomBytes(0.75 * MB).toString('base64') : text();
  yield* times(megabytes, () => piece);
}

function bodies(count: number): HarShape {
  return (megabytes) =>
    times(count, (n) => {
      const encoding = n % 2 === 1 ? 'base64' : undefined;
      return filled(entry(n, { text: PLACE, encoding }), filling(megabytes / count, encoding !== undefined));
    });
}

function socket(messages: Iterable<Iterable<string>>): Iterable<string> {
  function* list(): Generator<string> {
    for (const message of messages) yield* [...message, ','];
    yield JSON.stringify({ type: 'send', time: 1704067300, opcode: 8, data: '' });
  }
  return filled(entry(0, {}, { _webSocketMessages: [PLACE] }), list(), `"${PLACE}"`);
}

function message(opcode: number, data: string): string {
  return JSON.stringify({ type: 'receive', time: 1704067200.5, opcode, data });
}

export const ordinaryEntries: HarShape = (megabytes) =>
  times(megabytes * 104, (n) => [entry(n, { text: jsonText(n) })]);

export const OTHER_SHAPES: Readonly<Record<string, HarShape>> = {
  'five large bodies': bodies(5),
  'one body': bodies(1),
  'small WebSocket messages': (megabytes) => [socket(times(megabytes * 4000, () => [message(1, 'tea '.repeat(47))]))],
  'large WebSocket messages': (megabytes) => [
    socket(times(20, (n) => filled(message(1 + (n % 2), PLACE), filling(megabytes / 20, n % 2 === 1)))),
  ],
  'long data: URLs': (megabytes) =>
    times(50, (n) => {
      const json = entry(n, {}).replace(/https:[^"]+/, `data:image/png;base64,${PLACE}`);
      return filled(json, filling(Math.ceil(megabytes / 50), true));
    }),
  'a connection for each small entry': (megabytes) =>
    times(megabytes * 1700, (n) => [entry(n, { text: 'ok' }, { connection: String(1000 + n) })]),
};

/** Gives the number of entries. */
export function writeHar(path: string, entries: ReturnType<HarShape>): number {
  const file = openSync(path, 'w');
  let pending = '{"log":{"version":"1.2","creator":{"name":"bench","version":"1"},"entries":[';
  let count = 0;
  for (const pieces of entries) {
    if (count++ > 0) pending += ',';
    for (const piece of pieces) {
      pending += piece;
      if (pending.length < MB) continue;
      writeFileSync(file, pending);
      pending = '';
    }
  }
  writeFileSync(file, `${pending}]}}`);
  closeSync(file);
  return count;
}
