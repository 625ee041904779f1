import { expect, test } from 'vitest';
import { destinationHost, standingOf } from './session-words.ts';

test.each([
  ['active', 'origin', 2100, 'active', 'waiting for the origin, 2.1 s'],
  ['active', 'origin', 10_000, 'stalled', 'waiting for the origin, 10 s'],
  ['new', 'client-handshake', 11_000, 'stalled', "waiting for the client's TLS handshake, 11 s"],
  ['idle', 'request', 50_000, 'idle', 'waiting for a request, 50 s'],
  ['active', 'request', 50_000, 'stalled', 'waiting for a request, 50 s'],
  ['active', 'response-body', 50_000, 'stalled', 'waiting for the response body, 50 s'],
  ['active', 'stream', 50_000, 'active', 'waiting for more of a stream, 50 s'],
  ['hijacked', 'tunnel', 50_000, 'hijacked', 'waiting for either side to send, 50 s'],
  ['active', 'breakpoint', 50_000, 'paused', 'waiting for you, at a breakpoint, 50 s'],
])('%s and waiting for %s for %d ms is %s', (state, waitingFor, now, word, detail) => {
  const standing = standingOf({ state, waitingFor, waitingSince: 0 }, now);
  expect([standing.word, `waiting for ${standing.detail}${standing.since}`]).toEqual([word, detail]);
});

test('a closed session says who closed it and why, or what failed', () => {
  const closed = { state: 'closed', closure: { by: 'origin', reason: 'reset' }, failure: null };
  expect(standingOf(closed, 0)).toMatchObject({ word: 'closed', detail: 'by the origin: reset' });
  const failure = { side: 'client', phase: 'TLS handshake', cause: 'unknown CA' };
  expect(standingOf({ ...closed, failure }, 0)).toMatchObject({
    word: 'failed',
    detail: 'unknown CA (client, TLS handshake)',
  });
});

test('the host of a destination has no port and no brackets', () => {
  expect(['shop.test:443', '[::1]:8443', null].map((destination) => destinationHost({ destination }))).toEqual([
    'shop.test',
    '::1',
    undefined,
  ]);
});
