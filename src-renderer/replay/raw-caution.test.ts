import { expect, test } from 'vitest';
import { rawCaution } from './raw-caution.ts';

test.each([
  ['', false, undefined],
  ['GET / HTTP/1.1\n\n', false, undefined],
  ['GET / HTTP/1.1\\x0a\n\\x0a', false, undefined],
  ['\n\nGET / HTTP/1.1\nHost: a\n', false, 'No empty line ends the head, so the origin will wait for more.'],
  ['PUT / HTTP/1.1\ncontent-length: 5\n\né\\x00\n', false, undefined],
  ['PUT / HTTP/1.1\nContent-Length: 1\n\né', false, 'Content-Length says 1, but the body has 2 bytes.'],
  ['PUT / HTTP/1.1\nContent-Length: 9\n\n', true, undefined],
  ['PUT / HTTP/1.1\nContent-Length: 9\nTransfer-Encoding: chunked\n\n0\n\n', false, undefined],
])('%j, with the body to follow: %s, gets the caution %j', (text, thenBody, caution) => {
  expect(rawCaution({ text, thenBody })).toBe(caution);
});
