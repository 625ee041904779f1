/** Control characters, line separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

const hex = (char: string, digits: number) => char.charCodeAt(0).toString(16).padStart(digits, '0');

/** Captured text with everything that a terminal would act on written as an escape. `keep` lists exceptions. */
export function printable(text: string, keep = ''): string {
  return text.replace(UNPRINTABLE, (char) => {
    if (keep.includes(char)) return char;
    return char <= '\xff' ? `\\x${hex(char, 2)}` : `\\u${hex(char, 4)}`;
  });
}

/** The same for JSON, which has no `\x`. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE, (char) => `\\u${hex(char, 4)}`);
}
