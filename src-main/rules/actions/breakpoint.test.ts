import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { eventually, OK } from '../../proxy/testing/test-proxy.ts';
import { startRuleRig } from '../testing/rule-rig.ts';

const at = (side) => ({ match: 'path:/stop', action: { type: 'breakpoint', side } });

test('a paused request is edited, trailers included, while other sessions go on', async () => {
  const rig = await startRuleRig(at('request'));
  rig.client().send(`${rig.request('PUT /stop', 'odd:1\r\nContent-Length: 3\r\n')}old`);
  const { draft, decide } = await rig.paused();
  expect([rig.recorder.sessions[0].waitingFor, draft.original.content.text]).toEqual(['breakpoint', 'old']);
  expect((await rig.begin('GET /other')).head).toMatch(/^GET \/other/);

  await expect(decide({ kind: 'continue', request: { ...draft, method: 'NO GOOD' } })).rejects.toThrow('method');
  const edits = {
    url: `${draft.url}?new`,
    body: { kind: 'text', text: 'newer' },
    trailers: [{ name: 'Sum', value: '5' }],
  };
  await decide({ kind: 'continue', request: { ...draft, ...edits } });
  expect(await (await rig.origin.next()).through('Sum: 5\r\n\r\n')).toMatch(
    /^PUT \/stop\?new HTTP.*\r\nodd:1\r\n.*\r\n5\r\nnewer\r\n0\r\n/s,
  );
  expect(rig.recorder.exchanges[0]).toMatchObject({ request: { data: 'old' }, sentRequest: { data: 'newer' } });
  expect(rig.pauses.list()).toEqual([]);
});

test('a paused response is edited through its compression', async () => {
  const rig = await startRuleRig(at('response'));
  const { client, upstream } = await rig.begin('GET /stop');
  const body = gzipSync('old').toString('latin1');
  upstream.send(`HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  const { draft, decide } = await rig.paused();
  await decide({
    kind: 'continue',
    response: { ...draft, status: 500, reason: 'No', body: { kind: 'text', text: 'new' } },
  });
  const [, length] = /^HTTP\/1.1 500 No.*Length: (\d+)/s.exec(await client.head());
  expect(String(gunzipSync(Buffer.from(await client.take(Number(length)), 'latin1')))).toBe('new');
  expect((await rig.finished()).originalResponse.data).toBe(body);
});

test('going on with no edit, at both pauses, changes nothing and marks nothing', async () => {
  const rig = await startRuleRig(at('both'));
  const begun = rig.begin('GET /stop', 'a:1\r\n');
  const first = await rig.paused();
  await first.decide({ kind: 'continue', request: structuredClone(first.draft) });
  const { client, upstream } = await begun;
  upstream.send(OK);
  await (await rig.paused()).decide({ kind: 'continue' });
  expect([await client.take(OK.length), (await rig.finished()).rules]).toEqual([OK, []]);
});

test('the head of an endless response is edited, and its body flows on', async () => {
  const rig = await startRuleRig(at('response'));
  const { client, upstream } = await rig.begin('GET /stop');
  upstream.send('HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n');
  const { draft, decide } = await rig.paused();
  expect(draft.original.content).toEqual({ kind: 'opaque', why: 'It is still arriving.' });
  await decide({ kind: 'continue', response: { ...draft, fields: [...draft.fields, { name: 'New', value: '1' }] } });
  upstream.send('1\r\nb\r\n');
  expect(await client.through('b\r\n')).toMatch(/chunked\r\nNew: 1\r\n\r\n1\r\na\r\n1\r\nb\r\n$/);
});

test("a paused request is answered in the origin's place", async () => {
  const rig = await startRuleRig(at('request'));
  const client = rig.client().send(rig.request('GET /stop'));
  const response = {
    status: 201,
    reason: 'Made',
    fields: [],
    trailers: [],
    body: { kind: 'text', text: 'mine' },
    original: null,
  };
  await (await rig.paused()).decide({ kind: 'answer', response });
  expect([await client.through('mine'), rig.origin.connections]).toEqual([
    'HTTP/1.1 201 Made\r\nContent-Length: 4\r\n\r\nmine',
    0,
  ]);
});

test('an abort resets the client', async () => {
  const rig = await startRuleRig(at('request'));
  const client = rig.client().send(rig.request('GET /stop'));
  await (await rig.paused()).decide({ kind: 'abort' });
  expect([await client.rest(), client.ending]).toEqual(['', 'ECONNRESET']);
  expect((await rig.finished()).failure.side).toBe('rule');
});

test.each(['end', 'resetAndDestroy'])('a client that leaves by %s ends the pause', async (leave) => {
  const rig = await startRuleRig(at('request'));
  const client = rig.client().send(rig.request('GET /stop'));
  const { decide } = await rig.paused();
  client.socket[leave]();
  await eventually(() => expect(rig.pauses.list()).toEqual([]));
  expect([(await rig.finished()).failure.side, rig.origin.connections]).toEqual(['client', 0]);
  expect(() => decide({ kind: 'continue' })).toThrow('no longer paused');
});
