import { expect, it } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { withReader } from '../capture/capture-reader.ts';
import { tempWriter } from '../capture/testing/temp-capture.ts';
import { importBatches } from './import-batches.ts';
import { IMPORT_LIMITS } from './import-limits.ts';
import { openSource } from './open-source.ts';
import { entry, harText, NO_FILES } from './testing/har-entries.ts';

/** `watch` sees each batch before it is stored. */
async function importEntries(writer, entries, changedLimits, watch = async (_) => {}) {
  const limits = { ...IMPORT_LIMITS, ...changedLimits };
  const source = await openSource({ path: tempFile('in.har', harText(entries)) }, NO_FILES, limits);
  async function* watched() {
    for await (const batch of source.batches) {
      await watch(batch);
      yield batch;
    }
  }
  return importBatches(watched(), () => writer.beginImport(), {}, limits).finally(source.close);
}

const text = 'tea '.repeat(600_000);
const _webSocketMessages = [...Array(50).fill({ type: 'send', time: 1714557660, data: 'x'.repeat(99) }), 'broken'];
const large = entry({ response: { content: { text } }, _webSocketMessages, comment: 'mine' });

it('stores an entry that comes in parts as one finished exchange', async () => {
  const writer = await tempWriter();
  await importEntries(writer, [large, entry(), large], { wholeJsonBytes: 4096 });
  withReader(writer.path, (reader) => {
    for (const id of [1, 3]) {
      expect(reader.exchange(id)).toMatchObject({
        responseSize: text.length,
        messageCount: 50,
        durationMs: 60_000,
        comment: 'mine',
        notes: ['WebSocket message 51 is broken'],
      });
      expect(reader.readBody(id, 'response').toString() === text).toBe(true);
    }
    expect(reader.session(1).closedAt - reader.session(1).openedAt).toBe(60_000);
  });
});

it('leaves nothing of an entry that was stopped in the middle', async () => {
  const writer = await tempWriter();
  const rows = () =>
    withReader(writer.path, ({ db }) =>
      ['exchanges', 'pieces'].map((table) => db.number(`SELECT count(*) FROM ${table}`)),
    );
  const stop = async () => {
    await writer.flush();
    if (rows()[1] > 0) throw new Error('stopped');
  };
  await expect(importEntries(writer, [large], { wholeJsonBytes: 4096 }, stop)).rejects.toThrow('stopped');
  expect(rows()).toEqual([0, 0]);
});

it('forgets a connection that has long been unused, and none that is in use', async () => {
  const writer = await tempWriter();
  const entries = [...'abacadaeafb'].map((connection) => entry({ connection }));
  expect(await importEntries(writer, entries, { recentSessions: 2 })).toMatchObject({ sessions: 7 });
  const sessionIds = withReader(writer.path, (reader) => entries.map((_, at) => reader.exchange(at + 1).sessionId));
  expect(sessionIds).toEqual([1, 2, 1, 3, 1, 4, 1, 5, 1, 6, 7]);
});
