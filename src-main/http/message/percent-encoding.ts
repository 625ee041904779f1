import { excerpt } from '../../wire/syntax.ts';
import { ProtocolError } from './errors.ts';

const BROKEN_ESCAPE = /%(?![0-9a-f]{2})/i;

export function hasBrokenEscape(text: string): boolean {
  return BROKEN_ESCAPE.test(text);
}

export function checkEscapes(text: string): void {
  const at = text.search(BROKEN_ESCAPE);
  if (at >= 0) throw new ProtocolError(`${excerpt(text.slice(at, at + 3))} is not a valid URL escape`);
}

/** Decodes escapes as UTF-8. Bytes that are not UTF-8 become U+FFFD, and a stray `%` stays. */
export function percentDecode(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}

/** Escapes what the global pattern `unsafe` matches. `latin1` is for text that is a view of received bytes. */
export function percentEncode(text: string, unsafe: RegExp, encoding: 'utf8' | 'latin1' = 'utf8'): string {
  return text.replace(unsafe, (run) => Buffer.from(run, encoding).toString('hex').toUpperCase().replace(/../g, '%$&'));
}

const NOT_IN_PATH = /[^\w\-.~$&+,/:;=@]+/g;
const NOT_ASCII = /[\x80-\uffff]+/g;

export function escapePath(path: string): string {
  return percentEncode(path, NOT_IN_PATH);
}

export function escapeNonAscii(text: string, encoding?: 'utf8' | 'latin1'): string {
  return percentEncode(text, NOT_ASCII, encoding);
}
