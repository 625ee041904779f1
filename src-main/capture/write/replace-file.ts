import { randomUUID } from 'node:crypto';
import { renameSync, rmSync } from 'node:fs';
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
    this.draft = `${this.#path}.${randomUUID().slice(0, 8)}.part`;
    try {
      createPrivately(this.draft);
      this.#unlock = lockOrRefuse(this.#path, shown);
    } catch (error) {
      rmSync(this.draft, { force: true });
      throw Object(error).code === 'CAPTURE_BUSY' ? error : new Error(`cannot write ${shown}: ${causeOf(error)}`);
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
