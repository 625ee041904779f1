import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { Agent, createServer, get } from 'node:http';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as after } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { builtCommand } from '../../build/bundle.js';
import { withReader } from '../../src-main/capture/capture-reader.ts';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { listening, Program } from '../support/programs.ts';
import { caFileOf, listExchanges, roundtrip, startCapture } from '../support/roundtrip.ts';
import { NO_SMALL_DISK, smallDisk } from '../support/small-disk.ts';

const BODIES = { '/small': randomBytes(1024), '/large': randomBytes(400_000), '/huge': Buffer.alloc(64 * 1024 ** 2) };
const pathOf = (url) => new URL(url, 'http://origin').pathname;
const origin = createServer({ keepAliveTimeout: 0 }, ({ url }, response) =>
  url === '/endless' ? response.write('so far') : response.end(BODIES[pathOf(url)]),
);
const urlOf = (path) => `http://127.0.0.1:${origin.address().port}${path}`;
const headOf = (path) => `GET ${urlOf(path)} HTTP/1.1\r\nHost: ${new URL(urlOf(path)).host}\r\n\r\n`;
const agent = new Agent({ keepAlive: true });
const dataDir = tempDir();
const onWindows = process.platform === 'win32';

beforeAll(() => Promise.all([once(origin.listen(0, '127.0.0.1'), 'listening'), caFileOf(dataDir)]));
afterAll(() => {
  agent.destroy();
  origin.close().closeAllConnections();
});

const start = (file = tempFile('test.rtcap')) => startCapture(['--quiet', '--data-dir', dataDir, '--out', file]);

async function startLimited(limit, file = tempFile('test.rtcap')) {
  const command = [builtCommand, 'capture', '--quiet', '--port', '0', '--out', file, '--data-dir', dataDir];
  const shell = new Program('sh', ['-c', `ulimit ${limit} && exec "$@"`, 'sh', process.execPath, ...command]);
  return Object.assign(await listening(shell), { file });
}

function ask({ port }, path, through = agent) {
  return new Promise((resolve, reject) =>
    get({ host: '127.0.0.1', port, path: urlOf(path), agent: through }, resolve).on('error', reject),
  );
}

async function fetchWhole(capture, path, through) {
  expect((await buffer(await ask(capture, path, through))).equals(BODIES[pathOf(path)])).toBe(true);
}

function rawClient({ port }) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  return socket;
}

const storedIn = (file) =>
  withReader(file, ({ db }) => db.number('SELECT count(*) FROM exchanges WHERE duration_ms IS NOT NULL'));

/** Checks the file, and that each exchange that ended well has its whole body. Gives the URLs of those. */
function checkWhole(file, listed) {
  const ended = listed.filter(({ error }) => error === null);
  withReader(file, (reader) => {
    expect(reader.db.row('PRAGMA file.integrity_check')).toEqual(['ok']);
    expect(ended.filter(({ id, url }) => !reader.readBody(id, 'response').equals(BODIES[pathOf(url)]))).toEqual([]);
  });
  return ended.map(({ url }) => url);
}

async function stopAndCheck(capture) {
  expect((await capture.stop()).status).toBe(0);
  return checkWhole(capture.file, await listExchanges(capture.file));
}

