import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { withReader } from '../capture/capture-reader.ts';
import { CaptureWriter } from '../capture/capture-writer.ts';
import { Database } from '../capture/file/database.ts';
import { findExchangeIds } from '../capture/find-exchanges.ts';
import { openFeature } from '../capture/testing/open-feature.ts';
import { beginRequest, CLIENT, recordExchange, tempCapture } from '../capture/testing/temp-capture.ts';
import { chunkPiece } from '../wire/body-piece.ts';
import { ResponseHead } from '../wire/head.ts';

const idsIn = (path) => withReader(path, (reader) => findExchangeIds(reader));
const bodyIn = (path, id) => withReader(path, (reader) => reader.readBody(id, 'response').toString());

function beginStream(session) {
  const exchange = beginRequest(session);
  exchange.head('response', new ResponseHead('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n'));
  const send = (text) => exchange.body('response', chunkPiece(Buffer.from(text)));
  send('before');
  return { exchange, send };
}

describe('deleting', () => {
  it('can be undone until the next time, and is then gone from the file', async () => {
    const { session, call, setView, rows, feature } = await openFeature();
    for (const body of ['top secret', 'top secret'.repeat(50_000), 'c', 'd']) recordExchange(session, { body });
    await setView();
    await call('exchange.delete', { ids: [1, 2, 99] });
    await rows().toEqual([3, 4]);
    expect([await call('exchange.get', { id: 1 }), await idsIn(feature.path), feature.status().undo]).toEqual([
      null,
      [3, 4],
      'delete',
    ]);
    expect([await call('capture.undo'), await call('capture.undo')]).toEqual([true, false]);
    await rows().toEqual([1, 2, 3, 4]);
    await call('exchange.delete', { ids: [1, 2] });
    await call('exchange.delete', { ids: [4] });
    await call('capture.undo');
    await rows().toEqual([3, 4]);
    await feature.close();
    expect(readFileSync(feature.path).includes('top secret')).toBe(false);
  });

  it('can be undone for ten minutes, and is then gone from the file', async () => {
    const { session, call, feature, pushed } = await openFeature();
    const stored = () => withReader(feature.path, ({ db }) => db.list('id', 'exchanges NOT INDEXED'));
    for (const _ of [1, 2]) recordExchange(session);
    await feature.flush();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    await call('exchange.delete', { ids: [1] });
    vi.advanceTimersByTime(10 * 60_000 - 1);
    expect([feature.status().undo, stored()]).toEqual(['delete', [1, 2]]);
    vi.advanceTimersByTime(1);
    vi.useRealTimers();
    expect([pushed('capture.status').at(-1).undo, await call('capture.undo')]).toEqual([null, false]);
    await expect.poll(stored).toEqual([2]);
  });

  it('does not bring back an open exchange that goes on', async () => {
    const { session, call, feature } = await openFeature();
    const { exchange, send } = beginStream(session);
    for (const id of [exchange.id, recordExchange(session)]) await call('exchange.delete', { ids: [id] });
    await call('capture.setSizeLimit', { bytes: null });
    send('after');
    exchange.finish();
    await feature.close();
    withReader(feature.path, ({ db }) =>
      expect(db.number('SELECT (SELECT count(*) FROM exchanges) + (SELECT count(*) FROM pieces)')).toBe(0),
    );
  });
});

describe('clear', () => {
  it('keeps what is pinned or open, which goes on being recorded', async () => {
    const { session, call, setView, rows, feature } = await openFeature();
    for (const _ of [1, 2]) {
      const closed = feature.recorder.openSession(CLIENT);
      recordExchange(closed, { body: randomBytes(2_000_000) });
      closed.close({ by: 'client', reason: 'done' });
    }
    const { send } = beginStream(session);
    const lanes = async () =>
      (await call('session.lanes', { from: 0, to: 1, offset: 0, limit: 9 })).rows.map((row) => row.session.id);
    await call('exchange.pin', { ids: [2], pinned: true });
    await call('exchange.comment', { id: 2, comment: "it's; mine" });
    await setView();
    expect(await lanes()).toEqual([3, 2, 1]);
    await call('capture.clear');
    send(' after');
    recordExchange(session);
    await rows().toEqual([2, 3, 4]);
    expect([await lanes(), bodyIn(feature.path, 3)]).toEqual([[3, 1], 'before after']);
    expect(await call('view.page', { view: 'main', offset: 0, limit: 1 })).toMatchObject({
      total: 3,
      rows: [{ pinned: true, comment: "it's; mine" }],
    });
    await call('capture.undo');
    await rows().toEqual([1, 2, 3, 4]);
    expect(await lanes()).toEqual([3, 2, 1]);
    await call('capture.clear');
    await feature.close();
    expect(statSync(feature.path).size).toBeLessThan(3_000_000);
  });
});

