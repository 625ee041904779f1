import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkForLeaks } from '../testing/leak-check.ts';
import { newClient, startServer } from '../testing/library-peers.ts';

checkForLeaks();

const call = fc.record({
  size: fc.constantFrom(0, 10, 3000, 200_000),
  server: fc.constantFrom('echo', 'ignore', 'close', 'throw'),
  client: fc.constantFrom('read', 'read', 'close', 'abort at once', 'abort at the head'),
});

async function handler(w, r) {
  const [, behaviour, id] = r.url.path.split('/');
  if (behaviour === 'throw') throw new Error('on purpose');
  if (behaviour === 'close') w.header.set('Connection', 'close');
  await w.write(`${id}:${behaviour === 'ignore' ? '' : await r.body.text()}`);
}

test.each([
  ['HTTP/1.1', false],
  ['HTTP/2', true],
])('on %s, calls that share a small pool get their own answers, whatever the others do', async (_name, secure) => {
  const { url } = await startServer(handler, { secure });
  const client = await newClient({ maxConnsPerHost: 3 }, { timeoutMs: 600_000 });
  async function run(given, id) {
    const controller = new AbortController();
    const data = 'x'.repeat(given.size);
    const answer = client.post(`${url}/${given.server}/${id}`, 'a/b', data, { signal: controller.signal });
    if (given.client === 'abort at once') controller.abort();
    if (given.client === 'abort at once' || given.server === 'throw') return expect(answer).rejects.toThrow();
    const { body } = await answer;
    if (given.client === 'close') body.close();
    else if (given.client === 'abort at the head') controller.abort();
    else expect(await body.text()).toBe(`${id}:${given.server === 'ignore' ? '' : data}`);
  }
  await fc.assert(
    fc.asyncProperty(fc.array(call, { maxLength: 12 }), async (calls) => void (await Promise.all(calls.map(run)))),
    { numRuns: 40, endOnFailure: true },
  );
});
