// Heads, shell words and URLs are handled here as Latin-1 views of their bytes, as everywhere in a capture.
// Words can be whole bodies, so these use Buffer where field-text.ts has to do without it.

import { isUtf8 } from 'node:buffer';
import { withEscapes } from '../../src-shared/percent-escapes.ts';

const NON_ASCII = /[\x80-\uffff]/;
const ESCAPED_BYTES = /((?<![\ud800-\udbff])[\udc80-\udcff]+)/;

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

/** Python's programs, such as mitmproxy, write a byte that is not UTF-8 as a lone U+DC80 to U+DCFF (PEP 383). */
export function utf8Bytes(text: string): Buffer {
  if (!ESCAPED_BYTES.test(text)) return Buffer.from(text);
  // Latin-1 keeps the low byte of each character.
  return Buffer.concat(text.split(ESCAPED_BYTES).map((run, at) => Buffer.from(run, at % 2 === 0 ? 'utf8' : 'latin1')));
}

/** The view of the UTF-8 bytes of `text`. */
export function toByteText(text: string): string {
  return isAscii(text) ? text : utf8Bytes(text).toString('latin1');
}

/** The text that the bytes spell in UTF-8, if they are UTF-8. */
export function utf8Of(bytes: string): string | undefined {
  if (isAscii(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString() : undefined;
}

/** The bytes as UTF-8 where they are that, and as Latin-1 otherwise. */
export function readable(bytes: string): string {
  return utf8Of(bytes) ?? bytes;
}

export function hexOfByte(byte: string): string {
  return byte.charCodeAt(0).toString(16).padStart(2, '0');
}

/** One name or value of a form or a query, encoded. */
export function formEncode(bytes: string): string {
  return withEscapes(bytes, /[^\w.~ -]/g).replaceAll(' ', '+');
}
