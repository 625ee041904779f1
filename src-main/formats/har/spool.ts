import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { failureOn } from '../../storage/file-failure.ts';

function onDisk<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw failureOn(`cannot keep a large entry in ${tmpdir()}`, error);
  }
}

/** Bytes that are too many to hold, in a temporary file. It has no name, so that a crash leaves nothing behind. */
export class Spool {
  size = 0;
  #file: number | undefined;

  append(bytes: Buffer): void {
    onDisk(() => {
      if (this.#file === undefined) {
        const path = join(tmpdir(), `roundtrip-${randomUUID()}`);
        this.#file = openSync(path, 'wx+', 0o600);
        unlinkSync(path);
      }
      writeFileSync(this.#file, bytes);
    });
    this.size += bytes.length;
  }

  read(start: number, end: number): Buffer {
    const bytes = Buffer.allocUnsafe(end - start);
    if (this.#file === undefined || readSync(this.#file, bytes, 0, bytes.length, start) < bytes.length) {
      throw new Error('its temporary file could not be read back');
    }
    return bytes;
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }
}
