// Reads text as editors and shells save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../http/message/as-buffer.ts';
import { NO_BYTES } from '../wire/syntax.ts';

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
/** How many bytes decide the encoding of a file that has no mark. */
const SAMPLE_SIZE = 64;

interface WideEncoding {
  readonly width: 2 | 4;
  readonly bigEndian: boolean;
}

/** Without a mark, wide text shows by the zero bytes of its ASCII characters, which UTF-8 text never has. */
function detectWide(start: Buffer): WideEncoding | null {
  const hex = start.toString('hex', 0, 4);
  if (hex === 'fffe0000' || /^(?!00)..000000$/.test(hex)) return { width: 4, bigEndian: false };
  if (hex === '0000feff' || /^000000(?!00)..$/.test(hex)) return { width: 4, bigEndian: true };
  if (hex.startsWith('fffe') || /^(?!00)..00/.test(hex)) return { width: 2, bigEndian: false };
  if (hex.startsWith('feff') || /^00(?!00)../.test(hex)) return { width: 2, bigEndian: true };
  return null;
}

function fromUtf32(bytes: Buffer, bigEndian: boolean): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const code = bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}

/** Turns the pieces of a text file into UTF-8 without a mark. What is not wide text passes through unchecked. */
export class Utf8Transcoder {
  #wide: WideEncoding | null | undefined;
  #held = NO_BYTES;

  push(piece: Uint8Array): Buffer {
    const view = asBuffer(piece);
    const bytes = this.#held.length === 0 ? view : Buffer.concat([this.#held, view]);
    this.#held = NO_BYTES;
    if (this.#wide !== undefined) return this.#convert(bytes);
    if (bytes.length >= SAMPLE_SIZE) return this.#begin(bytes);
    this.#held = Buffer.from(bytes);
    return NO_BYTES;
  }

  /** What was held back. Half a character at the end of a wide file is dropped. */
  end(): Buffer {
    const bytes = this.#held;
    this.#held = NO_BYTES;
    return this.#wide === undefined ? this.#begin(bytes) : NO_BYTES;
  }

  #begin(bytes: Buffer): Buffer {
    this.#wide = detectWide(bytes);
    let text = this.#convert(bytes);
    // A tool that adds a mark to a file that has one leaves two.
    while (text.subarray(0, 3).equals(UTF8_MARK)) text = text.subarray(3);
    return text;
  }

  #convert(bytes: Buffer): Buffer {
    if (!this.#wide) return bytes;
    const { width, bigEndian } = this.#wide;
    let whole = bytes.length - (bytes.length % width);
    const halfOfPair = width === 2 && ((bytes[whole - (bigEndian ? 2 : 1)] ?? 0) & 0xfc) === 0xd8;
    if (halfOfPair) whole -= 2;
    this.#held = Buffer.from(bytes.subarray(whole));
    const units = bytes.subarray(0, whole);
    if (width === 4) return Buffer.from(fromUtf32(units, bigEndian));
    return Buffer.from((bigEndian ? Buffer.from(units).swap16() : units).toString('utf16le'));
  }
}

/** Says where `bytes` stop being UTF-8, such as "line 3 is not UTF-8 text", or nothing if they never do. */
export function describeNonUtf8(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return undefined;
  let line = 1;
  for (let start = 0, end = bytes.indexOf(0x0a); end >= 0 && isUtf8(bytes.subarray(start, end)); line++) {
    start = end + 1;
    end = bytes.indexOf(0x0a, start);
  }
  return `line ${line} is not UTF-8 text`;
}

/**
 * The text of a whole file, with LF for CRLF and CR, and without the NULs or Ctrl-Z that some tools leave at the end.
 * A legacy code page cannot be told from another, so it throws with the line and the fix.
 */
export function decodeTextFile(file: Uint8Array): string {
  const transcoder = new Utf8Transcoder();
  const bytes = Buffer.concat([transcoder.push(file), transcoder.end()]);
  const defect = describeNonUtf8(bytes);
  if (defect !== undefined) throw new Error(`${defect}: save the file as UTF-8`);
  let end = bytes.length;
  while (bytes[end - 1] === 0 || bytes[end - 1] === 0x1a) end--;
  return bytes.toString('utf8', 0, end).replace(/\r{1,2}\n|\r/g, '\n');
}
