// Between bytes and raw mode's notation.
import { isUtf8 } from 'node:buffer';
import { rawLatin1 } from '../../src-shared/raw-notation.ts';

const NOT_PLAIN =
  /\r\n|\\(?=x[\da-fA-F]{2})|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^\t -~]/g;
const INVISIBLE = /[\p{C}\p{Z}]/u;

export function rawBytes(text: string): Buffer {
  return Buffer.from(rawLatin1(text), 'latin1');
}

/** The text that `rawBytes` turns into `bytes`. */
export function rawText(bytes: Buffer): string {
  return bytes.toString('latin1').replace(NOT_PLAIN, (run) => {
    if (run === '\r\n') return '\n';
    if (run === '\n') return '\\x0a\n';
    const own = Buffer.from(run, 'latin1');
    if (run.length > 1 && isUtf8(own) && !INVISIBLE.test(own.toString())) return own.toString();
    return own.toString('hex').replace(/../g, '\\x$&');
  });
}
