import { type Removal, rangesOf } from './file/id-ranges.ts';
import { realPath } from './file/open-file.ts';
import { sizeWithLog } from './file/recordings.ts';
import { NO_IDS } from './file/rows.ts';
import type { CaptureImport, Copied, CopyOptions } from './imported.ts';
import type { Recorder } from './recording.ts';
import { type BatchSink, Journal } from './write/journal.ts';
import { JournalImport } from './write/journal-import.ts';
import type { SizeLimitSetting } from './write/size-limit.ts';
import { startWriter, type WriterThread } from './write/start-writer.ts';
import type { OpenedFile } from './write/writer-thread.ts';

interface OpenFile extends OpenedFile {
  readonly thread: WriterThread;
}

async function openFile(path: string): Promise<OpenFile> {
  const thread = startWriter();
  try {
    return { thread, ...(await thread.call('open', path)) };
  } catch (error) {
    await thread.stop();
    throw error;
  }
}

function closeFile(thread: WriterThread): Promise<void> {
  return thread.call('close', undefined).finally(() => thread.stop());
}

function sinkOf(thread: WriterThread): BatchSink {
  return async (batch) => {
    const { bytes, logFull } = await thread.call('store', batch, { transfer: [batch.bytes] });
    return { bytes, room: logFull ? thread.call('roomInLog', undefined) : undefined };
  };
}

/** The one writer of a capture. Everything that it does to the file is done on a thread of its own. */
export class CaptureWriter {
  readonly journal: Journal;
  /** Rows have gone. */
  onRemoved: ((removal: Removal) => void) | undefined;
  /** Rows have come, or come back, that no batch told of. */
  onRestocked: (() => void) | undefined;
  /** Whether the file had an unfinished import when it was opened, which was taken out. */
  droppedImport: boolean;
  /** About what the file will take once it is closed. Until then, the log beside it takes more. */
  sizeBytes: number;
  /** False for a `faulted` writer, until it has a file. */
  held = true;
  #thread: WriterThread;
  #path: string;
  #turn: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;
  readonly #abandon = new AbortController();

  /** Makes the file if it is missing, and otherwise adds to it. The error's `code` is `CAPTURE_BUSY` if it has a writer. */
  static async open(path: string): Promise<CaptureWriter> {
    return new CaptureWriter(await openFile(path));
  }

  /** A writer that begins with a fault. It has neither the file nor its lock until `resume` succeeds. */
  static faulted(path: string, fault: string): CaptureWriter {
    const writer = new CaptureWriter({
      thread: startWriter(),
      path: realPath(path),
      lastIds: NO_IDS,
      droppedImport: false,
      sizeBytes: sizeWithLog(path),
    });
    writer.journal.fault = fault;
    writer.held = false;
    return writer;
  }

  private constructor({ thread, path, lastIds, droppedImport, sizeBytes }: OpenFile) {
    this.journal = new Journal(sinkOf(thread), lastIds);
    this.#thread = thread;
    this.#path = path;
    this.droppedImport = droppedImport;
    this.sizeBytes = sizeBytes;
    thread.onNotice = (notice) => {
      if ('trimmed' in notice) this.onRemoved?.(notice.trimmed);
      else this.sizeBytes = notice.sizeBytes;
    };
  }

  get recorder(): Recorder {
    return this.journal;
  }

  /** Absolute, with links resolved. */
  get path(): string {
    return this.#path;
  }

  /** Resolves when everything recorded so far can be read. It never rejects: see `journal.fault`. */
  flush(): Promise<void> {
    return this.journal.flush();
  }

  beginImport(): CaptureImport {
    return new JournalImport(this.journal, {
      erase: (added) => this.#erase(added),
      keep: (added) => this.#keep(added),
    });
  }

