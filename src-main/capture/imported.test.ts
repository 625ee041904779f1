import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { withReader } from './capture-reader.ts';
import { findExchangeIds } from './find-exchanges.ts';
import { saveSelection } from './save-selection.ts';
import { beginRequest, CLIENT, recordExchange, tempCapture, tempWriter } from './testing/temp-capture.ts';

const idsIn = (path) => withReader(path, (reader) => findExchangeIds(reader));
const rowsIn = (path) =>
  withReader(path, ({ db }) =>
    ['sessions', 'exchanges', 'pieces', 'messages'].map((table) => db.number(`SELECT count(*) FROM ${table}`)),
  );
const LARGE = randomBytes(700_000);

function entry(sessionId, startedAt) {
  const response = {
    head: 'HTTP/1.1 201 Created\r\nContent-Type: a/b\r\n\r\n',
    body: new Uint8Array(LARGE),
    bodyForm: 'decoded',
    trailers: [['a', 'b']],
  };
  const slots = { request: { head: 'PUT /x HTTP/1.1\r\n\r\n', bodyForm: 'missing' }, response };
  return {
    sessionId,
    url: 'https://Shop.test/x',
    startedAt,
    durationMs: 50,
    timings: { responseStart: 12.5 },
    slots,
    pinned: true,
    comment: 'mine',
  };
}

describe('an import', () => {
  it('keeps its own times, and is listed by them', async () => {
    const writer = await tempWriter(await tempCapture([{}]));
    const importing = writer.beginImport();
    importing.addSession({});
    const session = importing.addSession({ clientName: 'HAR', destination: undefined });
    for (const startedAt of [2000, 1000]) importing.addExchange(entry(session, startedAt));
    await importing.commit();
    expect(await idsIn(writer.path)).toEqual([3, 2, 1]);
    withReader(writer.path, (reader) => {
      expect(reader.exchange(2)).toMatchObject({
        method: 'PUT',
        host: 'shop.test',
        status: 201,
        contentType: 'a/b',
        startedAt: 2000,
        timings: { responseStart: 12.5 },
        rebuilt: true,
        pinned: true,
        comment: 'mine',
        responseTrailers: [['a', 'b']],
        slots: { request: { bodyForm: 'missing' }, response: { bodyForm: 'decoded', complete: true } },
      });
      expect(reader.readBody(2, 'response').equals(LARGE)).toBe(true);
      expect([...reader.sessions()].slice(1)).toMatchObject([
        { source: 'import', clientName: 'HAR', state: 'closed', openedAt: 1000, closedAt: 2050, exchangeCount: 2 },
      ]);
    });
  });

  it('is taken out by cancel, and the traffic in between stays', async () => {
    const writer = await tempWriter();
    const live = writer.recorder.openSession(CLIENT);
    const importing = writer.beginImport();
    for (const at of [1, 2]) {
      importing.addExchange(entry(importing.addSession({}), at));
      recordExchange(live);
    }
    await importing.cancel();
    expect([await idsIn(writer.path), rowsIn(writer.path)]).toEqual([
      [2, 4],
      [1, 2, 0, 0],
    ]);
  });
});

describe('a merge', () => {
  it('adds a capture under new ids, beside live traffic', async () => {
    const source = await tempWriter(await tempCapture([{ body: LARGE }, { parentId: 1, messages: ['hi'] }, {}]));
    await source.remove([3]);
    beginRequest(source.recorder.openSession(CLIENT));
    await source.flush();
    const writer = await tempWriter(await tempCapture([{}]));
    const live = writer.recorder.openSession(CLIENT);
    expect(await writer.merge(source.path, { onProgress: () => recordExchange(live) })).toEqual({
      sessions: 2,
      exchanges: 3,
    });
    await writer.flush();
    expect((await idsIn(writer.path)).sort()).toEqual([1, 2, 3, 5, 6]);
    withReader(writer.path, (reader) => {
      expect(reader.readBody(2, 'response').equals(LARGE)).toBe(true);
      expect(reader.exchange(3)).toMatchObject({ parentId: 2, sessionId: 3 });
      expect([...reader.messages(3)]).toHaveLength(1);
      expect([reader.exchange(5).failure.code, reader.session(4).state, reader.session(2).state]).toEqual([
        'interrupted',
        'closed',
        'new',
      ]);
    });
  });

  it('leaves nothing when it is cancelled or refused', async () => {
    const source = await tempCapture(Array.from({ length: 20_000 }, () => ({})));
    const writer = await tempWriter(await tempCapture([{}]));
    const cancel = new AbortController();
    await expect(writer.merge(source, { signal: cancel.signal, onProgress: () => cancel.abort() })).rejects.toThrow(
      /abort/,
    );
    await expect(writer.merge(tempFile('a.rtcap', 'no'))).rejects.toThrow(/not a Roundtrip capture/);
    await expect(writer.merge(writer.path)).rejects.toThrow(/itself/);
    expect(rowsIn(writer.path)).toEqual([1, 1, 0, 0]);
  });
});

describe('a saved selection', () => {
  it('has those exchanges and nothing of the others', async () => {
    const source = await tempCapture([{ body: 'top secret' }, { parentId: 1, body: LARGE }, { parentId: 2 }]);
    const target = tempFile('part.rtcap', 'what was there');
    expect(await saveSelection(source, target, [3, 2, 9])).toEqual({ sessions: 1, exchanges: 2 });
    expect(readdirSync(dirname(target))).toEqual(['part.rtcap']);
    expect(readFileSync(target).includes('top secret')).toBe(false);
    withReader(target, (reader) => {
      expect(reader.summaries([1, 2, 3]).map(({ id, parentId }) => [id, parentId])).toEqual([
        [2, null],
        [3, 2],
      ]);
      expect([reader.readBody(2, 'response').equals(LARGE), reader.session(1).exchangeCount]).toEqual([true, 2]);
    });
  });

  it('replaces neither its source nor a capture that is being written', async () => {
    const source = await tempCapture([{}]);
    await expect(saveSelection(source, source, [])).rejects.toThrow(/cannot replace/);
    await expect(saveSelection(source, (await tempWriter()).path, [1])).rejects.toThrow(/another writer/);
  });
});
