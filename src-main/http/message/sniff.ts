// The MIME Sniffing Standard's tables (https://mimesniff.spec.whatwg.org/), matched on a Latin-1 view of the bytes.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: file signatures are made of these bytes
import { asBuffer } from './as-buffer.ts';

export const SNIFF_BYTES = 512;

const HTML_TAGS = '!DOCTYPE HTML|HTML|HEAD|SCRIPT|IFRAME|H1|DIV|FONT|TABLE|A|STYLE|TITLE|B|BODY|BR|P|!--';

const SIGNATURES: ReadonlyArray<readonly [start: string, type: string]> = [
  [String.raw`[\t\n\f\r ]*<\?xml`, 'text/xml; charset=utf-8'],
  ['%PDF-', 'application/pdf'],
  ['%!PS-Adobe-', 'application/postscript'],
  ['\xfe\xff..', 'text/plain; charset=utf-16be'],
  ['\xff\xfe..', 'text/plain; charset=utf-16le'],
  ['\xef\xbb\xbf.', 'text/plain; charset=utf-8'],
  ['\0\0[\x01\x02]\0', 'image/x-icon'],
  ['BM', 'image/bmp'],
  ['GIF8[79]a', 'image/gif'],
  ['RIFF....WEBPVP', 'image/webp'],
  ['\x89PNG\r\n\x1a\n', 'image/png'],
  ['\xff\xd8\xff', 'image/jpeg'],
  ['FORM....AIFF', 'audio/aiff'],
  ['ID3', 'audio/mpeg'],
  ['OggS\0', 'application/ogg'],
  ['MThd\0\0\0\x06', 'audio/midi'],
  ['RIFF....AVI ', 'video/avi'],
  ['RIFF....WAVE', 'audio/wave'],
  ['\x1a\x45\xdf\xa3', 'video/webm'],
  ['.{34}LP', 'application/vnd.ms-fontobject'],
  ['\0\x01\0\0', 'font/ttf'],
  ['OTTO', 'font/otf'],
  ['ttcf', 'font/collection'],
  ['wOFF', 'font/woff'],
  ['wOF2', 'font/woff2'],
  ['\x1f\x8b\x08', 'application/x-gzip'],
  ['PK\x03\x04', 'application/zip'],
  ['Rar!\x1a\x07\x01?\0', 'application/x-rar-compressed'],
  ['\0asm', 'application/wasm'],
];

const HTML = new RegExp(`^[\t\n\f\r ]*<(?:${HTML_TAGS})[ >]`, 'i');
const ANY_SIGNATURE = new RegExp(`^(?:${SIGNATURES.map(([start]) => `(${start})`).join('|')})`, 's');
const BINARY_BYTE = /[\x00-\x08\x0b\x0e-\x1a\x1c-\x1f]/;

/** An `ftyp` box that names an `mp4` brand; its fourth word is a version, not a brand. */
function isMp4(bytes: Buffer, text: string): boolean {
  if (text.length < 12 || !text.startsWith('ftyp', 4)) return false;
  const size = bytes.readUInt32BE(0);
  if (size > text.length || size % 4 !== 0) return false;
  for (let at = 8; at < size; at += 4) if (at !== 12 && text.startsWith('mp4', at)) return true;
  return false;
}

/** The media type that the first 512 bytes suggest. It is `application/octet-stream` when nothing else fits. */
export function detectContentType(data: string | Uint8Array): string {
  const bytes = asBuffer(data);
  const text = bytes.toString('latin1', 0, SNIFF_BYTES);
  if (HTML.test(text)) return 'text/html; charset=utf-8';
  if (isMp4(bytes, text)) return 'video/mp4';
  const match = ANY_SIGNATURE.exec(text);
  const signature = match === null ? undefined : SIGNATURES.find((_, index) => match[index + 1] !== undefined);
  if (signature !== undefined) return signature[1];
  return BINARY_BYTE.test(text) ? 'application/octet-stream' : 'text/plain; charset=utf-8';
}
