import { setImmediate } from 'node:timers/promises';
import type { Database } from '../file/database.ts';
import type { Removal } from '../file/id-ranges.ts';
import { causeOf, explain, openForWriting, type WritableFile } from '../file/open-file.ts';
import type { Batch } from './batch.ts';
import { Checkpoints } from './checkpoints.ts';
import { forgetUndo, purgeStep, settle, trimStep, usedBytes } from './removal.ts';
import { copyCapture } from './replace-file.ts';
import { SizeLimit, type SizeLimitSetting } from './size-limit.ts';
import { storeBatch } from './store-batch.ts';

/** What a capture's writer tells unasked: what a size limit has deleted, or the capture's size without its free pages. */
export type WriterNotice = { readonly trimmed: Removal } | { readonly sizeBytes: number };

interface HeldFile extends WritableFile {
  readonly checkpoints: Checkpoints;
}

function hold(path: string): HeldFile {
  const file = openForWriting(path);
  return { ...file, checkpoints: new Checkpoints(file.db, file.path) };
}

async function leave({ db, checkpoints, close }: HeldFile): Promise<void> {
  try {
    await checkpoints.stop();
    settle(db);
    while (purgeStep(db));
  } catch {
    // On a full disk: deleted rows stay hidden, and readers take what is left open for interrupted.
  }
  close();
}

/** A capture as its writer thread holds it. */
export class CaptureFile {
  /** Whether the latest `recover` took out an import that had not finished. */
  droppedImport = false;
  #file: HeldFile;
  #former: HeldFile | undefined;
  /** After a batch has failed, later ones are refused: they could have the rest of a body without its start. */
  #fault: Error | undefined;
  #sizeLimit: SizeLimit | undefined;
  #tidying: Promise<void> | undefined;
  #closed = false;
  readonly #tell: (notice: WriterNotice) => void;

  constructor(path: string, tell: (notice: WriterNotice) => void) {
    this.#file = hold(path);
    this.#tell = tell;
    try {
      this.recover();
    } catch (error) {
      this.#file.close();
      throw error;
    }
  }

  get db(): Database {
    return this.#file.db;
  }

  get path(): string {
    return this.#file.path;
  }

  /** Ends whatever an earlier recording left open, so that batches can be stored again. */
  recover(): void {
    try {
      this.droppedImport = settle(this.db);
    } catch (error) {
      throw explain(error, 'write', this.path);
    }
    this.#fault = undefined;
    if (this.db.number('SELECT count(*) FROM removed') > 0) void this.tidy();
  }

  /** True if the log is full, and traffic should wait for `rest`. */
  store(batch: Batch): boolean {
    if (this.#fault !== undefined) throw this.#fault;
    try {
      storeBatch(this.db, batch);
    } catch (error) {
      this.#fault = new Error(causeOf(error));
      throw this.#fault;
    }
    const sizeBytes = usedBytes(this.db);
    this.#tell({ sizeBytes });
    if (this.#sizeLimit?.exceeded(sizeBytes)) void this.tidy(false);
    return this.#file.checkpoints.committed();
  }

  /** For long work, between its transactions. */
  rest(): Promise<void> {
    this.#tell({ sizeBytes: usedBytes(this.db) });
    return this.#file.checkpoints.rest();
  }

  setSizeLimit(setting: SizeLimitSetting | null): Promise<void> {
    this.#sizeLimit = setting === null ? undefined : new SizeLimit(setting, this.path);
    return this.tidy();
  }

  /** Purges and trims in steps. With `shrink` the file gives up its free pages; otherwise new rows will fill them. */
  tidy(shrink = true): Promise<void> {
    if (this.#tidying !== undefined) return shrink ? this.#tidying.then(() => this.tidy()) : this.#tidying;
    const work = async () => {
      await setImmediate();
      // What the user has deleted goes before anything that they have not.
      if (this.#overLimit()) forgetUndo(this.db);
      const purging = shrink || this.db.number('SELECT count(*) FROM removed WHERE NOT undoable') > 0;
      while (purging && !this.#closed && purgeStep(this.db)) await this.rest();
      const limit = this.#sizeLimit;
      if (limit === undefined || !this.#overLimit()) return;
      const stopped = () => this.#closed || limit !== this.#sizeLimit;
      await limit.makeRoom(() => usedBytes(this.db), stopped);
      if (stopped() || usedBytes(this.db) <= limit.share) return;
      while (!stopped() && this.#trimTo(limit.share)) await this.rest();
      const oversized = () =>
        this.db.number('PRAGMA file.page_count') * this.db.number('PRAGMA file.page_size') > 1.25 * limit.share;
      while (!this.#closed && (shrink || oversized()) && purgeStep(this.db)) await this.rest();
    };
    // A full disk can refuse even this. The rows stay hidden, and the next writer takes the work up again.
    this.#tidying = work()
      .catch(() => {})
      .finally(() => {
        this.#tidying = undefined;
      });
    return this.#tidying;
  }

  /** Copies the file and goes on in the copy. No batch comes in between, so ids and open bodies carry over; a size limit does not. */
  moveTo(path: string): void {
    copyCapture(this.db, path);
    const next = hold(path);
    this.#former = this.#file;
    this.#file = next;
    this.#sizeLimit = undefined;
  }

  /** Closes the file that `moveTo` left, once its readers have had their chance to go. */
  async leaveFormer(): Promise<void> {
    const former = this.#former;
    this.#former = undefined;
    if (former !== undefined) await leave(former);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#tidying;
    await this.leaveFormer();
    await leave(this.#file);
  }

  #overLimit(): boolean {
    return !this.#closed && this.#sizeLimit?.exceeded(usedBytes(this.db)) === true;
  }

  #trimTo(bytes: number): boolean {
    const removal = trimStep(this.db, bytes);
    if (removal !== undefined) this.#tell({ trimmed: removal });
    return removal !== undefined;
  }
}
