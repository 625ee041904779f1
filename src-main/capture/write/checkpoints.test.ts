import { readFileSync, renameSync, statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { plainPiece } from '../../wire/body-piece.ts';
import { ResponseHead } from '../../wire/head.ts';
import { withReader } from '../capture-reader.ts';
import { beginRequest, CLIENT, recordExchange, tempCapture, tempWriter } from '../testing/temp-capture.ts';

const MB = 1024 ** 2;
const piece = plainPiece(Buffer.alloc(MB, 1));

/** Records a download as fast as the writer lets it, and gives the largest size that the log had. */
async function download(writer, megabytes, meanwhile = () => {}) {
  const exchange = beginRequest(writer.recorder.openSession(CLIENT));
  exchange.head('response', new ResponseHead('HTTP/1.1 200 OK\r\n\r\n'));
  let largest = 0;
  for (let n = 0; n < megabytes; n++) {
    await exchange.backlog();
    exchange.body('response', piece);
    meanwhile();
    largest = Math.max(largest, statSync(`${writer.path}-wal`).size);
  }
  exchange.finish();
  await writer.flush();
  expect(writer.journal.fault).toBeUndefined();
  return largest;
}

it('keeps the log short under a flood, with a reader at work', async () => {
  const writer = await tempWriter();
  await withReader(writer.path, async (reader) => {
    const largest = await download(writer, 200, () => reader.db.number('SELECT sum(length(bytes)) FROM pieces'));
    expect(largest).toBeLessThan(80 * MB);
    expect([reader.bodySize(1, 'response'), reader.db.row('PRAGMA file.quick_check')]).toEqual([200 * MB, ['ok']]);
  });
});

it('keeps it short while another capture is imported', async () => {
  const source = await tempWriter();
  await download(source, 100);
  const writer = await tempWriter();
  await writer.merge(source.path);
  expect(statSync(`${writer.path}-wal`).size).toBeLessThan(40 * MB);
});

it('does not stop the traffic for a program that holds a snapshot, and cuts the log back once that has gone', async () => {
  const writer = await tempWriter();
  await withReader(writer.path, async ({ db }) => {
    db.exec('BEGIN; SELECT count(*) FROM exchanges');
    expect(await download(writer, 100)).toBeGreaterThan(80 * MB);
  });
  const logAfterMore = () => download(writer, 4).then(() => statSync(`${writer.path}-wal`).size);
  await expect.poll(logAfterMore).toBeLessThan(80 * MB);
});

it.skipIf(process.platform === 'win32')('never copies the log into a file that has taken the name', async () => {
  const writer = await tempWriter();
  const other = await tempCapture([{}]);
  const before = readFileSync(other);
  renameSync(other, writer.path);
  expect(await download(writer, 40)).toBeGreaterThan(16 * MB);
  await writer.close();
  expect(readFileSync(writer.path).equals(before)).toBe(true);
});

it('gives the size that the closed file will have, not that of the log', async () => {
  const writer = await tempWriter();
  const session = writer.recorder.openSession(CLIENT);
  for (let n = 0; n < 50; n++) {
    recordExchange(session, { body: 'x'.repeat(5000) });
    await writer.flush();
  }
  const { sizeBytes } = writer;
  expect(statSync(`${writer.path}-wal`).size).toBeGreaterThan(5 * sizeBytes);
  await writer.close();
  expect(statSync(writer.path).size).toBe(sizeBytes);
});
