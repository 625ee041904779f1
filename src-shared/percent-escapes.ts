// Percent-encoding (RFC 3986 §2.1) of a Latin-1 view of bytes. No charset is involved, so nothing is lost either way.

/** `bytes` with each byte that the global pattern `unsafe` matches as `%XX`. */
export function withEscapes(bytes: string, unsafe: RegExp): string {
  return bytes.replace(unsafe, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}

/** Undoes `%XX`, and leaves a stray `%` as it is. */
export function withoutEscapes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** A part's name or file name as browsers write it between the quotes of `Content-Disposition` (RFC 7578 §2). */
export function escapePartName(name: string): string {
  return withEscapes(name, /["\r\n]/g);
}
