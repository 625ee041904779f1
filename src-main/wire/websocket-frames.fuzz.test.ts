import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sender } from 'ws';
import { WireError } from './syntax.ts';
import { cuts, damaged, latin1, split } from './testing/arbitraries.ts';
import { encodeMessage, FrameDecoder } from './websocket-frames.ts';

/** Gives data as text, which compares many times faster than bytes. */
function decodeAll(parts, limit = 1 << 20) {
  const decoder = new FrameDecoder(limit);
  const messages = [];
  try {
    for (const part of parts) {
      for (let at = 0; at < part.length; ) {
        const { used, message } = decoder.decode(part.subarray(at));
        if (used === 0) throw new Error('the decoder is stuck');
        at += used;
        if (message) messages.push({ ...message, data: message.data.toString('latin1') });
      }
    }
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    messages.push(error.message);
  }
  return messages;
}

/** Up to 300 bytes, so with both short forms of length, from a few that are repeated. */
const payload = fc
  .tuple(fc.nat(300), fc.uint8Array({ minLength: 1, maxLength: 7 }))
  .map(([size, fill]) => Buffer.alloc(size, fill));

/** A message in fragments with a ping after each but the last, framed by another implementation. */
const sent = fc
  .record({
    fragments: fc.array(payload, { minLength: 1, maxLength: 3 }),
    mask: fc.boolean(),
    rsv1: fc.boolean(),
  })
  .map(({ fragments, mask, rsv1 }) => {
    const frame = (data, options) => Sender.frame(Buffer.from(data), { mask, readOnly: true, ...options });
    const last = fragments.length - 1;
    const frames = fragments.flatMap((data, at) => [
      ...frame(data, { opcode: at === 0 ? 2 : 0, fin: at === last, rsv1: rsv1 && at === 0 }),
      ...(at === last ? [] : frame('p', { opcode: 9, fin: true })),
    ]);
    const data = Buffer.concat(fragments).toString('latin1');
    const ping = { kind: 'ping', data: 'p', size: 1, compressed: false };
    return {
      bytes: Buffer.concat(frames),
      messages: [...Array(last).fill(ping), { kind: 'binary', data, size: data.length, compressed: rsv1 }],
    };
  });

test('any split of valid frames gives their messages, and leaves the bytes alone', () => {
  fc.assert(
    fc.property(fc.array(sent, { maxLength: 3 }), cuts, (all, where) => {
      const input = Buffer.concat(all.map(({ bytes }) => bytes));
      const before = Buffer.from(input);
      expect(decodeAll(split(input, where))).toEqual(all.flatMap(({ messages }) => messages));
      expect(input.equals(before)).toBe(true);
    }),
  );
});

test('any split of damaged frames gives the same messages or the same error', () => {
  fc.assert(
    fc.property(damaged(sent.map(({ bytes }) => bytes)), cuts, (input, where) => {
      expect(decodeAll(split(input, where))).toEqual(decodeAll([input]));
    }),
  );
});

test.each([0, 125, 126, 65535, 65536])(
  'a message of %i bytes is framed as another implementation frames it',
  (size) => {
    const data = Buffer.alloc(size, 'abc');
    const mask = Buffer.of(1, 2, 3, 4);
    const options = {
      opcode: 1,
      fin: true,
      mask: true,
      readOnly: true,
      generateMask: (into) => mask.copy(into),
      maskBuffer: Buffer.alloc(4),
    };
    expect(encodeMessage('text', data, mask).equals(Buffer.concat(Sender.frame(data, options)))).toBe(true);
  },
);

test('a message past the limit keeps its start and its size, a byte at a time', () => {
  const input = encodeMessage('binary', Buffer.alloc(100_000, 'x'), Buffer.of(9, 8, 7, 6));
  const [{ data, size }] = decodeAll(split(input, 'every byte'), 60_000);
  expect([data === 'x'.repeat(60_000), size]).toEqual([true, 100_000]);
});

// Copying what has come at each step would move a terabyte here.
test.each([
  ['one frame', encodeMessage('binary', Buffer.alloc(1.5e6, 'x'), Buffer.of(9, 8, 7, 6))],
  ['a frame for each byte', latin1(`\x02\x00${'\x00\x01x'.repeat(1.5e6)}\x80\x00`)],
])('a large message in %s is read to its end, a byte at a time', (_, input) => {
  function* bytes() {
    for (let at = 0; at < input.length; at++) yield input.subarray(at, at + 1);
  }
  const [{ data }] = decodeAll(bytes(), 1 << 21);
  expect(data === 'x'.repeat(1.5e6)).toBe(true);
});
