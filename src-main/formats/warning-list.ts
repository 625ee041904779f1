import type { Warnings } from '../../src-shared/ipc/format-calls.ts';

const MAX_SHOWN = 1000;

/** Gathers warnings, and only counts them past a bound. */
export class WarningList {
  readonly #shown: string[] = [];
  #more = 0;

  readonly add = (warning: string): void => {
    if (this.#shown.length < MAX_SHOWN) this.#shown.push(warning);
    else this.#more++;
  };

  report(): Warnings {
    return { shown: this.#shown, more: this.#more };
  }
}
