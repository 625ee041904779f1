import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  linkSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { tempDir, tempFile } from '../../../e2e/support/cleanup.ts';
import { CaptureReader, withReader } from '../capture-reader.ts';
import { CaptureWriter } from '../capture-writer.ts';
import { CLIENT, recordExchange, tempCapture, tempWriter } from '../testing/temp-capture.ts';
import { Database } from './database.ts';
import { migrate } from './open-file.ts';
import { FORMAT_VERSION, MIGRATIONS } from './schema.ts';

const posix = process.platform !== 'win32';

function edited(path, sql) {
  const db = new Database(path, { readOnly: false, timeout: 0 });
  db.exec(sql);
  db.close();
  return path;
}

async function cutOff() {
  const path = await tempCapture([{ body: randomBytes(100_000) }]);
  truncateSync(path, statSync(path).size / 2);
  return path;
}

describe('a file that cannot be used', () => {
  it.each([
    ['text', () => tempFile('a.rtcap', 'hello'), /is not a Roundtrip capture/],
    ['noise', () => tempFile('a.rtcap', randomBytes(100_000)), /is not a Roundtrip capture/],
    [
      'another database',
      () => edited(tempFile('a.db'), 'PRAGMA file.journal_mode = WAL; CREATE TABLE file.t (a)'),
      /is not a Roundtrip capture/,
    ],
    [
      'a newer capture',
      async () => edited(await tempCapture(), 'PRAGMA file.user_version = 99'),
      /newer Roundtrip \(format 99/,
    ],
    ['a cut-off capture', cutOff, /damaged or cut off/],
  ])('is refused untouched: %s', async (_, make, message) => {
    const path = await make();
    const state = () => [
      readdirSync(dirname(path)),
      readFileSync(path).toString('base64'),
      statSync(path).mode,
      statSync(path).mtimeMs,
    ];
    const before = state();
    expect(() => new CaptureReader(path)).toThrow(message);
    await expect(CaptureWriter.open(path)).rejects.toThrow(message);
    expect(state()).toEqual(before);
  });

  it('is named with the cause', async () => {
    const folder = tempDir();
    expect(() => new CaptureReader(join(folder, 'a'))).toThrow(/a does not exist/);
    expect(() => new CaptureReader(folder)).toThrow(/not a regular file/);
    expect(() => new CaptureReader(tempFile('empty', ''))).toThrow(/not a Roundtrip capture/);
    await expect(CaptureWriter.open(folder)).rejects.toThrow(/not a regular file/);
    await expect(CaptureWriter.open(join(folder, 'no', 'a'))).rejects.toThrow(/its folder does not exist/);
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('a capture', () => {
  it('has one writer, under any of its names', async () => {
    const first = await tempWriter();
    const link = posix ? tempFile('link.rtcap') : first.path;
    if (posix) symlinkSync(first.path, link);
    await expect(CaptureWriter.open(link)).rejects.toMatchObject({
      code: 'CAPTURE_BUSY',
      message: `${link} has another writer`,
    });
    recordExchange(first.recorder.openSession(CLIENT));
    await first.close();
    expect(recordExchange((await tempWriter(link)).recorder.openSession(CLIENT))).toBe(2);
  });

  it.runIf(posix).for([
    ['a hard link', linkSync],
    ['a new name', renameSync],
  ])('has no second writer under %s, and is whole there once the first has closed', async ([, giveName]) => {
    const first = await tempWriter();
    const session = first.recorder.openSession(CLIENT);
    recordExchange(session);
    await first.flush();
    const other = tempFile('other.rtcap');
    giveName(first.path, other);
    await expect(CaptureWriter.open(other)).rejects.toMatchObject({ code: 'CAPTURE_BUSY' });
    recordExchange(session);
    await first.close();
    const second = await tempWriter(other);
    expect(recordExchange(second.recorder.openSession(CLIENT))).toBe(3);
  });

  it('goes to exactly one of the writers that make it at once', async () => {
    const path = tempFile('race.rtcap');
    const results = await Promise.allSettled([1, 2, 3, 4].map(() => tempWriter(path)));
    expect(results.map((result) => result.reason?.code ?? 'open').sort()).toEqual([
      'CAPTURE_BUSY',
      'CAPTURE_BUSY',
      'CAPTURE_BUSY',
      'open',
    ]);
  });

  it.runIf(posix)('is for its owner alone, with the files beside it', async () => {
    const path = tempFile('odd ?#% name.rtcap', '');
    chmodSync(path, 0o644);
    const writer = await tempWriter(path);
    recordExchange(writer.recorder.openSession(CLIENT));
    await writer.flush();
    const modes = readdirSync(dirname(path)).map((name) => statSync(join(dirname(path), name)).mode & 0o777);
    expect(modes).toEqual([0o600, 0o600, 0o600, 0o600]);
    expect(withReader(path, (reader) => reader.exchange(1).status)).toBe(200);
  });

  it('is one file after a clean close, and reading it makes no other', async () => {
    const writer = await tempWriter();
    recordExchange(writer.recorder.openSession(CLIENT));
    await writer.flush();
    withReader(writer.path, (reader) => reader.exchange(1));
    await writer.close();
    withReader(writer.path, (reader) =>
      expect([reader.exchange(1).id, readdirSync(dirname(writer.path))]).toEqual([1, ['test.rtcap']]),
    );
  });

  it('stays whole for a reader that outlives its writer, and sees the next one', async () => {
    const first = await tempWriter();
    recordExchange(first.recorder.openSession(CLIENT));
    await withReader(first.path, async (reader) => {
      await first.close();
      const second = await tempWriter(first.path);
      recordExchange(second.recorder.openSession(CLIENT));
      await second.flush();
      expect(reader.summaries([1, 2])).toHaveLength(2);
    });
  });

  it('opens after a crash or a full disk in the middle of a checkpoint', async () => {
    const writer = await tempWriter();
    const body = randomBytes(1_000_000);
    recordExchange(writer.recorder.openSession(CLIENT), { body });
    await writer.flush();
    // A checkpoint starts with the first page, which counts pages that the file does not have yet.
    const torn = readFileSync(writer.path);
    torn.writeUInt32BE(
      withReader(writer.path, ({ db }) => db.number('PRAGMA file.page_count')),
      28,
    );
    const path = tempFile('torn.rtcap', torn);
    copyFileSync(`${writer.path}-wal`, `${path}-wal`);
    expect(withReader(path, (reader) => reader.readBody(1, 'response').equals(body))).toBe(true);
    expect(recordExchange((await tempWriter(path)).recorder.openSession(CLIENT))).toBe(2);
  });

  it('is migrated wholly or not at all', async () => {
    const db = new Database(await tempCapture([{}]), { readOnly: false, timeout: 0 });
    const steps = [...MIGRATIONS, 'ALTER TABLE exchanges ADD COLUMN later DEFAULT 5'];
    expect(() => migrate(db, [...steps, 'NONSENSE'])).toThrow();
    expect(db.number('PRAGMA file.user_version')).toBe(FORMAT_VERSION);
    migrate(db, steps);
    expect([db.number('PRAGMA file.user_version'), db.number('SELECT later FROM exchanges')]).toEqual([
      FORMAT_VERSION + 1,
      5,
    ]);
    db.close();
  });
});
