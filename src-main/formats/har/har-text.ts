// The `text` of a HAR body is Unicode, whatever charset the bytes were in. Both ways, so that they agree.
import { isUtf8 } from 'node:buffer';
import { type Charset, decodeText, detectCharset, encodeText, SNIFF_BYTES } from '../../content/charset.ts';
import type { Bytes } from '../../content/codings.ts';
import { isAscii, utf8Bytes, utf8Of } from '../byte-text.ts';
import type { LongText } from './spooled-json.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these mark a body as binary
const CONTROL = /[\x00-\x08\x0e-\x1a\x1c\x1d\x1f]/;
const WIDE_CHARSET = /utf-?(?:16|32)/i;
const NOT_BASE64 = /[^\w+/=\s-]/;

export type HarText = string | LongText;

/** The bytes of a `LongText` are pieces, made as they are asked for. */
export type HarBytes = Buffer | { readonly start: Buffer; readonly pieces: Iterable<Buffer> };

function piecesOf(text: HarText): Iterable<string> {
  return typeof text === 'string' ? [text] : text.pieces();
}

/** Reads all of the text, so that a fault in a long one shows before any of it is stored. */
export function surveyText(text: HarText) {
  const found = { start: '', length: 0, ascii: true, latin1: true, base64: true };
  for (const piece of piecesOf(text)) {
    if (found.length < SNIFF_BYTES) found.start += piece.slice(0, SNIFF_BYTES - found.length);
    found.length += piece.length;
    found.ascii &&= isAscii(piece);
    found.latin1 &&= found.ascii || !/[\u0100-\uffff]/.test(piece);
    found.base64 &&= !NOT_BASE64.test(piece);
  }
  return { text, ...found };
}

export type SurveyedText = ReturnType<typeof surveyText>;

/** Whether the start of a Latin-1 text is binary data, or UTF-8 that was read one byte at a time. */
export function looksLikeBytes(start: string): boolean {
  const whole = start.length < SNIFF_BYTES ? start : start.replace(/[\xc2-\xf4][\x80-\xbf]{0,3}$/, '');
  return CONTROL.test(start) || (!isAscii(whole) && utf8Of(whole) !== undefined);
}

export function convertedText({ text, start }: SurveyedText, convert: (piece: string) => Buffer): HarBytes {
  if (typeof text === 'string') return convert(text);
  function* pieces() {
    for (const piece of piecesOf(text)) yield convert(piece);
  }
  return { start: convert(start), pieces: pieces() };
}

export function bytesOfBase64({ text, start }: SurveyedText): HarBytes {
  if (typeof text === 'string') return Buffer.from(text, 'base64');
  function* pieces() {
    let rest = '';
    for (const piece of piecesOf(text)) {
      const letters = rest + piece.replace(/\s+/g, '');
      const whole = letters.length - (letters.length % 4);
      yield Buffer.from(letters.slice(0, whole), 'base64');
      rest = letters.slice(whole);
    }
    yield Buffer.from(rest, 'base64');
  }
  return { start: Buffer.from(start, 'base64'), pieces: pieces() };
}

/** The charset other than UTF-8 that a text's type or its own start declares, where that makes a difference. */
function otherCharset(start: string, ascii: boolean, contentType: string | undefined): Charset | undefined {
  if (ascii && !WIDE_CHARSET.test(contentType ?? '')) return undefined;
  const charset = detectCharset(contentType, Buffer.from(start));
  return charset.name === 'utf-8' || charset.source === 'guess' ? undefined : charset;
}

/** Writes in the charset that is declared, where that can hold the whole text, and otherwise in UTF-8. */
export function encoderOf(surveyed: SurveyedText, contentType: string | undefined): (piece: string) => Buffer {
  const charset = otherCharset(surveyed.start, surveyed.ascii, contentType);
  if (charset === undefined) return utf8Bytes;
  try {
    for (const piece of piecesOf(surveyed.text)) encodeText(piece, charset);
    return (piece) => encodeText(piece, charset);
  } catch {
    return utf8Bytes;
  }
}

/**
 * The text that gives these bytes again, if there is one. Unless they `wereText` in a HAR file, only UTF-8 counts,
 * because most readers take `text` for that.
 */
export function textOfBytes(bytes: Buffer, contentType: string | undefined, wereText: boolean): string | undefined {
  const givesBytes = (text: string) => encoderOf(surveyText(text), contentType)(text).equals(bytes);
  const utf8 = isUtf8(bytes) ? bytes.toString() : undefined;
  if (utf8 !== undefined && !CONTROL.test(utf8) && givesBytes(utf8)) return utf8;
  if (!wereText) return undefined;
  const text = decodeText(bytes, detectCharset(contentType, bytes).name);
  return !CONTROL.test(text) && givesBytes(text) ? text : undefined;
}

/** The size of a body that is too large for `textOfBytes`, and whether reading it as UTF-8 gives such a text. */
export async function surveyBytes(source: Bytes, contentType: string | undefined) {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  let [size, start, ascii, isText] = [0, '', true, true];
  function read(piece?: Uint8Array): void {
    try {
      const text = decoder.decode(piece, { stream: piece !== undefined });
      start += text.slice(0, SNIFF_BYTES - start.length);
      ascii &&= isAscii(text);
      isText = !CONTROL.test(text);
    } catch {
      isText = false;
    }
  }
  for await (const piece of source) {
    size += piece.length;
    if (isText) read(piece);
  }
  if (isText) read();
  return { size, isText: isText && otherCharset(start, ascii, contentType) === undefined };
}
