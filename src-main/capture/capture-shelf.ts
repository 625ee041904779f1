import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { StoredDocument } from '../storage/stored-document.ts';
import { lacksRoom, realPath } from './file/open-file.ts';
import { recordingStem } from './file/recordings.ts';
import { createPrivately } from './file/writer-lock.ts';
import type { SizeLimitSetting } from './write/size-limit.ts';

const MAX_RECENT = 12;

const schema = z.object({
  /** Latest first; the first is opened again at the next start. */
  recent: z.array(z.string()).default([]),
  sizeLimitBytes: z.int().positive().nullable().default(null),
});

/** The data folder's own recordings, and what is remembered about captures from one start to the next. */
export class CaptureShelf {
  readonly #folder: string;
  /** Undefined where nothing is to be remembered. */
  readonly #document: StoredDocument<z.output<typeof schema>> | undefined;
  #remembered: z.output<typeof schema>;

  constructor(dataDir: string, remembers: boolean) {
    this.#folder = join(dataDir, 'captures');
    const format = { name: 'the list of recent captures', version: 1, schema };
    this.#document = remembers ? new StoredDocument(join(dataDir, 'captures.json'), format) : undefined;
    this.#remembered = this.#document?.read() ?? schema.parse({});
  }

  get remembers(): boolean {
    return this.#document !== undefined;
  }

  /** Those that still exist. */
  get recent(): string[] {
    return this.#remembered.recent.filter((path) => existsSync(path));
  }

  get latest(): string | undefined {
    return this.#remembered.recent.slice(0, 1).find((path) => existsSync(path));
  }

  get sizeLimitBytes(): number | null {
    return this.#remembered.sizeLimitBytes;
  }

  get sizeLimit(): SizeLimitSetting | null {
    const bytes = this.sizeLimitBytes;
    return bytes === null ? null : { bytes, folder: realPath(this.#folder) };
  }

  /** `path` must have its links resolved. */
  owns(path: string): boolean {
    return dirname(path) === realPath(this.#folder);
  }

  /** Makes an empty file for a new recording, named after the local time or `stem`. A full disk may get only the name. */
  newPath(stem?: string): string {
    mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    const name = stem ?? recordingStem(new Date());
    for (let count = 1; ; count++) {
      const path = join(this.#folder, `${name}${count === 1 ? '' : `-${count}`}.rtcap`);
      try {
        if (createPrivately(path)) return path;
      } catch (error) {
        if (lacksRoom(error)) return path;
        throw error;
      }
    }
  }

  noteOpened(path: string): void {
    const recent = [...new Set([path, ...this.#remembered.recent])].slice(0, MAX_RECENT);
    this.#remembered = { ...this.#remembered, recent };
    try {
      this.#document?.write(this.#remembered);
    } catch {
      // A capture that has opened is not given up for want of a place in the list.
    }
  }

  setSizeLimit(sizeLimitBytes: number | null): void {
    const next = { ...this.#remembered, sizeLimitBytes };
    this.#document?.write(next);
    this.#remembered = next;
  }
}
