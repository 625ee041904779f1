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
