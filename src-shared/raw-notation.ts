// Raw mode's notation. A line break is CRLF, and `\xNN` is the byte NN; any other backslash is itself, so that JSON can be
// pasted. A line break straight after `\x0a` is only there for the eye. Everything else is UTF-8.
import { fieldFromText } from './field-text.ts';

const TYPED = /\\x0[aA]\r?\n|\\x[\da-fA-F]{2}|\r?\n/g;

/** The bytes that this text stands for, as Latin-1. */
export function rawLatin1(text: string): string {
  return fieldFromText(text).replace(TYPED, (typed) =>
    typed.startsWith('\\') ? String.fromCharCode(Number.parseInt(typed.slice(2, 4), 16)) : '\r\n',
  );
}
