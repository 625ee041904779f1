import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { formatSize } from '../../src-shared/quantities.ts';
import { failureOn } from './file-failure.ts';

const MAX_HELD_BYTES = 2 * 1024 ** 2;

function namelessFile(folder: string): number {
  const path = join(folder, `roundtrip-spool-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}

/**
 * Bytes that are appended and read back. All but the latest are in a file that only its owner can read, and that has
 * no name from the moment it is made, so that not even a crash leaves it behind.
 */
export class Spool {
  readonly #folder: string;
  readonly #maxBytes: number;
  #file: number | undefined;
  #written = 0;
  #held = Buffer.alloc(0);
  #heldSize = 0;

  constructor(folder: string, maxBytes = Number.POSITIVE_INFINITY) {
    this.#maxBytes = maxBytes;
    this.#folder = folder;
  }

  get size(): number {
    return this.#written + this.#heldSize;
  }

  /** Throws past `maxBytes`. */
  append(bytes: Uint8Array): void {
    if (this.size + bytes.length > this.#maxBytes)
      throw new Error(`it has reached the cap of ${formatSize(this.#maxBytes)}`);
    const needed = this.#heldSize + bytes.length;
    if (needed > MAX_HELD_BYTES) {
      this.#write(this.#held.subarray(0, this.#heldSize));
      this.#heldSize = 0;
      this.#write(bytes);
      return;
    }
    if (needed > this.#held.length) this.#held = Buffer.concat([this.#held], Math.min(needed * 2, MAX_HELD_BYTES));
    this.#held.set(bytes, this.#heldSize);
    this.#heldSize = needed;
  }

  read(start: number, end: number): Buffer {
    const bytes = Buffer.alloc(Math.max(0, Math.min(end, this.size) - start));
    let filled = 0;
    while (this.#file !== undefined && filled < bytes.length && start + filled < this.#written) {
      const wanted = Math.min(bytes.length, this.#written - start) - filled;
      filled += readSync(this.#file, bytes, filled, wanted, start + filled);
    }
    if (filled < bytes.length) this.#held.copy(bytes, filled, start + filled - this.#written);
    return bytes;
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
    this.#written = 0;
    this.#held = Buffer.alloc(0);
    this.#heldSize = 0;
  }

  #write(bytes: Uint8Array): void {
    try {
      this.#file ??= namelessFile(this.#folder);
      for (let at = 0; at < bytes.length; ) {
        at += writeSync(this.#file, bytes, at, bytes.length - at, this.#written + at);
      }
    } catch (error) {
      throw failureOn(`a large body needs room in ${this.#folder}`, error);
    }
    this.#written += bytes.length;
  }
}
