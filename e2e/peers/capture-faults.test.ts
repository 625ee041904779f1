import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { Agent, createServer, get } from 'node:http';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { builtCommand } from '../../build/bundle.js';
import { withReader } from '../../src-main/capture/capture-reader.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { listening, Program } from '../support/programs.ts';
import { listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';

const BODIES = { '/small': randomBytes(1024), '/large': randomBytes(400_000) };
const origin = createServer(({ url }, response) =>
  url === '/endless' ? response.write('so far') : response.end(BODIES[url]),
);
const agent = new Agent({ keepAlive: true });

beforeAll(() => new Promise((resolve) => origin.listen(0, '127.0.0.1', resolve)));
afterAll(() => {
  agent.destroy();
  origin.close().closeAllConnections();
});

function ask({ port }, path) {
  const target = `http://127.0.0.1:${origin.address().port}${path}`;
  return new Promise((resolve, reject) =>
    get({ host: '127.0.0.1', port, path: target, agent }, resolve).on('error', reject),
  );
}

/** Checks the file, and that each exchange that ended well has its whole body. Gives how many those are. */
function checkWhole(file, listed) {
  const ended = listed.filter(({ error }) => error === null);
  withReader(file, (reader) => {
    expect(reader.db.row('PRAGMA file.integrity_check')).toEqual(['ok']);
    expect(
      ended.filter(({ id, url }) => !reader.readBody(id, 'response').equals(BODIES[new URL(url).pathname])),
    ).toEqual([]);
  });
  return ended.length;
}

it('after kill -9 under load, has what had ended, with the rest marked as interrupted', async () => {
  const capture = await startCapture(['--quiet']);
  const { file } = capture;
  (await ask(capture, '/endless')).on('error', () => {});
  const load = Array.from({ length: 8 }, async (_, client) => {
    for (let n = 0; n < 20_000; n++)
      await buffer(await ask(capture, client === 0 && n % 10 === 0 ? '/large' : '/small'));
  });
  const ended = Promise.allSettled(load);
  const stored = () =>
    withReader(file, ({ db }) => db.number('SELECT count(*) FROM exchanges WHERE duration_ms IS NOT NULL'));
  await expect.poll(stored, { timeout: 120_000 }).toBeGreaterThan(1000);
  const before = stored();
  await capture.stop('SIGKILL');
  await ended;

  const listed = await listExchanges(file);
  expect(checkWhole(file, listed)).toBeGreaterThanOrEqual(before);
  expect(listed.map(({ id }) => id)).toEqual(listed.map((_, index) => index + 1));
  expect(listed[0]).toMatchObject({ status: 200, errorCode: 'interrupted', responseSize: 6 });
  expect(listed.filter(({ durationMs }) => durationMs === null)).toEqual([]);
  expect(withReader(file, (reader) => [...reader.sessions()].filter(({ state }) => state !== 'closed'))).toEqual([]);

  const next = await startCapture(['--quiet', '--out', file]);
  await buffer(await ask(next, '/small'));
  expect((await next.stop()).status).toBe(0);
  expect(await listExchanges(file)).toEqual([
    ...listed,
    expect.objectContaining({ id: listed.length + 1, error: null }),
  ]);
  expect(readdirSync(dirname(file))).toEqual(['test.rtcap']);
});

it('refuses a second writer, and the first goes on', async () => {
  const first = await startCapture(['--quiet']);
  const second = await roundtrip(['capture', '--port', '0', '--out', first.file]);
  expect(second).toMatchObject({ status: 1, stderr: `roundtrip: ${first.file} has another writer\n` });
  await buffer(await ask(first, '/small'));
  await first.stop();
  expect(checkWhole(first.file, await listExchanges(first.file))).toBe(1);
});

it.skipIf(process.platform === 'win32')(
  'when no more can be written, says so, forwards on, and keeps what it has whole',
  async () => {
    const file = tempFile('full.rtcap');
    const command = [
      process.execPath,
      builtCommand,
      'capture',
      '--quiet',
      '--port',
      '0',
      '--out',
      file,
      '--data-dir',
      tempDir(),
    ];
    const capture = await listening(new Program('sh', ['-c', 'ulimit -f 8192 && exec "$@"', 'sh', ...command]));
    await buffer(await ask(capture, '/large'));
    await expect.poll(() => listExchanges(file)).toMatchObject([{ durationMs: expect.any(Number) }]);
    for (let n = 0; n < 150; n++)
      expect((await buffer(await ask(capture, '/large'))).equals(BODIES['/large'])).toBe(true);
    await capture.waitFor(/the disk is full/);
    expect((await buffer(await ask(capture, '/small'))).equals(BODIES['/small'])).toBe(true);
    await capture.stop();
    const listed = await listExchanges(file);
    expect(checkWhole(file, listed)).toBeGreaterThan(0);
    expect(listed.length).toBeLessThan(150);
  },
);