describe('changing the capture', () => {
  it('carries open sessions and exchanges into a new one', async () => {
    const { session, call, setView, rows, feature } = await openFeature();
    recordExchange(session);
    const { exchange, send } = beginStream(session);
    await setView({ sessionId: 1 });
    const old = feature.path;
    expect(await call('capture.new')).toMatchObject({ generation: 2, own: true, recent: [old] });
    send('after');
    exchange.end('response');
    exchange.finish();
    await feature.flush();
    await rows().toEqual([1]);
    expect(await call('exchange.get', { id: 1 })).toMatchObject({
      notes: [expect.stringContaining('under way')],
      slots: { response: { complete: false } },
    });
    expect([bodyIn(old, 2), bodyIn(feature.path, 1)]).toEqual(['before', 'after']);
    expect(withReader(old, (reader) => reader.exchange(2).failure.code)).toBe('interrupted');
    expect(readdirSync(dirname(old)).filter((name) => !name.endsWith('.rtcap'))).toHaveLength(3);
  });

  it('opens another, or stays with this one if that is refused', async () => {
    const { session, call, setView, rows, feature } = await openFeature();
    await setView();
    const own = feature.path;
    for (const path of [tempFile('a.rtcap', 'no'), tempFile('b.rtcap', ''), tempFile('c.rtcap')]) {
      await expect(call('capture.open', { path })).rejects.toThrow(/not a Roundtrip capture|does not exist/);
    }
    expect(feature.path).toBe(own);
    expect(await call('capture.open', { path: await tempCapture([{}, {}]) })).toMatchObject({
      name: 'test',
      own: false,
    });
    expect([recordExchange(session), session.id]).toEqual([3, 2]);
    await rows().toEqual([1, 2, 3]);
  });

  it('writes nothing of a closed session into the next one', async () => {
    const { session, call, feature } = await openFeature();
    session.close({ by: 'client', reason: 'done' });
    await call('capture.open', { path: await tempCapture([{}]) });
    session.update({ destination: 'late.test:80' });
    await feature.flush();
    expect(await call('session.get', { id: 1 })).toMatchObject({ destination: null });
  });

  it('opens a copy of one that is read-only', async () => {
    const path = await tempCapture([{}, {}]);
    const before = readFileSync(path);
    // Permissions do not bind root, which tests may run as, so the refusal is staged.
    const refusal = Object.assign(new Error('permission denied'), { code: 'CAPTURE_READ_ONLY' });
    vi.spyOn(CaptureWriter, 'open').mockRejectedValueOnce(refusal);
    const { call, feature } = await openFeature({ capturePath: path });
    const copy = { own: true, notice: `This is a copy of ${path}, which is read-only.` };
    expect([feature.status(), await idsIn(feature.path)]).toMatchObject([copy, [1, 2]]);
    vi.spyOn(CaptureWriter.prototype, 'switchTo').mockRejectedValueOnce(refusal);
    expect(await call('capture.open', { path })).toMatchObject({ ...copy, name: 'test-2' });
    expect([await idsIn(feature.path), readFileSync(path).equals(before)]).toEqual([[1, 2], true]);
  });

  it('saves as another file with the same ids, losing nothing that is open', async () => {
    const { session, call, setView, rows, feature } = await openFeature();
    recordExchange(session);
    const { send } = beginStream(session);
    await setView();
    const path = tempFile('saved.rtcap', 'what was there');
    const saving = call('capture.saveAs', { path });
    send(' during');
    expect(await saving).toMatchObject({ path, generation: 1 });
    send(' after');
    recordExchange(session);
    await rows().toEqual([1, 2, 3]);
    await expect(call('capture.saveAs', { path: `${path}-no/a.rtcap` })).rejects.toThrow(/folder does not exist/);
    await expect(call('capture.saveAs', { path: dirname(path) })).rejects.toThrow(/cannot write/);
    await feature.close();
    expect([bodyIn(path, 2), readdirSync(dirname(path))]).toEqual(['before during after', ['saved.rtcap']]);
  });

  it.skipIf(process.platform === 'win32')('says that its file has been deleted, and can still save it', async () => {
    const { session, call, feature } = await openFeature();
    recordExchange(session);
    await feature.flush();
    rmSync(dirname(feature.path), { recursive: true });
    recordExchange(session);
    expect((await call('capture.status')).notice).toMatch(/has been moved or deleted/);
    const path = tempFile('rescued.rtcap');
    expect(await call('capture.saveAs', { path })).toMatchObject({ notice: null, fault: null });
    expect(await idsIn(path)).toEqual([1, 2]);
  });

  it('opens the last one at the next start, or says why not', async () => {
    const first = await openFeature();
    const { dataDir } = first;
    const { path } = first.feature;
    await first.feature.close();
    const second = await openFeature({ dataDir });
    expect(second.feature.status()).toMatchObject({ path, notice: null });
    await second.feature.close();
    writeFileSync(path, 'damaged');
    const third = await openFeature({ dataDir });
    expect(third.feature.status()).toMatchObject({
      recent: [path],
      notice: expect.stringContaining('not a Roundtrip capture'),
    });
    expect(readFileSync(path, 'utf8')).toBe('damaged');
  });
});