describe('kill -9 under load', () => {
  const PROMISED_MS = 250;

  /** Kills at the worst moment: the promised time after an exchange that has just missed a transaction. */
  async function killUnderLoad(pathFor) {
    const capture = await start();
    (await ask(capture, '/endless')).on('error', () => {});
    const endedAt = new Map();
    const load = Promise.allSettled(
      Array.from({ length: 8 }, async (_, client) => {
        for (let n = 0; n < 20_000; n++) {
          const path = `${pathFor(client, n)}?${client}-${n}`;
          await buffer(await ask(capture, path));
          endedAt.set(urlOf(path), performance.now());
        }
      }),
    );
    const stored = () => storedIn(capture.file);
    await expect.poll(stored, { timeout: 120_000 }).toBeGreaterThan(200);
    const before = stored();
    await expect.poll(stored, { interval: 2 }).toBeGreaterThan(before);
    await fetchWhole(capture, '/small');
    endedAt.set(urlOf('/small'), performance.now());
    await after(PROMISED_MS + 1);
    const killedAt = performance.now();
    await capture.stop('SIGKILL');
    await load;

    const listed = await listExchanges(capture.file);
    const whole = new Set(checkWhole(capture.file, listed));
    expect(whole.size).toBeGreaterThan(before);
    const lost = [...endedAt].filter(([url, at]) => at <= killedAt - PROMISED_MS && !whole.has(url));
    return { file: capture.file, listed, lost: lost.length };
  }

  // No program can keep a promise about time while the system does not let it run, so one round may miss. A writer
  // that is late by design misses in each, because of when the kill comes.
  it('keeps every exchange that ended 250 ms before, also while the log is being copied into the file', async () => {
    const losses = [];
    for (const path of ['/small', '/large', '/large']) {
      losses.push((await killUnderLoad(() => path)).lost);
      if (losses.at(-1) > 0) losses.push((await killUnderLoad(() => path)).lost);
    }
    expect(losses.filter((lost) => lost > 0).length, `exchanges lost: ${losses}`).toBeLessThanOrEqual(1);
  });

  it('leaves what was in flight as interrupted, for readers and for the next writer', async () => {
    const { file, listed } = await killUnderLoad((client, n) => (client === 0 && n % 10 === 0 ? '/large' : '/small'));
    expect(listed.map(({ id }) => id)).toEqual(listed.map((_, index) => index + 1));
    expect(listed[0]).toMatchObject({ status: 200, errorCode: 'interrupted', responseSize: 6 });
    expect(listed.filter(({ durationMs }) => durationMs === null)).toEqual([]);
    expect(listed.filter(({ errorCode }) => errorCode !== null && errorCode !== 'interrupted')).toEqual([]);
    expect(withReader(file, (reader) => [...reader.sessions()].filter(({ state }) => state !== 'closed'))).toEqual([]);
    expect((await roundtrip(['list', file])).stdout).toMatch(/\/endless.*interrupted|interrupted.*\/endless/);

    const next = await start(file);
    expect(await listExchanges(file)).toEqual(listed);
    await fetchWhole(next, '/small');
    expect((await next.stop()).status).toBe(0);
    expect(await listExchanges(file)).toEqual([
      ...listed,
      expect.objectContaining({ id: listed.length + 1, error: null }),
    ]);
    expect(readdirSync(dirname(file))).toEqual(['test.rtcap']);
  });
});

describe.skipIf(onWindows)('a full disk', () => {
  const TOLD = /traffic goes on: .*the disk is full/;

  async function overfill(capture) {
    await fetchWhole(capture, '/large');
    await expect.poll(() => storedIn(capture.file)).toBe(1);
    for (let n = 0; n < 40; n++) await fetchWhole(capture, '/large');
    await capture.waitFor(TOLD);
    await fetchWhole(capture, '/small');
    const whole = await stopAndCheck(capture);
    expect(whole.length).toBeGreaterThan(0);
    expect(whole.length).toBeLessThan(40);
    expect(capture.stderr.trim().split('\n')).toEqual([
      expect.stringMatching(/^listening/),
      expect.stringMatching(TOLD),
    ]);
  }

  it('stops the recording and not the traffic, says so, and leaves what was recorded whole', async ({ skip }) => {
    const disk = smallDisk(4) ?? skip(NO_SMALL_DISK);
    await overfill(await start(join(disk.folder, 'test.rtcap')));
  });

  it('is what a limit on the size of files is taken for', async () => {
    await overfill(await startLimited('-f 8192'));
  });

  it('does not keep the command from starting', async () => {
    const capture = await startLimited('-f 1');
    await capture.waitFor(TOLD);
    await fetchWhole(capture, '/large');
    expect((await capture.stop()).status).toBe(0);
    expect(readdirSync(dirname(capture.file))).toEqual([]);
  });

  it.for(['a new', 'an earlier'])(
    'at the start puts off recording to %s file until there is room',
    async (kind, { skip }) => {
      const disk = smallDisk(4) ?? skip(NO_SMALL_DISK);
      const file = join(disk.folder, 'test.rtcap');
      const earlier = kind === 'a new' ? [] : [urlOf('/small?earlier')];
      if (earlier.length > 0) {
        const first = await start(file);
        await fetchWhole(first, '/small?earlier');
        await first.stop();
      }
      disk.fill();
      const capture = await start(file);
      await capture.waitFor(TOLD);
      await fetchWhole(capture, '/small?unrecorded');
      disk.grow();
      const storedAfterMore = () => fetchWhole(capture, '/small?later').then(() => storedIn(file));
      await expect.poll(storedAfterMore, { interval: 200 }).toBeGreaterThan(earlier.length);
      expect([...new Set(await stopAndCheck(capture))]).toEqual([...earlier, urlOf('/small?later')]);
    },
  );
});

