import { randomBytes } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempDir } from '../../../e2e/support/cleanup.ts';
import { withReader } from '../capture-reader.ts';
import { findExchangeIds } from '../find-exchanges.ts';
import { openFeature } from '../testing/open-feature.ts';
import { recordExchange, tempCapture, tempWriter } from '../testing/temp-capture.ts';

const body = randomBytes(100_000);
const idsIn = (path) => withReader(path, (reader) => findExchangeIds(reader));
const threeMegabytes = () => tempCapture(Array.from({ length: 30 }, () => ({ body })));

/** A data folder with recordings of 3 MB from `count` days, oldest first. */
async function earlierRecordings(count) {
  const dataDir = tempDir();
  const folder = join(dataDir, 'captures');
  mkdirSync(folder);
  const sample = await threeMegabytes();
  const paths = Array.from({ length: count }, (_, day) => {
    const path = join(folder, `capture-2020-01-0${day + 1}-120000.rtcap`);
    copyFileSync(sample, path);
    utimesSync(path, day + 1, day + 1);
    return path;
  });
  return { dataDir, folder, paths, sample };
}

async function record({ session, feature }, count) {
  for (let n = 0; n < count; n++) recordExchange(session, { body });
  await feature.flush();
}

it('deletes nothing without a limit, and with one the oldest of all the recordings', async () => {
  const { dataDir, paths } = await earlierRecordings(3);
  const app = await openFeature({ dataDir });
  await record(app, 10);
  expect(await Promise.all(paths.map(async (path) => (await idsIn(path)).length))).toEqual([30, 30, 30]);

  await app.call('capture.setSizeLimit', { bytes: 7_500_000 });
  const cut = await idsIn(paths[1]);
  expect([existsSync(paths[0]), cut[0] > 1, cut.at(-1), (await idsIn(paths[2])).length]).toEqual([false, true, 30, 30]);

  await record(app, 30);
  await expect.poll(() => existsSync(paths[1])).toBe(false);
  await app.call('capture.setSizeLimit', { bytes: 7_500_000 });
  await app.feature.close();
  expect(await idsIn(app.feature.path)).toHaveLength(40);
  expect(statSync(paths[2]).size + statSync(app.feature.path).size).toBeLessThanOrEqual(7_500_000);
});

it('takes room from the recording that New has just left', async () => {
  const app = await openFeature();
  await app.call('capture.setSizeLimit', { bytes: 4_000_000 });
  await record(app, 28);
  const left = app.feature.path;
  await app.call('capture.new');
  await record(app, 32);
  await expect.poll(() => existsSync(left)).toBe(false);
  expect(await idsIn(app.feature.path)).toHaveLength(32);
});

it('keeps what is pinned in an earlier recording', async () => {
  const { dataDir, paths } = await earlierRecordings(1);
  const writer = await tempWriter(paths[0]);
  await writer.pin([2], true);
  await writer.close();
  const app = await openFeature({ dataDir });
  await record(app, 10);
  await app.call('capture.setSizeLimit', { bytes: 1_500_000 });
  expect(await idsIn(paths[0])).toEqual([2]);
  expect(withReader(paths[0], (reader) => reader.readBody(2, 'response').equals(body))).toBe(true);
});

it('leaves alone what the user put in the folder, what is being written and what it cannot read', async () => {
  const { dataDir, folder, paths, sample } = await earlierRecordings(2);
  const mine = join(folder, 'mine.rtcap');
  copyFileSync(sample, mine);
  if (process.platform !== 'win32') symlinkSync(sample, join(folder, 'capture-2019-01-01-120000.rtcap'));
  await tempWriter(paths[0]);
  writeFileSync(paths[1], 'not a capture');
  const app = await openFeature({ dataDir });
  await record(app, 1);
  await app.call('capture.setSizeLimit', { bytes: 2_000_000 });
  expect(await idsIn(app.feature.path)).toEqual([1]);
  await app.call('capture.open', { path: mine });
  await app.call('capture.setSizeLimit', { bytes: 1_000_000 });
  for (const path of [mine, sample, paths[0]]) expect(await idsIn(path)).toHaveLength(30);
  expect(readFileSync(paths[1], 'utf8')).toBe('not a capture');
});
