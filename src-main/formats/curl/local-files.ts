import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { formatSize } from '../../../src-shared/quantities.ts';
import { failureOn } from '../../storage/file-failure.ts';
import { readable } from '../byte-text.ts';

const MAX_FILE_BYTES = 64 * 1024 ** 2;

export interface FileConsent {
  /** Where a relative name is looked for. */
  readonly folder: string;
  /** The absolute paths that the user has agreed to. */
  readonly allowed: readonly string[] | 'all';
}

/** The files that curl commands name. One that the user has not agreed to is not even looked for. */
export class LocalFiles {
  readonly named = new Set<string>();
  readonly #consent: FileConsent;

  constructor(consent: FileConsent) {
    this.#consent = consent;
  }

  /** The file's bytes as Latin-1. Where it is not allowed, a line is added to `notes`. */
  read(name: string, notes: string[]): string | undefined {
    const { folder, allowed } = this.#consent;
    const path = resolve(
      folder,
      readable(name).replace(/^~(?=[\\/])/, () => homedir()),
    );
    this.named.add(path);
    if (allowed !== 'all' && !allowed.includes(path)) {
      notes.push(`the file ${path} was not read`);
      return undefined;
    }
    try {
      const stats = statSync(path);
      if (!stats.isFile()) throw new Error('it is not an ordinary file');
      if (stats.size > MAX_FILE_BYTES) throw new Error(`it is larger than ${formatSize(MAX_FILE_BYTES)}`);
      return readFileSync(path, 'latin1');
    } catch (error) {
      throw failureOn(`cannot read ${path}`, error);
    }
  }
}
