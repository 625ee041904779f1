import { expect, it } from 'vitest';
import { tempFile } from '../../../e2e/support/cleanup.ts';
import { withReader } from '../capture-reader.ts';
import { findExchangeIds } from '../find-exchanges.ts';
import { openFeature } from '../testing/open-feature.ts';
import { CLIENT, recordExchange, tempCapture, tempWriter } from '../testing/temp-capture.ts';

const idsIn = (path) => withReader(path, (reader) => findExchangeIds(reader));
const slots = { request: { head: 'GET / HTTP/1.1\r\n\r\n' } };
const add = (importing) =>
  importing.addExchange({
    sessionId: importing.addSession({}),
    url: 'http://a.test/',
    startedAt: 1,
    durationMs: 1,
    slots,
  });

/** The file as a kill at this moment would leave it. */
function asIfKilled(path) {
  const copy = tempFile('killed.rtcap');
  withReader(path, ({ db }) => db.run('VACUUM file INTO ?', copy));
  return copy;
}

it('takes out an import that a crash cut short, says so, and keeps everything else', async () => {
  const writer = await tempWriter();
  const live = writer.recorder.openSession(CLIENT);
  const [finished, unfinished] = [writer.beginImport(), writer.beginImport()];
  for (const _ of [1, 2]) {
    add(finished);
    add(unfinished);
    recordExchange(live);
    await writer.flush();
  }
  await finished.commit();
  const killed = asIfKilled(writer.path);
  expect(await idsIn(killed)).toEqual([1, 4, 3, 6]);

  const { feature } = await openFeature({ capturePath: killed });
  expect(feature.status().notice).toMatch(/import .* did not finish/);
  await feature.close();
  withReader(killed, ({ db }) => {
    expect(db.list('id', 'exchanges NOT INDEXED')).toEqual([1, 3, 4, 6]);
    expect(db.list('id', "sessions WHERE source = 'import'")).toEqual([2, 4]);
  });
});

it('has nothing to say after imports that were finished or cancelled', async () => {
  const writer = await tempWriter();
  await writer.merge(await tempCapture([]));
  await writer.merge(await tempCapture([{}]));
  const cancelled = writer.beginImport();
  add(cancelled);
  await cancelled.cancel();
  const { feature } = await openFeature({ capturePath: asIfKilled(writer.path) });
  expect([feature.status().notice, await idsIn(feature.path)]).toEqual([null, [1]]);
});
