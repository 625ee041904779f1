/** Text as UTF-8, and bytes as a view of the same memory. */
export function asBuffer(data: string | Uint8Array): Buffer {
  if (typeof data === 'string') return Buffer.from(data);
  if (Buffer.isBuffer(data)) return data;
  if (data instanceof Uint8Array) return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  throw new TypeError(`a body is made of strings and Uint8Arrays, not of ${typeof data} values`);
}
