import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import net from 'node:net';
import tls from 'node:tls';
import { queryObjects } from 'node:v8';
import { expect, onTestFinished, test } from 'vitest';
import { tempDir, tempFile } from '../../e2e/support/cleanup.ts';
import { freePort } from '../../e2e/support/free-port.ts';
import { withReader } from '../capture/capture-reader.ts';
import { ExchangeRecord } from '../capture/write/exchange-record.ts';
import { LiveExchange } from '../capture/write/live-exchange.ts';
import { LiveSession } from '../capture/write/live-session.ts';
import { listening } from '../http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../http/testing/test-certificates.ts';
import { openInspector } from '../inspector/inspector.ts';
import { ProxySession } from './session.ts';
import { streamOpening } from './testing/http2-frames.ts';
import { OK } from './testing/test-proxy.ts';

/** The further runtimes get every ending too, fewer times: the whole number takes two minutes. */
const CONNECTIONS = process.env.TEST_RUNTIME ? 30_000 : 100_000;
/** These come first, and fill whatever is made once or is bounded. */
const WARM_UP = 10_000;
/** One connection in this many is intercepted TLS, which costs as much as twenty others. */
const TLS_SHARE = 199;
const ignore = () => {};

/** What the origin does at each path. */
const ANSWERS = {
  ok: (socket) => socket.write(OK),
  last: (socket) => socket.end(OK),
  silent: ignore,
  close: (socket) => socket.end(),
  reset: (socket) => (socket.encrypted ? socket.destroy() : socket.resetAndDestroy()),
  half: (socket) => socket.write(OK.slice(0, -1)),
  cut: (socket) => socket.end(OK.slice(0, -1)),
  junk: (socket) => socket.write('junk\r\n'),
  interim: (socket) => socket.write('HTTP/1.1 102 Wait\r\n\r\n'),
  upgrade: (socket) => socket.write('HTTP/1.1 101 Go\r\nUpgrade: websocket\r\n\r\n'),
};
const answer = (socket) =>
  socket.on('error', ignore).on('data', (data) => ANSWERS[/^\w+ \/(\w+)/.exec(data)?.[1]]?.(socket));

const connect = (port) => `CONNECT 127.0.0.1:${port} HTTP/1.1\r\n\r\n`;

/** Each opening, and whether the client gets anything back before it has to act. */
function requests(base) {
  const upload = (path) => `PUT ${base}/${path} HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf`;
  return [
    ...Object.keys(ANSWERS).map((path) => [`GET ${base}/${path} HTTP/1.1\r\n\r\n`, path !== 'silent']),
    [upload('silent'), false],
    [upload('last'), true],
    ['', false],
    [`GET ${base}/o`, false],
  ];
}

function openings(origin, nobody) {
  return [
    ...requests(`http://127.0.0.1:${origin}`),
    [`GET http://127.0.0.1:${nobody}/ HTTP/1.1\r\n\r\n`, true],
    ['junk\r\n', true],
    [connect(origin), true],
    [connect(nobody), true],
    [`${connect(origin)}GET /ok HTTP/1.1\r\n\r\n`, true],
    [`${connect(origin)}\0opaque`, true],
    [`${connect(origin)}\x16\x03\x01\x02\x00`, true],
    [connect(origin) + streamOpening('GET'), true],
    ['\x05\x01\x00\x05\x01', true],
  ];
}

const LEAVINGS = [(socket) => socket.end(), (socket) => socket.destroy(), (_, tcp) => tcp.resetAndDestroy()];