  /** Adds another capture's sessions and exchanges under new ids. If that fails or is cancelled, none stay. */
  merge(path: string, { signal, onProgress }: CopyOptions = {}): Promise<Copied> {
    return this.#inTurn(async () => {
      const last = await this.#thread.call('measure', path);
      const shift = this.journal.reserve(last);
      await this.flush();
      if (this.journal.fault !== undefined) throw new Error(`cannot write ${this.#path}: ${this.journal.fault}`);
      const added: Removal = {
        sessions: [[shift.session + 1, shift.session + last.session]],
        exchanges: [[shift.exchange + 1, shift.exchange + last.exchange]],
      };
      try {
        await this.#thread.call('markImporting', added);
        const options = { onProgress, signal: AbortSignal.any([this.#abandon.signal, ...(signal ? [signal] : [])]) };
        const copied = await this.#thread.call('merge', { path, plan: { last, shift } }, options);
        await this.#keep(added);
        return copied;
      } catch (error) {
        await this.#erase(added).catch(() => {});
        throw error;
      }
    });
  }

  async pin(ids: readonly number[], pinned: boolean): Promise<void> {
    await this.flush();
    await this.#thread.call('pin', { ids, pinned });
  }

  async comment(id: number, comment: string): Promise<void> {
    await this.flush();
    await this.#thread.call('comment', { id, comment });
  }

  /** Deletes these exchanges, or `all` that is neither pinned nor open. It can be undone until the next one. */
  remove(ids: readonly number[] | 'all'): Promise<void> {
    return this.#inTurn(async () => {
      await this.flush();
      const last = this.journal.lastIds.exchange;
      const what = ids === 'all' ? ids : { sessions: [], exchanges: rangesOf(ids.filter((id) => id <= last)) };
      const removal = await this.#thread.call('remove', what);
      this.onRemoved?.(removal);
    });
  }

  async undo(): Promise<boolean> {
    const undone = await this.#inTurn(() => this.#thread.call('undo', undefined));
    if (undone) this.onRestocked?.();
    return undone;
  }

  /** Makes the latest removal final, and resolves when its space has been given back. */
  forgetUndo(): Promise<void> {
    return this.#thread.call('forgetUndo', undefined);
  }

  setSizeLimit(setting: SizeLimitSetting | null): Promise<void> {
    return this.#thread.call('setSizeLimit', setting);
  }

  /** Tries to record again after a fault. */
  resume(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.journal.fault === undefined) return;
      const { lastIds: stored, sizeBytes } = await this.#thread.call('open', this.#path);
      this.held = true;
      this.sizeBytes = sizeBytes;
      const given = this.journal.lastIds;
      this.journal.restart(sinkOf(this.#thread), {
        session: Math.max(stored.session, given.session),
        exchange: Math.max(stored.exchange, given.exchange),
      });
      this.onRestocked?.();
    });
  }

  /** Goes on recording in another capture. `leaving` is called at the change, and closes the readers of the old one. */
  switchTo(path: string, leaving: () => Promise<void>): Promise<void> {
    return this.#inTurn(async () => {
      const next = await openFile(path);
      const old = this.#thread;
      next.thread.onNotice = old.onNotice;
      old.onNotice = undefined;
      this.journal.restart(sinkOf(next.thread), next.lastIds);
      this.#thread = next.thread;
      this.held = true;
      this.#path = next.path;
      this.droppedImport = next.droppedImport;
      this.sizeBytes = next.sizeBytes;
      await leaving().finally(() => closeFile(old));
    });
  }

  /** Copies the capture, and goes on recording in the copy with the same ids. `leaving` is as for `switchTo`. */
  saveAs(path: string, leaving: () => Promise<void>): Promise<void> {
    return this.#inTurn(async () => {
      await this.flush();
      this.#path = await this.journal.backlog.excusing(this.#thread.call('moveTo', path));
      await leaving().finally(() => this.#thread.call('leaveFormer', undefined));
    });
  }

  /** Copies a capture that is not `held`, and stays with the original. */
  copyTo(target: string): Promise<void> {
    return this.#inTurn(() => this.#thread.call('copy', { source: this.#path, target }));
  }

  /** Stores everything, marks what is still open as interrupted, and ends the thread. */
  close(): Promise<void> {
    this.#abandon.abort();
    this.#closing ??= this.#inTurn(async () => {
      const stored = this.flush();
      this.journal.stop();
      await stored;
      await closeFile(this.#thread);
    });
    return this.#closing;
  }

  async #keep(added: Removal): Promise<void> {
    await this.#thread.call('keep', added);
    this.onRestocked?.();
  }

  async #erase(removal: Removal): Promise<void> {
    await this.#thread.call('erase', removal);
    this.onRemoved?.(removal);
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#closing !== undefined) return Promise.reject(new Error('the capture is closed'));
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }
}
