import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';

const TURN_MS = 5;

/** Lets long work share its thread: `await pace.rest()` wherever `pace.due`. */
export class Pace {
  /** Set by each rest, for a caller that wants to know of rests taken further down. */
  rested = false;
  readonly #signal: AbortSignal | undefined;
  #since = performance.now();

  constructor(signal: AbortSignal | undefined) {
    this.#signal = signal;
  }

  get due(): boolean {
    return performance.now() - this.#since > TURN_MS;
  }

  /** Throws if the work has been cancelled. */
  async rest(): Promise<void> {
    await setImmediate();
    this.#signal?.throwIfAborted();
    this.#since = performance.now();
    this.rested = true;
  }
}
