import { describe, expect, it } from 'vitest';
import { SORT_COLUMNS } from '../../src-shared/ipc/capture-calls.ts';
import { withReader } from '../capture/capture-reader.ts';
import { openFeature } from '../capture/testing/open-feature.ts';
import { beginRequest, CLIENT, recordExchange } from '../capture/testing/temp-capture.ts';
import { chunkPiece, lastChunkPiece } from '../wire/body-piece.ts';
import { ResponseHead } from '../wire/head.ts';

const CHUNKED = new ResponseHead('HTTP/1.1 500 Oops\r\nTransfer-Encoding: chunked\r\n\r\n');

describe('a view', () => {
  it('follows the traffic, with each replay under its parent', async () => {
    const { session, setView, rows, call } = await openFeature();
    for (const parentId of [undefined, undefined, 1]) recordExchange(session, { parentId });
    await setView();
    await rows().toEqual([1, 3, 2]);
    for (const parentId of [undefined, 3, 2]) recordExchange(session, { parentId });
    await rows().toEqual([1, 3, 5, 2, 6, 4]);
    expect(await call('exchange.replays', { id: 1 })).toMatchObject([{ id: 3 }]);
  });

  it('takes in and lets go of an open exchange as it changes', async () => {
    const { session, setView, rows, call } = await openFeature();
    await setView({ filter: '-has:response or body:wanted or is:pinned' });
    const exchange = beginRequest(session);
    await rows().toEqual([1]);
    exchange.head('response', CHUNKED);
    await rows().toEqual([]);
    exchange.body('response', chunkPiece(Buffer.from('wanted')));
    await rows().toEqual([1]);
    await call('exchange.pin', { ids: [recordExchange(session)], pinned: true });
    await rows().toEqual([1, 2]);
  });

  it('sorts by any column, and says where a row has moved', async () => {
    const { session, setView, rows, call, feature } = await openFeature();
    recordExchange(session, { url: 'https://a.test/z', body: 'xx' });
    recordExchange(session, { url: 'http://c.test/m', body: 'xxx' });
    recordExchange(feature.recorder.openSession(CLIENT), { url: 'http://b.test/A', body: 'x' });
    for (const sort of SORT_COLUMNS) {
      await setView({ sort });
      await rows().toHaveLength(3);
    }
    for (const [query, ids] of [
      [{ sort: 'host' }, [1, 3, 2]],
      [{ sort: 'path' }, [3, 2, 1]],
      [{ sessionId: 2 }, [3]],
      [{ sort: 'size', descending: true }, [2, 1, 3]],
    ]) {
      await setView(query);
      await rows().toEqual(ids);
    }
    recordExchange(session, { body: 'xxxx' });
    await rows().toEqual([4, 2, 1, 3]);
    const page = await call('view.page', {
      view: 'main',
      offset: 1,
      limit: 1,
      locate: [3, 9],
      anchor: { id: 1, index: 1 },
    });
    expect(page).toMatchObject({ offset: 2, shift: 1, rows: [{ id: 1 }], located: [3, -1], count: 4, total: 4 });
    expect(await call('view.page', { view: 'main', offset: 'end', limit: 2 })).toMatchObject({
      offset: 2,
      rows: [{ id: 1 }, { id: 3 }],
    });
    expect(await call('capture.filterValues')).toEqual({
      host: ['a.test', 'b.test', 'c.test', 'shop.test'],
      method: ['GET'],
      status: ['200'],
    });
  });

  it('streams a slow search, answers other calls meanwhile, and can be stopped', async () => {
    const { session, setView, rows, call } = await openFeature();
    recordExchange(session, { body: 'quick' });
    const body = Buffer.from(Array.from({ length: 2 ** 20 }, () => (Math.random() < 0.5 ? 97 : 98)));
    for (let n = 0; n < 40; n++) recordExchange(session, { body });
    await setView({ filter: 'body~"quick|a[ab]{40}[^ab]"' });
    await rows().toEqual([1]);
    expect(await call('exchange.get', { id: 2 })).toMatchObject({ id: 2 });
    expect(await call('view.stop', { view: 'main' })).toMatchObject({ phase: 'stopped', count: 1, total: 41 });
  });

  it('stays as it was after a bad filter', async () => {
    const { session, setView, rows } = await openFeature();
    await setView();
    await expect(setView({ filter: 'status:' })).rejects.toThrow(/value is missing/);
    recordExchange(session);
    await rows().toEqual([1]);
  });
});

