import { createSecureContext } from 'node:tls';
import { expect, onTestFinished, vi } from 'vitest';
import { bodyOf } from '../../http/raw/body.ts';
import { connectPeer, scriptedServer } from '../../http/raw/testing/scripted-peer.ts';
import { testCertificates } from '../../http/testing/test-certificates.ts';
import { plainPiece } from '../../wire/body-piece.ts';
import { ResponseHead } from '../../wire/head.ts';
import { ProxyServer } from '../proxy.ts';
import { MemoryRecorder } from './memory-recorder.ts';

export const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok';

export function eventually(check) {
  return vi.waitFor(check, { timeout: 15_000, interval: 5 });
}

/** A proxy that lets everyone in and trusts the test CA. When the test ends, every session and exchange must too. */
export async function startProxy({ network = {}, rules = {}, limit = 1000 } = {}) {
  const { key, cert, ca } = await testCertificates();
  const leaf = createSecureContext({ key, cert });
  const trust = createSecureContext({ ca });
  const recorder = new MemoryRecorder();
  const leafNames = [];
  const server = new ProxyServer(
    {
      recorder,
      network: {
        admit: () => ({ name: 'local', reachesLoopback: true }),
        treatment: () => 'inspect',
        async leafFor(host) {
          leafNames.push(host);
          return leaf;
        },
        reverseTarget: () => undefined,
        routeTo: () => ({ proxy: undefined, tls: { secureContext: trust } }),
        keyLog: undefined,
        ownPage: {
          roundTrip: async () => ({
            head: new ResponseHead('HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\n'),
            body: bodyOf(plainPiece(Buffer.from('own page'))),
          }),
        },
        ...network,
      },
      rules: { wrap: (next) => next, answers: () => 'none', ...rules },
    },
    limit,
  );
  await server.listen('127.0.0.1', 0);
  onTestFinished(async () => {
    await server.close();
    expect(recorder.sessions.filter(({ state }) => state !== 'closed')).toEqual([]);
    expect(recorder.exchanges.filter(({ finished }) => !finished)).toEqual([]);
  });
  const { port } = server.address;

  async function tunnel(authority) {
    const client = connectPeer(port).send(`CONNECT ${authority} HTTP/1.1\r\nHost: ${authority}\r\n\r\n`);
    expect(await client.head()).toMatch(/^HTTP\/1.1 200 /);
    return client;
  }

  return {
    server,
    port,
    recorder,
    leafNames,
    ca,
    client: () => connectPeer(port),
    tunnel,
    secureTunnel: async (authority, options = {}) =>
      (await tunnel(authority)).secure({ ca, servername: 'localhost', ...options }),
    finished: (index = 0) =>
      eventually(() => (recorder.exchanges[index]?.finished ? recorder.exchanges[index] : expect.fail('open'))),
    closed: (index = 0) =>
      eventually(() => (recorder.sessions[index]?.closure ? recorder.sessions[index] : expect.fail('open'))),
  };
}

/** A proxy, a scripted origin, and requests for that origin as a client writes them to a proxy. */
export async function startRig(options = {}) {
  const proxy = await startProxy(options);
  const origin = await scriptedServer();
  const request = (start = 'GET /', fields = '') =>
    `${start.replace(' ', ` http://${origin.authority}`)} HTTP/1.1\r\nHost: ${origin.authority}\r\n${fields}\r\n`;
  async function begin(start = 'GET /', fields = '', body = '') {
    const client = proxy.client().send(request(start, fields) + body);
    const upstream = await origin.next();
    return { client, upstream, head: await upstream.head() };
  }
  return { ...proxy, origin, request, begin };
}
