import { describe, expect, test } from 'vitest';
import { DEFAULT_OPTIONS, newDraft } from '../../src-shared/draft.ts';
import { response } from './testing/byte-origin.ts';
import { origin, testReplayer } from './testing/test-replayer.ts';

const post = (body: string, path = '/') => `POST ${path} HTTP/1.1\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
const fields = (record: Record<string, string>) => Object.entries(record).map(([name, value]) => ({ name, value }));
const FOLLOW = { followRedirects: true };

describe('after the capture has changed', () => {
  test('a binary body is never taken from another exchange, even one with the same id, time and size', async () => {
    const shop = await origin();
    const [before, after] = [await testReplayer(), await testReplayer()];
    const draft = await before.replayer.draft(before.record(`${shop.url}/`, post('\0one')));
    const other = await after.replayer.draft(after.record(`${shop.url}/`, post('\0two')));
    const lookalike = { ...draft, parent: { ...draft.parent, startedAt: other.parent.startedAt } };
    for (const stale of [draft, lookalike]) await expect(after.send(stale)).rejects.toThrow('not in the open capture');
    await before.writer.remove('all');
    await expect(before.send(draft)).rejects.toThrow('not in the open capture');
    expect(shop.connections).toEqual([]);

    const replaced = await after.send({ ...draft, request: { ...draft.request, body: { kind: 'text', text: 'new' } } });
    expect([shop.requests[0].body, replaced.exchange.parentId]).toEqual(['new', null]);
  });

  test('a small text body, or none, is still sent as it was', async () => {
    const shop = await origin();
    const [before, after] = [await testReplayer(), await testReplayer()];
    after.record(`${shop.url}/`, post('two'));
    const wires = [
      'POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n03;x\r\none\r\n0\r\n\r\n',
      'GET / HTTP/1.1\r\n\r\n',
    ];
    for (const wire of wires) {
      const { exchange } = await after.send(await before.replayer.draft(before.record(`${shop.url}/`, wire)));
      expect([shop.requests.at(-1).wire, exchange.parentId]).toEqual([wire, null]);
    }
  });
});

test('a send takes the time that its exchange has in the capture', async () => {
  const { durationMs, exchange } = await (await testReplayer()).send(newDraft({ url: (await origin()).url }));
  expect(durationMs).toBe(exchange.durationMs);
});

describe('redirects', () => {
  const form = { method: 'POST', body: { kind: 'text', text: 'a=1' } };

  test('are a chain: 307 keeps the body, 303 drops it, and credentials stay with their origin', async () => {
    const other = await origin();
    const shop = await origin({
      answer: ({ head }) =>
        head.target === '/a/b'
          ? response('307 Again', 'moved', 'Location: ../c?x=%7e', 'Set-Cookie: a=1', 'Set-Cookie: b=2')
          : response('303 There', '', `Location: ${other.url}/d#part`),
    });
    const { send } = await testReplayer();
    const own = fields({ Host: 'shop.test', Cookie: 'c=3', 'Content-Type': 'a/b', 'X-Kept': '1' });
    const { hops } = await send(newDraft({ ...form, url: `http://u:p@${shop.authority}/a/b`, fields: own }, FOLLOW));
    expect(shop.requests[1].wire).toBe(shop.requests[0].wire.replace('/a/b', '/c?x=%7e'));
    expect(shop.requests[1].head.get('authorization')).toBe('Basic dTpw');
    expect(other.requests[0].wire).toBe(`GET /d HTTP/1.1\r\nHost: ${other.authority}\r\nX-Kept: 1\r\n\r\n`);
    expect(hops).toMatchObject([
      { status: 307, location: '../c?x=%7e', cookie: 'c=3', setCookies: ['a=1', 'b=2'] },
      { status: 303, method: 'POST' },
      { status: 200, method: 'GET', url: `${other.url}/d`, cookie: null },
    ]);
  });

  test.each([
    [{}, '/', 1, null],
    [FOLLOW, '/', 11, 'stopped after 10 redirects'],
    [FOLLOW, 'mailto:a@127.0.0.1:1', 1, expect.stringContaining('cannot follow the redirect')],
    [FOLLOW, 'localhost:1', 1, expect.stringContaining('cannot follow the redirect')],
  ])('with %j to %s end after %i', async (options, location, count, error) => {
    const shop = await origin({ answer: () => response('302 Found', '', `Location: ${location}`) });
    const sent = await (await testReplayer()).send(newDraft({ url: shop.url }, options));
    expect([sent.hops.length, shop.requests.length, sent.error]).toEqual([count, count, error]);
  });
});

