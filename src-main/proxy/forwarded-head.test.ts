import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RequestHead } from '../wire/head.ts';
import { forOrigin } from './forwarded-head.ts';

const line = fc.tuple(
  fc.constantFrom(
    'A: 1',
    'Proxy-Connection: close',
    'proxy-AUTHORIZATION:x',
    'Proxy-Connection : x',
    'Proxy-A: b',
    'Content-Length: 2',
    ' fold',
    'junk',
  ),
  fc.constantFrom('\r\n', '\r\n', '\r\n', '\n'),
);

test('the head for the origin says of itself what its bytes say', () => {
  fc.assert(
    fc.property(fc.array(line, { maxLength: 4 }), (lines) => {
      const sent = forOrigin(new RequestHead(`PUT http://a.test/b HTTP/1.1\r\n${lines.flat().join('')}\r\n`));
      expect(sent.startLine).toBe('PUT /b HTTP/1.1');
      expect(sent).toEqual(new RequestHead(sent.raw));
    }),
  );
});
