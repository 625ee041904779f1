// Tells protocols apart by the first bytes on a connection.
import { HANDSHAKE_RECORD, readClientHello } from './client-hello.ts';

export const HTTP2_PREFACE = 'PRI * HTTP/2.0\r\n';
/** A request line that is still going after this many bytes is taken for HTTP. */
const JUDGED_BYTES = 2048;

const REQUEST_LINE = /^(?:\r?\n){0,2}[\w!#$%&'*+.^`|~-]+ [^\r\n]+ HTTP\/1\.\d\r?\n/;
const LINE_SO_FAR = /^(?:\r?\n){0,2}(?:\r|[\w!#$%&'*+.^`|~-]{0,32}|[\w!#$%&'*+.^`|~-]+ [^\0\r\n]*\r?)$/;
const LIKELY_LINE = /^\s*(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|PRI) /;

/**
 * What a client speaks. `likely` is the start of something that we parse, and worth a long wait. `unsure` could still
 * become a request line, but may as well be all that another protocol's client will say until it is answered.
 */
export function clientProtocol(bytes: Buffer): 'tls' | 'http1' | 'http2' | 'other' | 'likely' | 'unsure' {
  if (bytes[0] === HANDSHAKE_RECORD) {
    const hello = readClientHello(bytes);
    if (hello === 'incomplete') return bytes.length > 1 ? 'likely' : 'unsure';
    return hello === 'invalid' ? 'other' : 'tls';
  }
  const text = bytes.toString('latin1', 0, JUDGED_BYTES);
  if (text.startsWith(HTTP2_PREFACE)) return 'http2';
  if (REQUEST_LINE.test(text)) return 'http1';
  if (!LINE_SO_FAR.test(text)) return 'other';
  if (text.length === JUDGED_BYTES) return /^\s*\S+ (?:\/|https?:)/i.test(text) ? 'http1' : 'other';
  return LIKELY_LINE.test(text) ? 'likely' : 'unsure';
}

/** Whether a server has opened with HTTP/2's SETTINGS, which it may send before it has heard from the client. */
export function opensWithSettings(bytes: Buffer): boolean {
  return bytes.length >= 9 && bytes.readUIntBE(0, 3) % 6 === 0 && bytes.readUIntBE(3, 6) === 0x04_00_00000000;
}