describe('a size limit', () => {
  const body = randomBytes(100_000);

  it('deletes the oldest exchanges that are not pinned', async () => {
    const { session, call, setView, rows, feature } = await openFeature();
    await setView();
    await call('exchange.pin', { ids: [recordExchange(session, { body })], pinned: true });
    await call('capture.setSizeLimit', { bytes: 2_000_000 });
    for (let n = 0; n < 99; n++) {
      recordExchange(session, { body });
      if (n % 3 === 0) await feature.flush();
    }
    await feature.flush();
    await call('capture.setSizeLimit', { bytes: 2_000_000 });
    const ids = await idsIn(feature.path);
    expect(ids.length).toBeGreaterThan(10);
    expect(ids).toEqual([1, ...ids.slice(1).map((_, n) => 102 - ids.length + n)]);
    await rows().toEqual(ids);
    await feature.close();
    expect(statSync(feature.path).size).toBeLessThanOrEqual(2_000_000);
  });

  it("leaves the user's own files alone", async () => {
    const { call, feature } = await openFeature();
    await call('capture.setSizeLimit', { bytes: 1_000_000 });
    await call('capture.open', { path: await tempCapture(Array.from({ length: 30 }, () => ({ body }))) });
    await call('capture.setSizeLimit', { bytes: 1_000_000 });
    expect(await idsIn(feature.path)).toHaveLength(30);
  });
});

it('tells its listener of each exchange as a reader will see it', async () => {
  const { session, feature, call } = await openFeature();
  const finished = [];
  feature.onFinished((summary) => finished.push(summary));
  recordExchange(session, { body: 'abc', trailers: [['a', 'b']] });
  await feature.flush();
  expect(finished).toEqual(await call('exchange.summaries', { ids: [1] }));
});

it('stops recording when a write fails, says why, and takes up again when asked', async () => {
  const { session, feature, call, pushed, setView, rows } = await openFeature();
  const { exchange, send } = beginStream(session);
  await setView();
  const saboteur = new Database(feature.path, { readOnly: false, timeout: 5000 });
  saboteur.exec("CREATE TRIGGER file.no_room BEFORE INSERT ON pieces BEGIN SELECT RAISE(ABORT, 'no room'); END");
  send('lost');
  await feature.flush();
  saboteur.exec('DROP TRIGGER file.no_room');
  saboteur.close();
  expect([pushed('capture.status').at(-1).fault, recordExchange(session)]).toEqual(['no room', 0]);
  send('lost too');
  await feature.flush();

  expect(await call('capture.setPaused', { paused: false })).toMatchObject({ fault: null });
  send('after');
  await feature.flush();
  await rows().toEqual([1, exchange.id]);
  expect([bodyIn(feature.path, 1), bodyIn(feature.path, exchange.id)]).toEqual(['before', 'after']);
  expect(await call('exchange.get', { id: 1 })).toMatchObject({ failure: { code: 'interrupted' } });
});
