import iconv from 'iconv-lite';
import type { Charset } from '../../src-shared/content.ts';
import { guessCharset } from '../../src-shared/field-text.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { asBuffer } from '../http/message/as-buffer.ts';

export type { Charset };

/** How much of a body's start `detectCharset` and `looksLikeText` look at. */
export const SNIFF_BYTES = 8192;

const MARKS = [
  ['utf-8', 'efbbbf'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
] as const;

const XML_DECLARATION = /^<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([\w.:-]+)/;
const META = /<meta\s[^>]{0,500}?charset\s*=\s*["']?\s*([\w.:-]+)/i;

function standardName(label: string | undefined): string | undefined {
  if (label === undefined) return undefined;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return iconv.encodingExists(label) && !/^(base64|hex|binary)$/i.test(label) ? label.toLowerCase() : undefined;
  }
}

/** A declaration that could be read as ASCII cannot be in UTF-16, whatever it says. */
function declaredName(label: string | undefined): string | undefined {
  const name = standardName(label);
  return name?.startsWith('utf-16') ? 'utf-8' : name;
}

/** The charset that a `Content-Type` names, if that is one that can be read. */
export function labelledCharset(contentType: string | null | undefined): string | undefined {
  return standardName(parseMediaType(contentType).parameters.get('charset')?.replaceAll("'", ''));
}

/** The charset of a decoded body, from its first bytes. The order is a browser's: mark, header, declaration, guess. */
export function detectCharset(contentType: string | null | undefined, body: Uint8Array): Charset {
  const start = asBuffer(body).subarray(0, SNIFF_BYTES);
  const mark = MARKS.find(([, hex]) => start.toString('hex', 0, 3).startsWith(hex));
  if (mark) return { name: mark[0], source: 'byte-order mark' };
  const { essence } = parseMediaType(contentType);
  const labelled = labelledCharset(contentType);
  if (labelled) return { name: labelled, source: 'Content-Type' };
  const text = start.toString('latin1');
  const declared = declaredName(XML_DECLARATION.exec(text)?.[1]);
  if (declared) return { name: declared, source: 'XML declaration' };
  if (essence.includes('html') || (essence === '' && /^\s*</.test(text))) {
    const meta = declaredName(META.exec(text.replace(/<!--.*?(?:-->|$)/gs, ''))?.[1]);
    if (meta) return { name: meta, source: '<meta>' };
  }
  return { name: guessCharset(start, body.length >= SNIFF_BYTES), source: 'guess' };
}

/** Whether a body, judged by its start, is text in this charset and not binary data. */
export function looksLikeText(body: Uint8Array, charset: string): boolean {
  const text = textDecoder(charset).write(body.subarray(0, SNIFF_BYTES));
  let odd = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0) return false;
    // Tab to carriage return, escape and the record separator do occur in text.
    if (code < 0x20 && !(code >= 0x09 && code <= 0x0d) && code !== 0x1b && code !== 0x1e) odd += 5;
    else if (code === 0xfffd) odd++;
  }
  return odd <= text.length / 10;
}

export interface StreamingTextDecoder {
  /** The text of these bytes, less a character that they leave unfinished. */
  write(bytes: Uint8Array): string;
  end(): string;
}

/** Drops a byte-order mark, and gives U+FFFD for bytes that are not valid. */
export function textDecoder(charset: string): StreamingTextDecoder {
  if (charset !== 'utf-8' && iconv.encodingExists(charset)) {
    const decoder = iconv.getDecoder(charset);
    return { write: (bytes) => decoder.write(asBuffer(bytes)), end: () => decoder.end() ?? '' };
  }
  const decoder = new TextDecoder(charset);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

export function decodeText(bytes: Uint8Array, charset: string): string {
  const decoder = textDecoder(charset);
  return decoder.write(bytes) + decoder.end();
}

/** Text as bytes again, with a byte-order mark if it had one. Throws if the charset lacks one of its characters. */
export function encodeText(text: string, { name, source }: Charset): Buffer {
  if (!iconv.encodingExists(name)) throw new Error(`text cannot be written in ${name}`);
  const bytes = iconv.encode(text, name, { addBOM: source === 'byte-order mark' });
  if (!name.startsWith('utf-') && iconv.decode(bytes, name) !== text) {
    const lost = [...new Set(text)].find((one) => iconv.decode(iconv.encode(one, name), name) !== one);
    if (lost !== undefined) throw new Error(`${name} has no character "${lost}"`);
  }
  return bytes;
}
