import { type FileHandle, open, readdir, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { cleanPath } from '../routing/clean-path.ts';

/** Bytes of a known size that can be read from anywhere. */
export interface Content {
  readonly size: number;
  /** From `start` up to, and without, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export interface DirEntry {
  readonly name: string;
  readonly isDirectory: boolean;
}

/** An open file or folder. */
export interface File extends Content {
  readonly isDirectory: boolean;
  readonly modTime?: Date;
  readDir(): Promise<DirEntry[]>;
  close(): Promise<void>;
}

export interface FileSystem {
  /** `name` is separated by slashes. An error with the `code` ENOENT gives a 404, and one with EACCES a 403. */
  open(name: string): Promise<File>;
}

const READ_BYTES = 64 * 1024;
/** On Windows a backslash separates, and a colon names a drive or a stream. */
const NOT_IN_NAME = sep === '/' ? /\0/ : /[\0\\:]/;

function missing(name: string): Error {
  return Object.assign(new Error(`${JSON.stringify(name)} is not a file that can be served`), { code: 'ENOENT' });
}

async function* readRange(handle: FileHandle | undefined, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end && handle !== undefined; ) {
    const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, end - at));
    const { bytesRead } = await handle.read(buffer, 0, buffer.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Opens a plain file or a folder. A pipe or a device counts as missing: opening it could wait for ever. */
export async function openNative(path: string): Promise<File> {
  if (path.includes('\0')) throw missing(path);
  const found = await stat(path);
  if (!found.isFile() && !found.isDirectory()) throw missing(path);
  const handle = found.isFile() ? await open(path) : undefined;
  // The file may have been replaced since the first look.
  const { size, mtime } = (await handle?.stat().catch(() => undefined)) ?? found;
  return {
    size,
    modTime: mtime,
    isDirectory: handle === undefined,
    read: (start, end) => readRange(handle, start, end),
    async readDir() {
      const entries = await readdir(path, { withFileTypes: true });
      return entries.map((entry) => ({ name: entry.name, isDirectory: entry.isDirectory() }));
    },
    close: async () => handle?.close(),
  };
}

/** A folder of this computer. No name leads out of it, and no symbolic link does unless that is allowed. */
export class Dir implements FileSystem {
  readonly #root: string;
  readonly #allowLinksOutside: boolean;

  constructor(root: string, options: { readonly allowLinksOutside?: boolean } = {}) {
    this.#root = resolve(root);
    this.#allowLinksOutside = options.allowLinksOutside ?? false;
  }

  async open(name: string): Promise<File> {
    if (NOT_IN_NAME.test(name)) throw missing(name);
    const path = join(this.#root, cleanPath(name).replace(/\/$/, ''));
    if (this.#allowLinksOutside) return openNative(path);
    const [root, real] = await Promise.all([realpath(this.#root), realpath(path)]);
    const route = relative(root, real);
    if (route === '..' || route.startsWith(`..${sep}`) || isAbsolute(route)) throw missing(name);
    return openNative(real);
  }
}
