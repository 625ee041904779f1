// A commit only appends to SQLite's write-ahead log, and that much outlives a killed process. It is the checkpoint,
// which copies the log into the file, that waits for the disk. So checkpoints have a thread of their own.
import { performance } from 'node:perf_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { Thread } from '../../threads/thread.ts';
import type { Database } from '../file/database.ts';
import { fileIdentity } from '../file/writer-lock.ts';
import type { CheckpointCalls } from './checkpoint-thread.ts';
import threadPath from './checkpoint-thread.ts?modulePath';

const DUE_BYTES = 16 * 1024 ** 2;
/** The log starts over only if all of it has been copied when a commit begins. At this size, traffic waits for that. */
const FULL_BYTES = 48 * 1024 ** 2;
/** When it starts over, a log that is larger than this is cut back. */
const KEPT_BYTES = 64 * 1024 ** 2;
/** Roundtrip's own readers let go sooner. Another program may hold its snapshot for as long as it likes. */
const PATIENCE_MS = 500;
const RETRY_MS = 10;
const SQLITE_AUTOCHECKPOINT_PAGES = 1000;

/** Keeps the log of a capture short, in place of SQLite's automatic checkpoints, from now until `stop`. */
export class Checkpoints {
  readonly #db: Database;
  readonly #path: string;
  readonly #identity: bigint | undefined;
  readonly #pageBytes: number;
  readonly #thread = new Thread<CheckpointCalls>(threadPath, { resourceLimits: { maxYoungGenerationSizeMb: 1 } });
  #running: Promise<void> | undefined;
  /** The log when a reader or a full disk was last found to be in the way. */
  #stuck: { bytes: number; copied: number } | undefined;
  #stopped = false;

  constructor(db: Database, path: string) {
    this.#db = db;
    this.#path = path;
    this.#identity = fileIdentity(path);
    this.#pageBytes = db.number('PRAGMA file.page_size');
    db.exec(`PRAGMA wal_autocheckpoint = 0; PRAGMA file.journal_size_limit = ${KEPT_BYTES}`);
  }

  /** Call it after a commit. True if the log is full, and whoever can wait should wait for `rest`. */
  committed(): boolean {
    if (this.#stopped) return false;
    const { bytes, copied } = this.#log();
    if (copied !== this.#stuck?.copied || bytes < this.#stuck.bytes) this.#stuck = undefined;
    if (copied < bytes && bytes >= (this.#stuck?.bytes ?? 0) + DUE_BYTES) {
      this.#running ??= this.#catchUp()
        .catch(() => {})
        .finally(() => {
          this.#running = undefined;
        });
    }
    return this.#running !== undefined && this.#stuck === undefined && bytes >= FULL_BYTES;
  }

  /** Lets other work in, and waits for any checkpoint. Long work does this between its transactions. */
  async rest(): Promise<void> {
    this.committed();
    await ((this.#stuck === undefined && this.#running) || setImmediate());
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#running;
    await this.#thread.stop();
    this.#db.exec(`PRAGMA wal_autocheckpoint = ${SQLITE_AUTOCHECKPOINT_PAGES}`);
  }

  #log(): { bytes: number; copied: number } {
    const [, frames = 0, copied = 0] = this.#db.row<number[]>('PRAGMA file.wal_checkpoint(NOOP)') ?? [];
    return { bytes: frames * this.#pageBytes, copied: copied * this.#pageBytes };
  }

  /** Each round copies what was committed during the one before, until one fits between two commits. */
  async #catchUp(): Promise<void> {
    let advancedAt = performance.now();
    for (let before = this.#log(); !this.#stopped; ) {
      // With the log full, little is being committed, but on a slow disk that little could keep it from ever ending.
      if (!(await this.#checkpointAside()) || before.bytes >= FULL_BYTES) this.#checkpointHere();
      const log = this.#log();
      if (log.copied === log.bytes || log.bytes < DUE_BYTES) return;
      if (log.copied !== before.copied) advancedAt = performance.now();
      else if (performance.now() - advancedAt < PATIENCE_MS) await setTimeout(RETRY_MS);
      else {
        this.#stuck = log;
        return;
      }
      before = log;
    }
  }

  /** False if that cannot be done: no thread can be started, or the name now stands for another file. */
  async #checkpointAside(): Promise<boolean> {
    try {
      if (fileIdentity(this.#path) !== this.#identity) return false;
      await this.#thread.call('checkpoint', this.#path);
      return true;
    } catch {
      return false;
    }
  }

  #checkpointHere(): void {
    try {
      this.#db.exec('PRAGMA file.wal_checkpoint(PASSIVE)');
    } catch {
      // On a full disk the log stays as it is, and is read with the file.
    }
  }
}