/** Plays one of every pair of an opening and a leaving, inside TLS if there is a `tunnel` to open first. */
async function visit(options, all, turn, tunnel = undefined) {
  const [text, answered] = all[turn % all.length];
  const leaving = LEAVINGS[Math.floor(turn / all.length) % LEAVINGS.length];
  const tcp = net.connect(options).on('error', ignore);
  const closed = new Promise((resolve) => tcp.on('close', resolve));
  let socket = tcp;
  if (tunnel !== undefined) {
    tcp.write(tunnel);
    await once(tcp, 'data');
    socket = tls.connect({ socket: tcp, rejectUnauthorized: false }).on('error', ignore);
    await once(socket, 'secureConnect');
  }
  const leave = () => socket.writableEnded || leaving(socket, tcp);
  socket.write(text, 'latin1', () => answered || leave());
  socket.once('data', leave);
  await closed;
}

/** Counts what is still reachable after a full collection. */
const alive = (kind) => queryObjects(kind, { format: 'count' });

test(`after ${CONNECTIONS} connections that end in every way, no socket, timer or object is left`, {
  timeout: 900_000,
}, async () => {
  const { key, cert, ca } = await testCertificates();
  const network = { upstreamCaFiles: [tempFile('ca.pem', ca)] };
  const inspector = await openInspector({ dataDir: tempDir(), interactive: true, network });
  onTestFinished(() => inspector.close());
  await inspector.call('view.set', { view: 'main' });
  const { port } = await inspector.listen({ host: '127.0.0.1', port: 0 });
  const plain = openings(await listening(net.createServer(answer)), await freePort());
  const tunnel = connect(await listening(tls.createServer({ key, cert }, answer)));
  const secure = requests('');

  let next = 0;
  async function client(until) {
    while (next < until) {
      const turn = next++;
      // Only Linux answers on all of 127.0.0.0/8. There it spreads the ports that wait after a close.
      const localAddress = process.platform === 'linux' ? `127.0.1.${1 + (turn % 200)}` : '127.0.0.1';
      const options = { port, host: '127.0.0.1', localAddress };
      await (turn % TLS_SHARE === 0 ? visit(options, secure, turn / TLS_SHARE, tunnel) : visit(options, plain, turn));
    }
  }

  const active = (kind) => process.getActiveResourcesInfo().filter((each) => each === kind).length;
  async function leftAfter(connections) {
    await Promise.all(Array.from({ length: 64 }, () => client(connections)));
    await expect.poll(() => active('TCPSocketWrap')).toBe(0);
    const kinds = [ProxySession, LiveSession, LiveExchange, ExchangeRecord];
    await expect.poll(() => inspector.captures.flush().then(() => kinds.map(alive))).toEqual([0, 0, 0, 0]);
    return {
      descriptors: process.platform === 'linux' ? readdirSync('/proc/self/fd').length : 0,
      sockets: alive(net.Socket),
      // Unlike Node's list of active resources, this also sees the timers that do not keep the process alive.
      timers: alive(setTimeout(ignore).constructor),
      objects: alive(Object),
    };
  }

  const before = await leftAfter(WARM_UP);
  const halfway = await leftAfter((WARM_UP + CONNECTIONS) / 2);
  const after = await leftAfter(CONNECTIONS);
  // Of 100,000, each way to end came over a thousand times, or ten times in TLS. Vitest and the views have a few of each.
  expect(['descriptors', 'sockets', 'timers'].filter((kind) => after[kind] > before[kind] + 8)).toEqual([]);
  // A leak grows in both halves. Vitest makes a thousand objects once, whenever it first reads this file's source map.
  expect(Math.min(halfway.objects - before.objects, after.objects - halfway.objects)).toBeLessThan(300);

  const [sessions, open] = withReader(inspector.captures.path, ({ db }) => [
    db.number('SELECT count(*) FROM sessions WHERE closed_at IS NOT NULL'),
    db.number('SELECT count(*) FROM exchanges WHERE duration_ms IS NULL') +
      db.number('SELECT count(*) FROM sessions WHERE closed_at IS NULL'),
  ]);
  // A connection that is reset before it is accepted makes no session.
  expect([sessions > CONNECTIONS * 0.8, open]).toEqual([true, 0]);
});
