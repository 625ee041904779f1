import { describe, expect, test } from 'vitest';
import { checkForLeaks } from '../../../src-main/http/testing/leak-check.ts';
import { startScripted } from '../../../src-main/http/testing/library-peers.ts';
import { CLOSE, clientCases, clientDifferences, EARLY } from './client-cases.ts';
import { otherGo } from './go-version.ts';
import { runGoClient, runOurClient } from './run-client.ts';

checkForLeaks();

async function take(peer, pattern) {
  const [taken] = pattern.exec(await peer.until(pattern));
  peer.text = peer.text.slice(taken.length);
  return taken;
}

/** Runs a job before a scripted origin. `requests` has the bytes that reached it, after the number of their connection. */
async function observe(run, job) {
  const requests = [];
  const used = [];
  const origin = await startScripted(async (peer) => {
    for (;;) {
      let request = await take(peer, /^.*?\r\n\r\n/s);
      const answer = answers.shift() ?? CLOSE;
      if (!answer.startsWith(EARLY)) {
        if (request.includes('Expect: 100-continue')) peer.send('HTTP/1.1 100 Continue\r\n\r\n');
        const length = /Content-Length: (\d+)/.exec(request)?.[1] ?? 0;
        const body = request.includes('chunked')
          ? /^(?:.*?\r\n)?0\r\n(?:[^\r]+\r\n)*\r\n/s
          : new RegExp(`^.{${length}}`, 's');
        request += await take(peer, body);
      }
      if (!used.includes(peer)) used.push(peer);
      requests.push(`${used.indexOf(peer)}: ${request}`);
      peer.send(answer.replace(EARLY, '').replace(CLOSE, ''));
      if (answer.endsWith(CLOSE)) return peer.socket.end();
    }
  });
  const host = `127.0.0.1:${origin.port}`;
  const { answers, ...filled } = JSON.parse(
    JSON.stringify(job).replaceAll('{origin}', origin.url).replaceAll('{host}', host),
  );
  const seen = JSON.stringify({ results: await run(filled), requests });
  return JSON.parse(seen.replaceAll(host, '{host}').replace(/(?:Go|Roundtrip)-http-client(?:\/1\.1)?/g, '(agent)'));
}

describe.skipIf(otherGo).each(Object.entries(clientCases))(
  'our client sends and reads as Go does: %s',
  (_group, cases) => {
    test.each(Object.entries(cases))('%s', async (_name, job) => {
      const [theirs, ours] = await Promise.all([observe(runGoClient, job), observe(runOurClient, job)]);
      expect(ours).toEqual(theirs);
    });
  },
);

test('a kept connection and a new one can be told apart', async () => {
  const numbers = async (job) => (await observe(runOurClient, job)).requests.map((request) => request[0]).join('');
  expect(await numbers(clientCases.requests['a GET'])).toBe('00');
  expect(await numbers(clientCases.retries['a GET on a stale connection'])).toBe('001');
});

test.skipIf(otherGo).each(Object.entries(clientDifferences))(
  'unlike in Go 1.19, %s',
  async (_name, [job, inGo, inOurs]) => {
    const [theirs, ours] = await Promise.all([observe(runGoClient, job), observe(runOurClient, job)]);
    expect(theirs.requests.at(-1)).toMatch(inGo);
    expect(ours.requests.at(-1)).toMatch(inOurs);
    expect(ours.requests.at(-1)).not.toMatch(inGo);
  },
);
