import { createHook } from 'node:async_hooks';
import { subscribe } from 'node:diagnostics_channel';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';

const endings = [];

/** Runs at the end of the test, before the check for leaks. The last one registered runs first. */
export function atEnd(work) {
  endings.push(work);
}

/** Fails each test that leaves a socket, a listener, a timer of the library's or a form's temporary file behind. */
export function checkForLeaks() {
  const sockets = new Set();
  const timers = new Map();
  const listeners = () => process.getActiveResourcesInfo().filter((kind) => kind === 'TCPServerWrap').length;
  // Unlike Node's list of active resources, these also see what does not keep the process alive.
  for (const name of ['net.client.socket', 'net.server.socket']) subscribe(name, ({ socket }) => sockets.add(socket));
  const hook = createHook({
    init(_id, type, _trigger, timer) {
      if (type !== 'Timeout') return;
      const caller = new Error().stack.split('\n').find((line, at) => at > 1 && !line.includes('node:'));
      if (/src-main[\\/]http/.test(caller) && !/testing|\.test\./.test(caller)) timers.set(timer, caller.trim());
    },
  });
  const saved = { TMPDIR: process.env.TMPDIR, TEMP: process.env.TEMP };
  const folder = mkdtempSync(join(tmpdir(), 'roundtrip-leaks-'));

  beforeAll(() => {
    Object.assign(process.env, { TMPDIR: folder, TEMP: folder });
    hook.enable();
  });

  afterEach(async () => {
    for (const work of endings.splice(0).reverse()) await work();
    const leaks = () => [
      ...[...sockets].filter((socket) => !socket.destroyed).map((socket) => `a socket to port ${socket.remotePort}`),
      ...[...timers].filter(([timer]) => !timer._destroyed).map(([, caller]) => `a timer ${caller}`),
      ...readdirSync(folder).filter((name) => name.startsWith('roundtrip-multipart-')),
      ...Array(listeners()).fill('a listener'),
    ];
    try {
      await expect.poll(leaks, { interval: 2, timeout: 10_000 }).toEqual([]);
    } finally {
      sockets.clear();
      timers.clear();
    }
  });

  afterAll(() => {
    hook.disable();
    for (const [name, value] of Object.entries(saved)) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    rmSync(folder, { recursive: true, force: true });
  });
}
