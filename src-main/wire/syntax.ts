export const CR = 0x0d;
export const LF = 0x0a;
export const NO_BYTES: Buffer = Buffer.alloc(0);

/** As `Buffer.concat`, but a single part is not copied. */
export function joined(parts: readonly Buffer[]): Buffer {
  return parts.length === 1 && parts[0] !== undefined ? parts[0] : Buffer.concat(parts);
}

const TOKEN = /^[!#$%&'*+\-.^_`|~0-9A-Za-z]+$/;

/** Whether `text` can be a method or a field name (RFC 9110 §5.6.2). */
export function isToken(text: string): boolean {
  return TOKEN.test(text);
}

/** Captured text, shortened and escaped so that it can stand in a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Bytes that break the protocol, or a value that could not be written without breaking it. */
export class WireError extends Error {
  override readonly name = 'WireError';
}
