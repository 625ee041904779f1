import { expect, test } from 'vitest';
import { beginStream, END_STREAM, headers } from './testing/http2-frames.ts';
import { eventually, OK, startRig } from './testing/test-proxy.ts';

// 48 MB, which is more than the sockets between the peers hold.
const COUNT = 6000;
const LINK = 'X'.repeat(8000);

const PROTOCOLS = {
  'HTTP/1': [(rig) => rig.begin(), `HTTP/1.1 103 Hint\r\nLink: ${LINK}\r\n\r\n`, OK],
  'HTTP/2': [beginStream, headers({ ':status': '103', link: LINK }), headers({ ':status': '204' }, END_STREAM)],
};

async function flooded(protocol) {
  const [begin, interim, final] = PROTOCOLS[protocol];
  const rig = await startRig();
  const { client, upstream } = await begin(rig);
  client.socket.pause().removeAllListeners('data');
  upstream.send(interim.repeat(COUNT) + final);
  const [exchange] = rig.recorder.exchanges;
  const counts = [];
  await eventually(() => {
    counts.push(exchange.interims.length);
    expect([rig.recorder.sessions[0].waitingFor, counts.at(-10)]).toEqual(['client-read', counts.at(-1)]);
  });
  expect(exchange.interims.length).toBeLessThan(COUNT / 2);
  return { rig, client };
}

test.each(Object.keys(PROTOCOLS))('%s: a client that does not read holds interim responses back', async (protocol) => {
  const { rig, client } = await flooded(protocol);
  client.socket.resume();
  const { interims, failure } = await rig.finished();
  expect([interims.length, failure]).toEqual([COUNT, undefined]);
});

test.each(Object.keys(PROTOCOLS))('%s: the exchange that is held back ends with its client', async (protocol) => {
  const { rig, client } = await flooded(protocol);
  client.socket.resetAndDestroy();
  expect((await rig.finished()).failure.side).toBe('client');
  await rig.closed();
});
