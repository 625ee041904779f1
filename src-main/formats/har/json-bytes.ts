// JSON as the bytes of a file.
import { isUtf8 } from 'node:buffer';
import { messageOf } from '../../../src-shared/failure.ts';
import { decodeText } from '../../content/charset.ts';

const LF = 0x0a;
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_LIST = 0x5b;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;

/**
 * Where the string that `from` is in ends: at its quote or, if it lacks one, with its line. Past these bytes, it gives
 * where the string goes on, which is one further when the last byte begins an escape.
 */
export function stringEnd(bytes: Buffer, from: number): number {
  let at = from;
  for (const { length } = bytes; at < length; at++) {
    const byte = bytes[at];
    if (byte === BACKSLASH) at++;
    else if (byte === QUOTE || byte === LF) break;
  }
  return at;
}

export function notJson(why: string): Error {
  return new Error(`it is not valid JSON (${why})`);
}

/** Text that is not UTF-8 is read all the same, and `problems` says how. */
export function parseJson(bytes: Buffer, problems: Set<string>): unknown {
  let text = bytes.toString();
  if (!isUtf8(bytes)) {
    const partlyUtf8 = /[\x80-\ufffc]/.test(text);
    if (!partlyUtf8) text = decodeText(bytes, 'windows-1252');
    problems.add(
      partlyUtf8 ? 'bytes that are not UTF-8 became U+FFFD' : 'it is not UTF-8, and was read as Windows-1252',
    );
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw notJson(messageOf(error).replace(/ in JSON at.*|, (?:\.\.\.)?".*/s, ''));
  }
}