it('refuses a second writer, under any name of the file, and the first goes on', async () => {
  const first = await start();
  await fetchWhole(first, '/large');
  const link = onWindows ? first.file : tempFile('link.rtcap');
  if (!onWindows) symlinkSync(first.file, link);
  const request = { method: 'GET', url: urlOf('/small'), headers: [] };
  const har = tempFile('a.har', JSON.stringify({ log: { entries: [{ request, response: { status: 200 } }] } }));
  for (const args of [
    ['capture', '--port', '0', '--out', first.file],
    ['capture', '--port', '0', '--out', link],
    ['import', har, '--out', first.file],
  ]) {
    const second = await roundtrip([...args, '--data-dir', dataDir]);
    expect(second).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`: ${args.at(-1)} has another writer\n`),
    });
    await fetchWhole(first, '/small');
  }
  expect(await stopAndCheck(first)).toHaveLength(4);
});

it.skipIf(onWindows).each([
  ['deleted', (file) => rmSync(file)],
  ['deleted with its folder', (file) => rmSync(dirname(file), { recursive: true })],
  ['moved', (file) => renameSync(file, `${file}.moved`)],
])('saves a capture that was %s while it was recorded, and says where', async (how, remove) => {
  const capture = await start();
  await fetchWhole(capture, '/large');
  remove(capture.file);
  // More than the log holds before it is copied into the file.
  await fetchWhole(capture, '/huge');
  await fetchWhole(capture, '/small');
  const { status, stderr } = await capture.stop();
  expect([status, stderr]).toEqual([0, expect.stringContaining(`${capture.file} was moved or deleted`)]);
  const files = [/All of it is in (.*)\n/.exec(stderr)[1], ...(how === 'moved' ? [`${capture.file}.moved`] : [])];
  for (const file of files) {
    expect(checkWhole(file, await listExchanges(file))).toEqual(['/large', '/huge', '/small'].map(urlOf));
  }
});

describe('other clients are served and recorded beside those that', () => {
  it('dribble a head', async () => {
    const capture = await start();
    const slow = Array.from({ length: 50 }, () => rawClient(capture).setNoDelay(true));
    const answers = slow.map((socket) => once(socket, 'data'));
    const head = headOf('/small?slow');
    for (const byte of head) {
      await fetchWhole(capture, '/small');
      for (const socket of slow) socket.write(byte);
    }
    for (const [answer] of await Promise.all(answers)) expect(String(answer)).toMatch(/^HTTP\/1.1 200/);
    await expect.poll(() => storedIn(capture.file)).toBe(head.length + slow.length);
    expect(await stopAndCheck(capture)).toHaveLength(head.length + slow.length);
  });

  it('never read', async () => {
    const capture = await start();
    const deaf = Array.from({ length: 4 }, () => rawClient(capture));
    for (const socket of deaf) socket.write(headOf('/huge'));
    await Promise.all(deaf.map((socket) => once(socket, 'readable')));
    for (let n = 0; n < 30; n++) await fetchWhole(capture, '/large');
    await expect.poll(() => storedIn(capture.file)).toBe(30);
    const held = (await listExchanges(capture.file)).filter(({ durationMs }) => durationMs === null);
    // The origin is held back, in place of its answer piling up in the proxy.
    expect(held.map(({ responseSize }) => responseSize < BODIES['/huge'].length / 2)).toEqual(deaf.map(() => true));
    expect(await stopAndCheck(capture)).toHaveLength(30);
  });

  it.skipIf(onWindows).for([
    ['saying nothing', () => ''],
    ['with half a head', () => headOf('/small').slice(0, 20)],
    ['with answers that never end', () => headOf('/endless')],
  ])('use up the file descriptors, %s', async ([, sent]) => {
    const capture = await startLimited('-n 256');
    const hogs = Array.from({ length: 400 }, () => rawClient(capture).resume());
    for (const socket of hogs) socket.write(sent());
    await expect.poll(() => hogs.filter((socket) => socket.closed).length).toBeGreaterThan(400 - 256);
    await expect.poll(() => hogs.some((socket) => socket.connecting)).toBe(false);
    // Each on a connection of its own, and enough for the writer to fold its log into the file.
    for (let n = 0; n < 60; n++) await fetchWhole(capture, '/large', new Agent());
    expect(hogs.some((socket) => !socket.closed)).toBe(true);
    expect(await stopAndCheck(capture)).toHaveLength(60);
    expect(capture.stderr).not.toMatch(/recording has stopped|unexpected error/);
  });
});
