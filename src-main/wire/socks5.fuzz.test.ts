import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCredentials, readGreeting, readRequest } from './socks5.ts';
import { WireError } from './syntax.ts';
import { damaged, latin1 } from './testing/arbitraries.ts';

const VALID = [
  [readGreeting, '\x05\x02\x00\x02', { methods: [0, 2] }],
  [readCredentials, '\x01\x02me\x03pwd', {}],
  [readRequest, '\x05\x01\x00\x01\x7f\x00\x00\x01\x01\xbb', { command: 1, authority: '127.0.0.1:443' }],
  [readRequest, '\x05\x01\x00\x03\x06a.test\x00\x50', { command: 1, authority: 'a.test:80' }],
  [readRequest, `\x05\x01\x00\x04${'\0'.repeat(15)}\x01\x00\x50`, { command: 1, authority: '[::1]:80' }],
];

function outcome(read, bytes) {
  try {
    return read(bytes);
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    return error.message;
  }
}

test.each(VALID)('%o waits for all of %j, and takes no more', (read, text, message) => {
  for (let end = 0; end < text.length; end++) expect(read(latin1(text.slice(0, end)))).toBeUndefined();
  expect(read(latin1(`${text}more`))).toEqual({ ...message, length: text.length });
});

test('the first answer for damaged bytes, as they come one by one, is the answer for all of them', () => {
  const input = fc
    .constantFrom(...VALID)
    .chain(([read, text]) => fc.tuple(fc.constant(read), damaged(fc.constant(latin1(text)))));
  fc.assert(
    fc.property(input, ([read, bytes]) => {
      const answers = Array.from(bytes, (_, at) => outcome(read, bytes.subarray(0, at + 1)));
      expect(answers.find((answer) => answer !== undefined)).toEqual(outcome(read, bytes));
    }),
  );
});
