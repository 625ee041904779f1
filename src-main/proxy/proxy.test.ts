import { readdirSync } from 'node:fs';
import net from 'node:net';
import v8 from 'node:v8';
import vm from 'node:vm';
import { expect, test } from 'vitest';
import { freePort } from '../../e2e/support/free-port.ts';
import { listening } from '../http/raw/testing/scripted-peer.ts';
import { eventually, OK, startProxy } from './testing/test-proxy.ts';
import { unrecorded } from './unrecorded.ts';

const CONNECTIONS = 100_000;
const ignore = () => {};

/** What the origin does at each path. */
const ANSWERS = {
  ok: (socket) => socket.write(OK),
  last: (socket) => socket.end(OK),
  silent: ignore,
  close: (socket) => socket.end(),
  reset: (socket) => socket.resetAndDestroy(),
  half: (socket) => socket.write(OK.slice(0, -1)),
  cut: (socket) => socket.end(OK.slice(0, -1)),
  junk: (socket) => socket.write('junk\r\n'),
  upgrade: (socket) => socket.write('HTTP/1.1 101 Go\r\nUpgrade: websocket\r\n\r\n'),
};

/** Each opening, and whether the client gets anything back before it has to act. */
function openings(origin, nobody) {
  const get = (path, port = origin) => `GET http://127.0.0.1:${port}/${path} HTTP/1.1\r\n\r\n`;
  const connect = (port) => `CONNECT 127.0.0.1:${port} HTTP/1.1\r\n\r\n`;
  return [
    ...Object.keys(ANSWERS).map((path) => [get(path), path !== 'silent']),
    [get('ok', nobody), true],
    [`PUT http://127.0.0.1:${origin}/silent HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf`, false],
    ['', false],
    ['GET http://127.0', false],
    ['junk\r\n', true],
    [connect(origin), true],
    [connect(nobody), true],
    [`${connect(origin)}GET /ok HTTP/1.1\r\n\r\n`, true],
    [`${connect(origin)}\0opaque`, true],
    [`${connect(origin)}\x16\x03\x01\x02\x00`, true],
    [`${connect(origin)}PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n`, true],
    ['\x05\x01\x00\x05\x01', true],
  ];
}

const LEAVINGS = [(socket) => socket.end(), (socket) => socket.destroy(), (socket) => socket.resetAndDestroy()];

function visit(port, source, [text, answered], leave) {
  return new Promise((resolve) => {
    const socket = net
      .connect({ port, host: '127.0.0.1', localAddress: source })
      .on('error', ignore)
      .on('close', resolve);
    socket.write(text, 'latin1', () => answered || leave(socket));
    socket.once('data', () => socket.writableEnded || leave(socket));
  });
}

test(`after ${CONNECTIONS} connections that end in every way, no socket, timer or session is left`, {
  timeout: 900_000,
}, async () => {
  const proxy = await startProxy();
  const origin = net.createServer((socket) => {
    socket.on('error', ignore).on('data', (data) => ANSWERS[/^\w+ \/(\w+)/.exec(data)?.[1]]?.(socket));
  });
  const all = openings(await listening(origin), await freePort());

  // The recordings are let go of here, and every thousandth is watched to see that the proxy lets go of it too.
  const counts = { sessions: 0, open: 0 };
  const watched = [];
  proxy.recorder.openSession = () => {
    const session = { update: ignore, setState: ignore, log: ignore, close: () => counts.open-- };
    session.beginExchange = () => {
      counts.open++;
      return { ...unrecorded(session, ignore), finish: () => counts.open-- };
    };
    counts.open++;
    if (counts.sessions++ % 1000 === 0) watched.push(new WeakRef(session));
    return session;
  };
  const held = () => ({
    descriptors: process.platform === 'linux' ? readdirSync('/proc/self/fd').length : 0,
    sockets: process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length,
  });
  const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  await visit(proxy.port, '127.0.0.1', all[1], LEAVINGS[0]);
  await eventually(() => expect([counts.open, held().sockets]).toEqual([0, 0]));
  const before = { held: held(), timers: timers() };

  let next = 0;
  async function client() {
    for (let turn = next++; turn < CONNECTIONS; turn = next++) {
      // Only Linux answers on all of 127.0.0.0/8. There it spreads the ports that wait after a close.
      const source = process.platform === 'linux' ? `127.0.1.${1 + (turn % 200)}` : '127.0.0.1';
      await visit(
        proxy.port,
        source,
        all[turn % all.length],
        LEAVINGS[Math.floor(turn / all.length) % LEAVINGS.length],
      );
    }
  }
  await Promise.all(Array.from({ length: 64 }, client));

  await eventually(() => expect([counts.open, proxy.server.sessions.size, held()]).toEqual([0, 0, before.held]));
  expect(counts.sessions).toBeGreaterThan(CONNECTIONS * 0.8);
  expect(timers()).toBeLessThanOrEqual(before.timers);
  v8.setFlagsFromString('--expose-gc');
  const collect = vm.runInNewContext('gc');
  await eventually(() => {
    collect();
    expect(watched.filter((reference) => reference.deref() !== undefined)).toHaveLength(0);
  });
});
