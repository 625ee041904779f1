import { dirname, isAbsolute, join } from 'node:path';

/** Starts each file dialog where the one before ended. From version 43, Electron starts them all in Downloads. */
export class DialogFolder {
  #folder: string | undefined;

  /** `suggested` is a file's name or its whole path. */
  defaultPath(suggested = ''): string | undefined {
    if (this.#folder === undefined || isAbsolute(suggested)) return suggested || undefined;
    return join(this.#folder, suggested);
  }

  noteChosen(path: string | undefined): void {
    if (path) this.#folder = dirname(path);
  }
}