describe('events', () => {
  it('are not sent until a view is set', async () => {
    const { session, feature, pushed } = await openFeature();
    recordExchange(session);
    await feature.flush();
    expect(pushed('capture.events')).toEqual([]);
  });

  it('tell each step once it can be read', async () => {
    const told = [];
    const { feature, setView } = await openFeature({
      onPush(name, { events }) {
        for (const { type, exchangeId } of name === 'capture.events' ? events : []) {
          const unread =
            type === 'end' && !withReader(feature.path, (reader) => reader.exchange(exchangeId)?.durationMs);
          told.push(unread ? 'too early' : type);
        }
      },
    });
    await setView();
    const session = feature.recorder.openSession(CLIENT);
    const exchange = beginRequest(session, { requestBody: 'a' });
    await expect.poll(() => told).toEqual(['session-opened', 'session-state', 'request-head', 'body-progress']);
    exchange.interim(new ResponseHead('HTTP/1.1 103 Early Hints\r\n\r\n'));
    exchange.head('response', CHUNKED);
    for (const piece of [chunkPiece(Buffer.from('b')), lastChunkPiece([['c', 'd']])]) exchange.body('response', piece);
    exchange.finish();
    session.close({ by: 'client', reason: 'done' });
    await expect
      .poll(() => told.slice(4))
      .toEqual(['interim', 'response-head', 'body-progress', 'trailers', 'end', 'session-closed']);
  });

  it('shrink to counts under a flood', async () => {
    const { session, setView, pushed } = await openFeature();
    await setView();
    for (let n = 0; n < 1000; n++) recordExchange(session);
    await expect
      .poll(() => pushed('capture.events'))
      .toEqual([{ events: null, newExchanges: 1000, newSessions: 0, openSessions: 1 }]);
  });
});

