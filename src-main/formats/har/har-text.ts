// The `text` of a HAR body is Unicode, whatever charset the bytes were in. Both ways, so that they agree.
import { isUtf8 } from 'node:buffer';
import { decodeText, detectCharset, encodeText, SNIFF_BYTES } from '../../content/charset.ts';
import { isAscii } from '../byte-text.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these mark a body as binary
const CONTROL = /[\x00-\x08\x0e-\x1a\x1c\x1d\x1f]/;

/** The bytes of `text` in the charset that its type or its own start declares, where that charset can hold it. */
export function bytesOfText(text: string, contentType: string | undefined): Buffer {
  if (isAscii(text) && !/utf-?(?:16|32)/i.test(contentType ?? '')) return Buffer.from(text);
  const charset = detectCharset(contentType, Buffer.from(text.slice(0, SNIFF_BYTES)));
  if (charset.name === 'utf-8' || charset.source === 'guess') return Buffer.from(text);
  try {
    return encodeText(text, charset);
  } catch {
    return Buffer.from(text);
  }
}

/**
 * The text that gives these bytes again, if there is one. Unless they `wereText` in a HAR file, only UTF-8 counts,
 * because most readers take `text` for that.
 */
export function textOfBytes(bytes: Buffer, contentType: string | undefined, wereText: boolean): string | undefined {
  const givesBytes = (text: string) => bytesOfText(text, contentType).equals(bytes);
  const utf8 = isUtf8(bytes) ? bytes.toString() : undefined;
  if (utf8 !== undefined && !CONTROL.test(utf8) && givesBytes(utf8)) return utf8;
  if (!wereText) return undefined;
  const text = decodeText(bytes, detectCharset(contentType, bytes).name);
  return !CONTROL.test(text) && givesBytes(text) ? text : undefined;
}
