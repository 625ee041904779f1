import { fieldText, latin1Bytes } from './field-text.ts';
import { withoutEscapes } from './percent-escapes.ts';

/** Undoes %-escapes in a Latin-1 view. A stray % stays, and without a known `charset` the bytes' own is guessed. */
export function escapedText(latin1: string, charset?: string): string {
  const bytes = withoutEscapes(latin1);
  try {
    return charset === undefined ? fieldText(bytes) : new TextDecoder(charset).decode(latin1Bytes(bytes));
  } catch {
    return fieldText(bytes);
  }
}

/** The names and values of a query or a URL-encoded form, in order and with duplicates. */
export function formPairs(latin1: string, charset?: string): Array<[name: string, value: string]> {
  const decode = (text: string) => escapedText(text.replaceAll('+', ' '), charset);
  return latin1
    .split('&')
    .filter((pair) => pair !== '')
    .map((pair) => {
      const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
      return [decode(pair.slice(0, equals)), decode(pair.slice(equals + 1))];
    });
}