test('the jar carries cookies from hop to hop and from send to send, in place of stale ones', async () => {
  const shop = await origin({
    answer: ({ head }) =>
      head.target === '/login'
        ? response(
            '302 Found',
            '',
            'Location: /%25',
            'Set-Cookie: id=new',
            'Set-Cookie: more=1',
            'Set-Cookie: gone=; Max-Age=0',
          )
        : response('200 OK'),
  });
  const { send, replayer } = await testReplayer();
  const stale = fields({ cookie: 'id=old; gone=1;own=1' });
  await send(newDraft({ url: `${shop.url}/login`, fields: stale }, { ...FOLLOW, cookieJar: true }));
  await send(newDraft({ url: `${shop.url}/%zz`, fields: stale }, { cookieJar: true }));
  await send(newDraft({ url: shop.url }));
  replayer.jar.clear();
  await send(newDraft({ url: shop.url }, { cookieJar: true }));
  expect(shop.requests.map(({ head }) => head.get('cookie'))).toEqual([
    'id=old; gone=1;own=1',
    'own=1; id=new; more=1',
    'id=new; gone=1;own=1; more=1',
    undefined,
    undefined,
  ]);
});

describe('a repeat', () => {
  test('keeps so many under way at once, counts by status, and records each', async () => {
    let waiting = [];
    const shop = await origin({
      // Nothing is answered until three are waiting.
      answer({ socket }) {
        if (waiting.push(socket) < 3) return;
        for (const [index, held] of waiting.entries()) held.write(response(index === 0 ? '503 Busy' : '200 OK'));
        waiting = [];
      },
    });
    const { record, replayer, read } = await testReplayer();
    const id = record(`${shop.url}/`, post('\0body'));
    const run = await replayer.repeat('run', await replayer.draft(id), 12, 3);
    expect(run).toMatchObject({
      state: 'finished',
      done: 12,
      outcomes: [
        { status: 200, count: 8 },
        { status: 503, count: 4 },
      ],
    });
    expect([shop.connections.length, shop.requests.map(({ body }) => body)]).toEqual([3, Array(12).fill('\0body')]);
    const recorded = read((reader) => reader.summaries(Array.from({ length: 20 }, (_, index) => id + 1 + index)));
    expect(recorded.map(({ parentId }) => parentId)).toEqual(Array(12).fill(id));
  });

  test('reports progress, and can be cancelled', async () => {
    const shop = await origin({ answer: () => (shop.requests.length <= 2 ? response('200 OK') : undefined) });
    const { replayer, pushes } = await testReplayer();
    const running = replayer.repeat('run', newDraft({ url: shop.url }), 100, 1);
    await expect.poll(() => [pushes.at(-1)?.done, shop.requests.length]).toEqual([2, 3]);
    replayer.cancel('run');
    expect(await running).toMatchObject({ state: 'cancelled', done: 2, total: 100 });
    expect(shop.requests).toHaveLength(3);
  });

  test('ends when one of its sessions is closed', async () => {
    const shop = await origin({ answer: () => undefined });
    const { replayer } = await testReplayer();
    const running = replayer.repeat('run', newDraft({ url: shop.url }), 100, 2);
    await expect.poll(() => shop.requests.length).toBe(2);
    expect([replayer.closeSession(9), replayer.closeSession(2)]).toEqual([false, true]);
    expect(await running).toMatchObject({ state: 'cancelled', done: 0 });
  });

  test('of a draft that cannot be written sends nothing', async () => {
    const { replayer } = await testReplayer();
    await expect(replayer.repeat('run', newDraft(), 3, 1)).rejects.toThrow('no URL');
  });
});

test('a selection goes in the order in which it began, past one that fails', async () => {
  const shop = await origin();
  const { record, replayer } = await testReplayer();
  const [a, b, c] = ['/a', '/b', '/c'].map((path) => record(shop.url + path, post(path, path)));
  const run = await replayer.inOrder('run', [c, 99, a, b], DEFAULT_OPTIONS);
  expect(shop.requests.map(({ body }) => body)).toEqual(['/a', '/b', '/c']);
  expect(run.outcomes.map(({ label, count }) => [label, count])).toEqual([
    ['200', 3],
    ['there is no exchange 99', 1],
  ]);
});
