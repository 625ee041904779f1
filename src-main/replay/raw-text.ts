// Raw mode's notation. A line break is CRLF, and `\xNN` is the byte NN; any other backslash is itself, so that JSON can be
// pasted. A line break straight after `\x0a` is only there for the eye. Everything else is UTF-8.
import { isUtf8 } from 'node:buffer';

const TYPED = /\\x0[aA]\n|\\x[\da-fA-F]{2}|\r?\n/g;
const NOT_PLAIN =
  /\r\n|\\(?=x[\da-fA-F]{2})|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^\t -~]/g;
const INVISIBLE = /[\p{C}\p{Z}]/u;

export function rawBytes(text: string): Buffer {
  const bytes = Buffer.from(text, 'utf8')
    .toString('latin1')
    .replace(TYPED, (typed) =>
      typed.startsWith('\\') ? String.fromCharCode(Number.parseInt(typed.slice(2, 4), 16)) : '\r\n',
    );
  return Buffer.from(bytes, 'latin1');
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
