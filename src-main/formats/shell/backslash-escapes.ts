import { toByteText } from '../byte-text.ts';

const NAMED: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
  "'": "'",
  '"': '"',
  '?': '?',
};

const ESCAPE =
  /\\(?:u([dD][89abAB]\p{AHex}{2})\\u([dD][c-fC-F]\p{AHex}{2})|[0-7]{1,3}|x\p{AHex}{1,2}|u\p{AHex}{1,4}|U\p{AHex}{1,8}|c[@-_a-z]|.)/gsu;

/** The bytes that the inside of `$'…'`, or a format of `printf`, stands for. */
export function undoBackslashes(text: string): string {
  return text.replace(ESCAPE, (whole, high?: string, low?: string) => {
    // Firefox and Safari write a character above U+FFFF as two escapes.
    if (high && low) return toByteText(String.fromCharCode(Number.parseInt(high, 16), Number.parseInt(low, 16)));
    const kind = whole.charAt(1);
    if (kind >= '0' && kind <= '7') return String.fromCharCode(Number.parseInt(whole.slice(1), 8) & 0xff);
    if (whole.length === 2) return NAMED[kind] ?? whole;
    if (kind === 'c') return String.fromCharCode(whole.charCodeAt(2) & 0x1f);
    const code = Number.parseInt(whole.slice(2), 16);
    return kind === 'x' ? String.fromCharCode(code) : toByteText(String.fromCodePoint(Math.min(code, 0x10ffff)));
  });
}

/** What `printf FORMAT ARGS…` prints, for a format with no conversion but `%s`, `%b` and `%%` that is used once. */
export function printfOutput([format = '', ...args]: readonly string[]): string | undefined {
  let output = '';
  for (const part of format.split(/(%.?)/s)) {
    if (part === '%%') output += '%';
    else if (part === '%s') output += args.shift() ?? '';
    else if (part === '%b') output += undoBackslashes(args.shift() ?? '');
    else if (part.startsWith('%')) return undefined;
    else output += undoBackslashes(part);
  }
  return args.length === 0 ? output : undefined;
}
