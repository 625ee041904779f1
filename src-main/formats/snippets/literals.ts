import { hexOfByte, utf8Of } from '../byte-text.ts';

/** What a terminal or an editor would act on, hide or change. */
const INVISIBLE = /[\p{C}\p{Zl}\p{Zp}]/u;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

/** The text that the bytes spell, if it can be pasted as it is. `allowed` matches the controls that can. */
export function plainTextOf(bytes: string, allowed?: RegExp): string | undefined {
  const text = utf8Of(bytes);
  return text === undefined || INVISIBLE.test(allowed ? text.replace(allowed, '') : text) ? undefined : text;
}

function quoted(text: string, unsafe: RegExp, preferred: '"' | "'", either: boolean): string {
  const other = preferred === '"' ? "'" : '"';
  const quote = either && text.includes(preferred) && !text.includes(other) ? other : preferred;
  const escaped = text.replace(unsafe, (char) => ESCAPES[char] ?? `\\x${hexOfByte(char)}`);
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

const NOT_PRINTABLE_ASCII = /[^ -[\]-~]/g;
const NEEDS_ESCAPE = /[\n\r\t\\]/g;

/** How a language quotes: JavaScript and Python take either quote, and Go only one. */
const QUOTES = { javascript: ["'", true], python: ['"', true], go: ['"', false] } as const;

type Language = keyof typeof QUOTES;

/** A literal with one character for each byte. */
export function byteLiteral(bytes: string, language: Language): string {
  const [quote, either] = QUOTES[language];
  return quoted(bytes, NOT_PRINTABLE_ASCII, quote, either);
}

/** A literal whose UTF-8 is these bytes, where they are readable text. */
export function textLiteral(bytes: string, language: Language): string | undefined {
  const [quote, either] = QUOTES[language];
  const text = plainTextOf(bytes, /[\n\r\t]/g);
  return text === undefined ? undefined : quoted(text, NEEDS_ESCAPE, quote, either);
}

export function base64Of(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString('base64');
}
