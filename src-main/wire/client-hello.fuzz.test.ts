import { Duplex } from 'node:stream';
import tls from 'node:tls';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readClientHello } from './client-hello.ts';
import { clientProtocol } from './first-bytes.ts';
import { damaged, latin1, split } from './testing/arbitraries.ts';

const ASKED = { servername: 'shop.test', alpn: ['h2', 'http/1.1'] };

const hello = await new Promise((resolve) => {
  const socket = new Duplex({ read() {}, write: (bytes) => resolve(Buffer.from(bytes)) });
  tls.connect({ socket, servername: ASKED.servername, ALPNProtocols: ASKED.alpn });
});

test('a real ClientHello is read once it is whole, over any number of records', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(), { maxLength: 8 }), fc.nat(), (where, cut) => {
      const fragments = split(hello.subarray(5), where).filter(({ length }) => length > 0);
      const records = Buffer.concat(
        fragments.flatMap((part) => [Buffer.of(0x16, 3, 1, part.length >> 8, part.length & 255), part]),
      );
      expect(readClientHello(records.subarray(0, cut % records.length))).toBe('incomplete');
      expect(readClientHello(records)).toEqual(ASKED);
    }),
  );
});

test('a damaged ClientHello never throws, and never gives a name that is not one', () => {
  fc.assert(
    fc.property(damaged(fc.constant(hello)), (bytes) => {
      expect(readClientHello(bytes).servername ?? 'none').toMatch(/^[\w.:-]+$/);
    }),
  );
});

test.each([
  ['', 'unsure'],
  ['GE', 'unsure'],
  ['GET /a HT', 'likely'],
  ['REINDEX /a HTTP/1.0\n', 'http1'],
  [`GET /${'a'.repeat(5000)}`, 'http1'],
  ['PRI * HTTP/2.0\r\n\r\nSM', 'http2'],
  ['OPTIONS rtsp://a RTSP/1.0\r\n', 'other'],
  ['SSH-2.0-OpenSSH\r\n', 'other'],
  ['\x16\x03', 'likely'],
  ['\x16\x09', 'other'],
])('a client that opens with %j is %s', (text, protocol) => {
  expect(clientProtocol(latin1(text))).toBe(protocol);
});
