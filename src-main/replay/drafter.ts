import type { Latch } from '../http/raw/latch.ts';
import { Thread } from '../threads/thread.ts';
import type { DraftCalls } from './draft-thread.ts';
import threadPath from './draft-thread.ts?modulePath';

/** The forwarding thread's end of the draft thread. */
export class Drafter {
  readonly #thread = new Thread<DraftCalls>(threadPath);
  readonly #running = new Map<AbortController, Promise<unknown>>();

  /** Rejects with "cancelled" if `cancelled` fires before the work is done. */
  async call<Name extends keyof DraftCalls>(
    name: Name,
    args: Parameters<DraftCalls[Name]>[0],
    cancelled?: Latch<void>,
  ) {
    const cancel = new AbortController();
    const abort = () => cancel.abort();
    cancelled?.listen(abort);
    const done = this.#thread.call(name, args, { signal: cancel.signal });
    this.#running.set(cancel, done);
    try {
      return await done;
    } catch (error) {
      throw cancel.signal.aborted ? new Error('cancelled') : error;
    } finally {
      cancelled?.unlisten(abort);
      this.#running.delete(cancel);
    }
  }

  /** Each call closes its reader first, without which the capture cannot be folded into one file. */
  async close(): Promise<void> {
    for (const cancel of this.#running.keys()) cancel.abort();
    await Promise.allSettled(this.#running.values());
    await this.#thread.stop();
  }
}
