import { renameSync, rmSync } from 'node:fs';
import { errorCode } from '../../../src-shared/failure.ts';
import { draftPath } from '../../storage/draft-path.ts';
import type { Database } from '../file/database.ts';
import { causeOf, lockOrRefuse, realPath, removeCompanions } from '../file/open-file.ts';
import { createPrivately } from '../file/writer-lock.ts';

/** A capture being made beside its place, so that what is there stays whole until the new one is. */
export class Replacement {
  /** An empty file for its owner alone. */
  readonly draft: string;
  readonly #path: string;
  readonly #unlock: () => void;

  constructor(shown: string) {
    this.#path = realPath(shown);
    this.draft = draftPath(this.#path);
    try {
      createPrivately(this.draft);
      this.#unlock = lockOrRefuse(this.#path, shown);
    } catch (error) {
      rmSync(this.draft, { force: true });
      throw errorCode(error) === 'CAPTURE_BUSY' ? error : new Error(`cannot write ${shown}: ${causeOf(error)}`);
    }
  }

  commit(): void {
    removeCompanions(this.#path);
    renameSync(this.draft, this.#path);
  }

  /** Must be called, with or without `commit`. */
  release(): void {
    rmSync(this.draft, { force: true });
    removeCompanions(this.draft);
    this.#unlock();
  }
}

/** Writes all of a capture to `path`, in place of any file there. */
export function copyCapture(db: Database, path: string): void {
  const replacement = new Replacement(path);
  try {
    db.run('VACUUM file INTO ?', replacement.draft);
    replacement.commit();
  } catch (error) {
    throw new Error(`cannot write ${path}: ${causeOf(error)}`);
  } finally {
    replacement.release();
  }
}
