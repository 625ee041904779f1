import { expect, test } from 'vitest';
import { MAX_HELD_BYTES } from '../held-body.ts';
import { startRuleRig } from '../testing/rule-rig.ts';

async function replaced(action, fields, body) {
  const rig = await startRuleRig({ type: 'replace', ...action });
  const { upstream } = await rig.begin();
  upstream.send(`HTTP/1.1 200 OK\r\n${fields}Content-Length: ${body.length}\r\n\r\n${body}`);
  const exchange = await rig.finished();
  expect(exchange.response.head).toContain(`Content-Length: ${exchange.response.data.length}\r\n`);
  return exchange;
}

test.each([
  ['literally', { find: '.', with: '$&' }, '', 'a.b.', 'a$&b$&'],
  ['by a regex with groups', { find: '(\\d+)-(\\d+)', with: '$2-$1', regex: true }, '', '1-22 3-4', '22-1 4-3'],
  ['in its charset', { find: 'é', with: 'èe' }, 'Content-Type: text/plain; charset=latin1\r\n', 'caf\xe9', 'caf\xe8e'],
  ['after a byte-order mark', { find: 'a', with: 'b' }, '', '\xef\xbb\xbfa', '\xef\xbb\xbfb'],
  [
    'among bytes that are not text',
    { find: 'a', with: 'bb' },
    'Content-Type: a/b; charset=utf-8\r\n',
    '\xff\0a\xfe',
    '\xff\0bb\xfe',
  ],
  [
    'with a regex that would backtrack for ever',
    { find: '(a+)+$', with: '', regex: true },
    '',
    `${'a'.repeat(99)}!`,
    `${'a'.repeat(99)}!`,
  ],
])('text is replaced %s', async (_, action, fields, body, expected) => {
  const { response, rules } = await replaced(action, fields, body);
  expect([response.data, rules.length]).toEqual([expected, body === expected ? 0 : 1]);
});

test.each([
  ['is not what its coding says', 'Content-Encoding: gzip\r\n', 'a plain body', /gzip/],
  ['is over the limit', '', 'a'.repeat(MAX_HELD_BYTES + 1), /is over 16/],
])('a body that %s passes unchanged, with a note', async (_, fields, body, note) => {
  const { response, notes } = await replaced({ find: 'a', with: 'b' }, fields, body);
  expect([response.data === body, notes]).toEqual([true, [expect.stringMatching(note)]]);
});

test('a body that is cut off stays cut off', async () => {
  const rig = await startRuleRig({ type: 'replace', find: 'a', with: 'b' });
  const { client, upstream } = await rig.begin();
  const sent = 'HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf';
  upstream.send(sent).socket.end();
  expect([await client.rest(), (await rig.finished()).failure.side]).toEqual([sent, 'origin']);
});

test('an event stream is changed line by line, as it comes', async () => {
  const rig = await startRuleRig({ type: 'replace', find: 'old', with: 'new' });
  const { client, upstream } = await rig.begin();
  upstream.send('HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\ndata: old\n\ndata: o');
  await client.through('data: new\n\n');
  upstream.send('ld 2\n\n');
  expect(await client.through('\n\n')).toContain('data: new 2\n\n');
});

test('a range is left alone where the replacement would not fit it', async () => {
  const rig = await startRuleRig({ type: 'replace', find: 'a', with: 'bb' });
  const { client, upstream } = await rig.begin();
  const range = 'HTTP/1.1 206 Partial Content\r\nContent-Range: bytes 0-1/9\r\nContent-Length: 2\r\n\r\nab';
  upstream.send(range);
  expect(await client.take(range.length)).toBe(range);
  expect((await rig.finished()).notes).toEqual([expect.stringContaining('the body is a range')]);
});
