import { performance } from 'node:perf_hooks';

/** Traffic is held back from the first amount of batches in flight until they are down to the second. */
const BEHIND_BYTES = 16 * 1024 ** 2;
const CAUGHT_UP_BYTES = 8 * 1024 ** 2;
/** It is also held back while a batch is this late, since a kill would lose all that is queued behind that one. */
const LATE_MS = 75;

/** The batches that are on their way to the file, and whether traffic has to wait for them. */
export class Backlog {
  /** Set while the disk is behind. It never rejects. */
  wait: Promise<void> | undefined;
  /** Oldest first. */
  readonly #batches = new Set<{ readonly sentAt: number }>();
  #bytes = 0;
  #holds = 0;
  #excused = false;
  #release: (() => void) | undefined;

  /** Counts a batch in until the function that it gives is called. */
  add(bytes: number): () => void {
    const batch = { sentAt: performance.now() };
    this.#batches.add(batch);
    this.#bytes += bytes;
    this.#judge();
    return () => {
      this.#batches.delete(batch);
      this.#bytes -= bytes;
      this.#judge();
    };
  }

  holdUntil(room: Promise<unknown>): void {
    const release = () => {
      this.#holds--;
      this.#judge();
    };
    this.#holds++;
    this.#judge();
    room.then(release, release);
  }

  /** While the writer is busy with `work`, which can take seconds, only the amount of batches holds traffic back. */
  excusing<Result>(work: Promise<Result>): Promise<Result> {
    this.#excused = true;
    return work.finally(() => {
      this.#excused = false;
    });
  }

  #judge(): void {
    const [oldest] = this.#batches;
    const late = oldest !== undefined && !this.#excused && performance.now() - oldest.sentAt >= LATE_MS;
    const heavy = this.wait === undefined ? this.#bytes >= BEHIND_BYTES : this.#bytes > CAUGHT_UP_BYTES;
    if (late || heavy || this.#holds > 0) {
      this.wait ??= new Promise((resolve) => {
        this.#release = resolve;
      });
    } else {
      this.#release?.();
      this.wait = this.#release = undefined;
    }
  }
}
