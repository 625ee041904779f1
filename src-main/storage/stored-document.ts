import { readFileSync } from 'node:fs';
import type { z } from 'zod';
import { errorCode, messageOf } from '../../src-shared/failure.ts';
import { createPrivateFile, replacePrivateFile } from './private-file.ts';
import { decodeTextFile } from './text-encoding.ts';

export interface DocumentFormat<Value> {
  /** What the file holds, as an error message names it: "the settings". */
  readonly name: string;
  readonly version: number;
  /** Checks every member but `version`. It also gets files of earlier versions, and must bring them up to date. */
  readonly schema: z.ZodType<Value>;
}

/** A JSON file of the form `{"version": N, …}`, written atomically and readable by its owner alone. */
export class StoredDocument<Value extends object> {
  readonly path: string;
  readonly #format: DocumentFormat<Value>;

  constructor(path: string, format: DocumentFormat<Value>) {
    this.path = path;
    this.#format = format;
  }

  /** Undefined if there is no file. One that is damaged, or from a newer Roundtrip, throws. */
  read(): Value | undefined {
    try {
      return this.#parse(readFileSync(this.path));
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return undefined;
      throw this.#failure('read', error);
    }
  }

  /** Replaces the file, unless it is one that `read` refuses: that is never overwritten. */
  write(value: Value): void {
    this.read();
    this.#save(replacePrivateFile, value);
  }

  /** Writes the file unless it exists, and gives what it then holds. Safe against another process doing the same. */
  create(value: Value): Value {
    this.#save(createPrivateFile, value);
    return this.read() ?? value;
  }

  #parse(bytes: Buffer): Value {
    const text = decodeTextFile(bytes);
    if (text.trim() === '') throw new Error('the file is empty');
    const json: unknown = JSON.parse(text);
    if (typeof json !== 'object' || json === null || !('version' in json)) throw new Error('it has no "version"');
    const { version, ...members } = json;
    if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
      throw new Error(`${JSON.stringify(version)} is not a version number`);
    }
    if (version > this.#format.version) {
      throw new Error(`it is from a newer Roundtrip (format ${version}; this one reads up to ${this.#format.version})`);
    }
    const parsed = this.#format.schema.safeParse(members);
    if (parsed.success) return parsed.data;
    const issues = parsed.error.issues.slice(0, 3);
    throw new Error(
      issues.map(({ path, message }) => (path.length ? `${path.join('.')}: ${message}` : message)).join('; '),
    );
  }

  #save(save: (path: string, content: string) => void, value: Value): void {
    try {
      save(this.path, `${JSON.stringify({ version: this.#format.version, ...value }, null, 2)}\n`);
    } catch (error) {
      throw this.#failure('save', error);
    }
  }

  #failure(verb: string, cause: unknown): Error {
    return new Error(`cannot ${verb} ${this.#format.name} in ${this.path}: ${messageOf(cause)}`, { cause });
  }
}
