// HTTP gives the bytes of a field value no charset (RFC 9110 §5.5), so what they say has to be guessed.

export type GuessedCharset = 'utf-8' | 'gbk' | 'windows-1252';

const NOT_ASCII = /[\x80-\xff]/;
/** What Windows-1252 puts at 0x80 to 0x9f. Some releases of Node decode that charset as plain Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
/** One or two accented letters in a word of ASCII letters, as in "Größe". They are valid GBK more often than not. */
const ACCENTS = /(?<=[a-z])[\xc0-\xff]{1,2}(?![\x80-\xff])|(?<![\x80-\xff])[\xc0-\xff]{1,2}(?=[a-z])/gi;

/** The bytes that a Latin-1 view stands for. */
export function latin1Bytes(latin1: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(latin1.length);
  for (let at = 0; at < latin1.length; at++) bytes[at] = latin1.charCodeAt(at);
  return bytes;
}

/** A string with one character for each byte. */
export function latin1View(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}

function isValid(charset: GuessedCharset, bytes: Uint8Array, partial: boolean): boolean {
  try {
    new TextDecoder(charset, { fatal: true }).decode(bytes, { stream: partial });
    return true;
  } catch {
    return false;
  }
}

/** The likeliest charset of unlabelled text. `partial` bytes may end in the middle of a character. */
export function guessCharset(bytes: Uint8Array, partial = false): GuessedCharset {
  if (isValid('utf-8', bytes, partial)) return 'utf-8';
  const unexplained = latin1View(bytes).replace(ACCENTS, '');
  return /[\xa1-\xfe]{2}/.test(unexplained) && isValid('gbk', bytes, partial) ? 'gbk' : 'windows-1252';
}

/** A field's name or value, or a start line, as a person would read it. For showing and searching, not for sending. */
export function fieldText(latin1: string): string {
  if (!NOT_ASCII.test(latin1)) return latin1;
  const bytes = latin1Bytes(latin1);
  const charset = guessCharset(bytes);
  if (charset !== 'windows-1252') return new TextDecoder(charset, { ignoreBOM: true }).decode(bytes);
  return latin1.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** Typed text as a field value: the Latin-1 view of its UTF-8 bytes. */
export function fieldFromText(text: string): string {
  return latin1View(new TextEncoder().encode(text));
}
