import { Writable } from 'node:stream';

/** Anything that takes bytes: a Node stream, a `ResponseWriter`, or an object whose `write` may return a promise. */
export interface Writer {
  write(data: Uint8Array): unknown;
}

/** Writes at the pace of the writer. */
export async function writeTo(writer: Writer, data: Uint8Array): Promise<void> {
  if (writer instanceof Writable) {
    await new Promise<void>((resolve, reject) => writer.write(data, (error) => (error ? reject(error) : resolve())));
  } else await writer.write(data);
}

export const DONE: Promise<void> = Promise.resolve();

/** Marks a promise as one that may be ignored: a write that nobody awaits must not end the process when it fails. */
export function ignorable<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

export function asBuffer(data: string | Uint8Array): Buffer {
  if (typeof data === 'string') return Buffer.from(data);
  if (Buffer.isBuffer(data)) return data;
  if (data instanceof Uint8Array) return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  throw new TypeError(`a body is made of strings and Uint8Arrays, not of ${typeof data} values`);
}
