import { expect, test } from 'vitest';
import { phasesOf } from './phases.ts';

const dial = { dnsStart: 1, dnsEnd: 3, connectStart: 3, connectEnd: 6, tlsStart: 6, tlsEnd: 10 };
const answer = { requestSent: 12, responseStart: 40, responseEnd: 50 };

test.each([
  [
    'a new connection',
    { ...dial, ...answer },
    50,
    'dns 1-3, connect 3-6, tls 6-10, send 10-12, wait 12-40, receive 40-50',
  ],
  ['a reused connection', answer, 50, 'send 0-12, wait 12-40, receive 40-50'],
  [
    'a dial made for a CONNECT',
    { tlsStart: -9, tlsEnd: -4, ...answer },
    50,
    'tls -9--4, send 0-12, wait 12-40, receive 40-50',
  ],
  ['a refused dial', { connectStart: 1 }, 4, 'connect 1-4'],
  ['an open wait', { requestSent: 2 }, null, 'send 0-2, wait 2-99'],
  ['an open body', { requestSent: 2, responseStart: 5 }, null, 'send 0-2, wait 2-5, receive 5-99'],
  [
    'an answer before the upload ends',
    { responseStart: 5, requestSent: 8, responseEnd: 9 },
    9,
    'send 0-5, receive 5-9',
  ],
  ["a rule's answer", { responseStart: 5, responseEnd: 6 }, 6, 'wait 0-5, receive 5-6'],
  ['nothing yet', {}, null, 'send 0-99'],
])('the phases of %s', (_, timings, durationMs, expected) => {
  const spans = phasesOf({ timings, durationMs }, 99);
  expect(spans.map(({ phase, from, to }) => `${phase} ${from}-${to}`).join(', ')).toBe(expected);
});
