import { existsSync, rmSync, statSync, utimesSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { withReader } from '../capture-reader.ts';
import { lockOrRefuse, openForWriting, removeCompanions } from '../file/open-file.ts';
import { isRecording, recordingsIn, sizeWithLog } from '../file/recordings.ts';
import { hasWriter } from '../file/writer-lock.ts';
import { purgeStep, settle, TRIM_TO, trimStep } from './removal.ts';

/** What the current recording may always use, however much of the others cannot be deleted. */
const LEAST_SHARE = 0.25;
/** Little more than a capture with nothing in it. */
const EMPTY_BYTES = 400 * 1024;

export interface SizeLimitSetting {
  readonly bytes: number;
  /** Where the app's own recordings are, with links resolved. */
  readonly folder: string;
}

/** Throws for a file that is being written, or is not a capture of a known format. */
function deleteUnlessPinned(path: string): boolean {
  const unlock = lockOrRefuse(path);
  try {
    const pinned = 'SELECT 1 FROM exchanges INDEXED BY pinned_exchanges WHERE pinned LIMIT 1';
    if (withReader(path, ({ db }) => db.number(pinned)) === 1) return false;
    rmSync(path);
    removeCompanions(path);
    return true;
  } finally {
    unlock();
  }
}

async function cutDown(path: string, bytes: number, stopped: () => boolean): Promise<void> {
  if (bytes < EMPTY_BYTES && deleteUnlessPinned(path)) return;
  const { atime, mtime } = statSync(path);
  const { db, close } = openForWriting(path);
  try {
    settle(db);
    while (!stopped() && (purgeStep(db) || trimStep(db, bytes / TRIM_TO) !== undefined)) await setImmediate();
  } finally {
    close();
    // It keeps its place in the order of age.
    utimesSync(path, atime, mtime);
  }
}

/** Shares one limit between the current capture and the app's earlier recordings, which give way first. */
export class SizeLimit {
  readonly #setting: SizeLimitSetting;
  readonly #current: string;
  /** Earlier recordings that have nothing more to give. */
  readonly #spent = new Set<string>();
  #earlierBytes = 0;

  constructor(setting: SizeLimitSetting, current: string) {
    this.#setting = setting;
    this.#current = current;
    this.#measure();
  }

  /** The most that the current capture may use while the earlier recordings are as they are. */
  get share(): number {
    const { bytes } = this.#setting;
    return this.#counts ? Math.max(bytes - this.#earlierBytes, bytes * LEAST_SHARE) : Number.POSITIVE_INFINITY;
  }

  exceeded(currentBytes: number): boolean {
    return this.#total(currentBytes) > this.#setting.bytes;
  }

  /** Deletes from the earlier recordings, oldest first, until all fit or no more can go. The current one may grow meanwhile. */
  async makeRoom(currentBytes: () => number, stopped: () => boolean): Promise<void> {
    while (!stopped()) {
      const oldest = this.#measure().find((path) => !this.#spent.has(path) && !hasWriter(path));
      if (oldest === undefined || !this.exceeded(currentBytes())) return;
      const size = sizeWithLog(oldest);
      const excess = this.#total(currentBytes()) - this.#setting.bytes * TRIM_TO;
      await cutDown(oldest, Math.max(0, size - excess), stopped).catch(() => {});
      if (sizeWithLog(oldest) >= size) this.#spent.add(oldest);
    }
  }

  get #counts(): boolean {
    return isRecording(this.#current, this.#setting.folder);
  }

  #total(currentBytes: number): number {
    return this.#earlierBytes + (this.#counts ? currentBytes : 0);
  }

  #measure(): string[] {
    const { folder } = this.#setting;
    const earlier = existsSync(folder) ? recordingsIn(folder).filter((path) => path !== this.#current) : [];
    this.#earlierBytes = earlier.reduce((sum, path) => sum + sizeWithLog(path), 0);
    return earlier;
  }
}