describe('lanes', () => {
  const everything = () => ({ from: Date.now() - 60_000, to: Date.now() + 60_000, offset: 0, limit: 50 });
  const labels = ({ rows }) =>
    rows.map((row) => (row.kind === 'group' ? `${row.name} ${row.open}/${row.sessions}` : row.session.id));

  it('page through 5,000 open sessions, newest first', async () => {
    const { feature, call } = await openFeature();
    const sessions = Array.from({ length: 4999 }, () => feature.recorder.openSession(CLIENT));
    const query = { ...everything(), offset: 10, limit: 2, show: 'open', locate: 1, anchor: { id: 4990, index: 10 } };
    const page = await call('session.lanes', query);
    expect([page.count, page.openSessions, page.located, labels(page)]).toEqual([5000, 5000, 4999, [4990, 4989]]);
    sessions.at(-1).close({ by: 'client', reason: 'done' });
    await feature.flush();
    const later = await call('session.lanes', query);
    expect([later.count, later.shift, labels(later)]).toEqual([4999, -1, [4990, 4989]]);
  });

  it('group by host and by device', async () => {
    const { feature, call, session } = await openFeature();
    const lanes = async (query) => labels(await call('session.lanes', { ...everything(), ...query }));
    feature.recorder.openSession({ ...CLIENT, clientName: 'Pixel' }).update({ destination: 'b.test:443' });
    expect(await lanes({ groupBy: 'host' })).toEqual(['(no host) 1/1', 1, 'b.test 1/1', 2]);
    session.update({ destination: 'b.test:80' });
    session.close({ by: 'client', reason: 'done' });
    await feature.flush();
    expect(await lanes({ groupBy: 'host' })).toEqual(['b.test 1/2', 2, 1]);
    expect(await lanes({ groupBy: 'device', collapsed: ['Pixel'], offset: 1 })).toEqual(['local 0/1', 1]);
    expect(await lanes({ show: 'open' })).toEqual([2]);
  });

  it('have the bars that touch the range, and never more than asked for', async () => {
    const { feature, call } = await openFeature();
    const importing = feature.beginImport();
    const sessionId = importing.addSession({});
    const slots = { request: { head: 'GET / HTTP/1.1\r\n\r\n' } };
    for (let n = 0; n < 1000; n++)
      importing.addExchange({ sessionId, url: 'http://a.test/', startedAt: 1000 + n * 10, durationMs: 8, slots });
    await importing.commit();
    const bars = async (query) =>
      (await call('session.lanes', { offset: 0, limit: 1, ...query })).rows[0].bars.map((bar) => [
        bar.startedAt,
        bar.denseUntil,
      ]);
    expect(await bars({ from: 1015, to: 1035 })).toEqual([
      [1010, null],
      [1020, null],
      [1030, null],
    ]);
    expect(await bars({ from: 0, to: 11_990, maxBars: 2 })).toEqual([
      [1000, 5990],
      [6000, 10_990],
    ]);
  });

  it('have the bar of a long exchange, however many began after it', async () => {
    const { feature, call, session } = await openFeature();
    session.update({ protocol: 'HTTP/2' });
    const long = beginRequest(session);
    for (let n = 0; n < 1000; n++) recordExchange(session);
    await feature.flush();
    const [{ startedAt, durationMs }] = await call('exchange.summaries', { ids: [1001] });
    const bars = async (from) =>
      (await call('session.lanes', { offset: 0, limit: 1, from, to: from + 1 })).rows[0].bars.map(({ id }) => id);
    const afterTheRest = startedAt + durationMs + 0.01;
    expect(await bars(afterTheRest)).toEqual([1]);
    long.finish();
    await feature.flush();
    expect([await bars(afterTheRest), await bars(afterTheRest + 3_600_000)]).toEqual([[1], []]);
  });
});

describe('a session', () => {
  it('has a log of its events in order, in pages', async () => {
    const { session, call, feature } = await openFeature();
    session.log('CONNECT shop.test:443');
    recordExchange(session, { method: 'POST', requestBody: 'abc', body: 'hello', trailers: [['X-Sum', '1']] });
    recordExchange(session, { failure: { code: 'reset', side: 'origin', phase: 'response head', cause: 'reset' } });
    session.close({ by: 'origin', reason: 'it went away' });
    await feature.flush();
    const pages = await Promise.all([0, 1].map((offset) => call('session.log', { id: 1, offset, limit: 1 })));
    expect(pages.map(({ entries, next }) => [...entries.map(({ text }) => text), next])).toEqual([
      [
        'opened by 127.0.0.1:50000',
        'CONNECT shop.test:443',
        'request head: POST / HTTP/1.1',
        'request body: 3 bytes',
        'response head: HTTP/1.1 200 Reason',
        'response body: 5 bytes',
        'response trailers: X-Sum',
        'end',
        1,
      ],
      [
        'request head: GET / HTTP/1.1',
        'failed: origin: response head: reset',
        'closed by the origin: it went away',
        null,
      ],
    ]);
  });

  it('is in the dump while it is open', async () => {
    const { session, call, feature } = await openFeature();
    feature.recorder.openSession(CLIENT).close({ by: 'client', reason: 'done' });
    session.update({ destination: 'shop.test:80', protocol: 'HTTP/1.1' });
    session.setState('active', 'origin');
    beginRequest(session);
    expect(
      (await call('session.dump'))
        .replace(/[\d.]+ s\b/g, 'T')
        .split('\n')
        .slice(2),
    ).toEqual([
      'session 1 [active, waiting for the origin, T]:',
      '  local (127.0.0.1:50000) → shop.test:80, HTTP/1.1, open for T, 1 exchange',
      '  exchange 1: GET http://shop.test/',
      '    open for T, 0 bytes sent, no response yet',
      '',
    ]);
  });
});
