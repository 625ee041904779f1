import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isBodiless } from './framing.ts';
import { RequestHead, ResponseHead } from './head.ts';
import { MessageDecoder } from './message-decoder.ts';
import { WireError } from './syntax.ts';
import { cuts, damaged, latin1, split } from './testing/arbitraries.ts';

const bytesText = (min, max, maxLength, minLength = 0) =>
  fc.array(fc.integer({ min, max }), { minLength, maxLength }).map((codes) => String.fromCharCode(...codes));
const field = fc.tuple(
  fc.stringMatching(/^[Xx]-[A-Za-z]{1,6}$/),
  bytesText(0x21, 0xff, 12),
  fc.constantFrom('', ' ', ' \t'),
);
const fields = fc.array(field, { maxLength: 4 });
const linesOf = (list, end) => list.map(([name, value, blank]) => `${name}:${blank}${value}${blank}${end}`).join('');
const pairsOf = (list) => list.map(([name, value]) => [name, value]);

/** A message as text, with what a reader must find in it. Only responses may end their lines in a bare LF. */
function message(role) {
  const chunk = fc.tuple(bytesText(0, 255, 40, 1), fc.constantFrom('', '00'), fc.constantFrom('', ';a', ' ;a="b c"'));
  return fc
    .record({
      start:
        role === 'request'
          ? fc.constantFrom('POST /a?b HTTP/1.1', '\r\nget * HTTP/1.1')
          : fc.constantFrom('HTTP/1.1 200 OK', 'HTTP/1.1 799', 'HTTP/1.1 103 Hints'),
      end: role === 'request' ? fc.constant('\r\n') : fc.constantFrom('\r\n', '\n'),
      head: fields,
      chunked: fc.boolean(),
      chunks: fc.array(chunk, { maxLength: 4 }),
      tail: fields,
    })
    .map(({ start, end, head, chunked, chunks, tail }) => {
      const opening = start + end + linesOf(head, end);
      if (start.includes(' 103')) return { text: opening + end, fields: pairsOf(head), data: '', trailers: [] };
      const data = chunks.map(([text]) => text).join('');
      const framing = chunked ? ['Transfer-Encoding', 'chunked'] : ['content-length', String(data.length)];
      const framed = chunks.map(
        ([text, zeros, extension]) => zeros + text.length.toString(16) + extension + end + text + end,
      );
      const body = chunked ? `${framed.join('')}0${end}${linesOf(tail, end)}${end}` : data;
      const text = opening + framing.join(': ') + end + end + body;
      return { text, fields: [...pairsOf(head), framing], data, trailers: chunked ? pairsOf(tail) : [] };
    });
}

function decodeAll(role, parts) {
  const decoder = new MessageDecoder(role);
  const messages = [];
  let open = null;
  let error = null;
  for (const part of parts) {
    decoder.feed(part);
    try {
      while (error === null) {
        if (open === null) {
          const raw = decoder.nextHead();
          if (raw === undefined) break;
          const head = role === 'request' ? new RequestHead(raw) : new ResponseHead(raw);
          decoder.beginBody(
            role === 'response' && isBodiless(head.status, 'GET') ? 'none' : head.framing,
            head.contentLength,
          );
          open = { text: head.text, fields: head.fields, data: '', trailers: [] };
          messages.push(open);
        }
        const piece = decoder.nextPiece();
        if (piece === undefined) break;
        if (piece === null) open = null;
        else {
          open.text += piece.wire.toString('latin1');
          open.data += piece.data.toString('latin1');
          open.trailers = piece.trailers ?? open.trailers;
        }
      }
    } catch (thrown) {
      if (!(thrown instanceof WireError)) throw thrown;
      error = thrown.message;
    }
  }
  return { messages, error, rest: decoder.takeRest().toString('latin1') };
}

test.each(['request', 'response'])('any split of valid %ss gives the messages that were sent', (role) => {
  fc.assert(
    fc.property(fc.array(message(role), { maxLength: 4 }), cuts, (messages, where) => {
      const input = latin1(messages.map(({ text }) => text).join(''));
      expect(decodeAll(role, split(input, where))).toEqual({ messages, error: null, rest: '' });
    }),
  );
});

test.each(['request', 'response'])(
  'any split of damaged %ss gives the same events, and they give back the input',
  (role) => {
    const valid = fc.array(message(role), { maxLength: 3 }).map((all) => latin1(all.map(({ text }) => text).join('')));
    fc.assert(
      fc.property(damaged(valid), cuts, (input, where) => {
        const whole = decodeAll(role, [input]);
        expect(decodeAll(role, split(input, where))).toEqual(whole);
        expect(whole.messages.map(({ text }) => text).join('') + whole.rest).toBe(input.toString('latin1'));
      }),
    );
  },
);

// At a megabyte each, work that grew with the square of the input would not end within the test's time.
test.each([
  ['a long line', `GET /${'a'.repeat(1e6)} HTTP/1.1\r\n\r\n`],
  ['many lines without a colon', `GET / HTTP/1.1\r\n${'a\r\n'.repeat(3e5)}b: c\r\n\r\n`],
  ['many folds', `GET / HTTP/1.1\r\na: b\r\n${' c\r\n'.repeat(25e4)}\r\n`],
  ['blanks inside a value', `GET / HTTP/1.1\r\nConnection: a${' '.repeat(1e6)}b\r\n\r\n`],
  ['a length of zeros', `GET / HTTP/1.1\r\nContent-Length: ${'0'.repeat(1e6)}x\r\n\r\n`],
  ['tiny chunks', `PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n${'1\r\nx\r\n'.repeat(15e4)}0\r\n\r\n`],
  ['long trailers', `PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n${'a: b\r\n'.repeat(15e4)}\r\n`],
])('%s, a byte at a time, is read to its end', (_, text) => {
  const { messages, error } = decodeAll('request', split(latin1(text), 'every byte'));
  expect([messages.length, messages[0].text === text, error]).toEqual([1, true, null]);
});
