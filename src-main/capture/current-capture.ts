import { existsSync, rmSync, statfsSync, statSync } from 'node:fs';
import { dirname, parse } from 'node:path';
import { errorCode, messageOf } from '../../src-shared/failure.ts';
import type { CaptureStatus } from '../../src-shared/ipc/capture-calls.ts';
import { type BrowserListener, CaptureBrowser } from './capture-browser.ts';
import type { CaptureShelf } from './capture-shelf.ts';
import { CaptureWriter } from './capture-writer.ts';
import { isBlankFile, lacksRoom, realPath } from './file/open-file.ts';

const UNDO_MS = 10 * 60_000;
const RETRY_MS = 5000;
/** After a fault, recording starts again by itself once the disk has this much more room. */
const ROOM_TO_RESUME = 64 * 1024 ** 2;

export interface CaptureListener extends BrowserListener {
  status(status: CaptureStatus): void;
}

function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

function isReadOnly(error: unknown, path: string): boolean {
  return errorCode(error) === 'CAPTURE_READ_ONLY' && sizeOf(path) > 0;
}

/** A full disk stops only the recording, also at the start. */
function openOrAwaitRoom(path: string): Promise<CaptureWriter> {
  return CaptureWriter.open(path).catch((error) => {
    if (!lacksRoom(error)) throw error;
    return CaptureWriter.faulted(path, messageOf(error));
  });
}

function openingNotice({ droppedImport }: CaptureWriter): string | null {
  return droppedImport
    ? 'An import into this capture did not finish, and its part was taken out: import the file again.'
    : null;
}

/** The writer still has the file open, and can copy it. */
function movedNotice(path: string): string {
  return `${path} has been moved or deleted. Save the capture under a new name to keep it and to go on reading it.`;
}

function roomBeside(path: string): number {
  try {
    const { bavail, bsize } = statfsSync(dirname(path));
    return bavail * bsize;
  } catch {
    return 0;
  }
}

/** The capture that is being recorded and shown, and what a user can do to it as a whole. */
export class CurrentCapture {
  readonly writer: CaptureWriter;
  readonly browser: CaptureBrowser;
  readonly #shelf: CaptureShelf;
  readonly #listener: CaptureListener;
  #generation = 1;
  #notice: string | null = null;
  #undo: CaptureStatus['undo'] = null;
  #undoTimer: NodeJS.Timeout | undefined;
  #retryTimer: NodeJS.Timeout | undefined;

  /** Opens `path`, or else the capture of last time, or a new recording if that is gone, busy or refused. */
  static async open(path: string | undefined, shelf: CaptureShelf, listener: CaptureListener): Promise<CurrentCapture> {
    const wanted = path ?? shelf.latest;
    const first = wanted ?? shelf.newPath();
    // Where the capture of last time is on another disk, the data folder may have room.
    const replaceable = path === undefined && !shelf.owns(realPath(first));
    let refusal: unknown;
    let writer: CaptureWriter;
    try {
      writer = await (replaceable ? CaptureWriter.open(first) : openOrAwaitRoom(first));
    } catch (error) {
      if (wanted === undefined || (path !== undefined && !(shelf.remembers && isReadOnly(error, path)))) throw error;
      refusal = error;
      writer = await openOrAwaitRoom(shelf.newPath(path && parse(path).name));
    }
    const current = new CurrentCapture(writer, shelf, listener);
    shelf.noteOpened(writer.path);
    current.#keepSizeLimit();
    current.#notice = openingNotice(writer);
    if (!writer.held) current.#faulted();
    if (refusal === undefined) return current;
    current.#notice = `Recording to a new capture: ${messageOf(refusal)}.`;
    if (path !== undefined) await current.#fillFrom(path);
    return current;
  }

  private constructor(writer: CaptureWriter, shelf: CaptureShelf, listener: CaptureListener) {
    this.writer = writer;
    this.browser = new CaptureBrowser(writer, listener);
    this.#shelf = shelf;
    this.#listener = listener;
    writer.journal.onFault = () => this.#faulted();
  }

  status(): CaptureStatus {
    const { path, journal } = this.writer;
    return {
      path,
      name: parse(path).name,
      own: this.#shelf.owns(path),
      generation: this.#generation,
      paused: journal.paused,
      fault: journal.fault ?? null,
      notice: this.#isGone() ? movedNotice(path) : this.#notice,
      sizeBytes: this.writer.sizeBytes,
      sizeLimitBytes: this.#shelf.sizeLimitBytes,
      undo: this.#undo,
      recent: this.#shelf.recent.filter((other) => other !== path),
    };
  }

  async setPaused(paused: boolean): Promise<CaptureStatus> {
    this.writer.journal.paused = paused;
    if (!paused && this.writer.journal.fault !== undefined) {
      await this.writer.resume();
      this.#shelf.noteOpened(this.writer.path);
      this.#keepSizeLimit();
      this.#setUndo(null);
    }
    return this.#announce();
  }

  /** With no `path`, starts a new recording in the data folder. */
  async open(path?: string): Promise<CaptureStatus> {
    if (path !== undefined) {
      if (realPath(path) === this.writer.path) return this.status();
      if (statSync(path, { throwIfNoEntry: false }) === undefined) throw new Error(`${path} does not exist`);
      if (sizeOf(path) === 0) throw new Error(`${path} is not a Roundtrip capture: it is empty`);
    }
    try {
      await this.#switchTo(path ?? this.#shelf.newPath());
    } catch (error) {
      if (path === undefined || !isReadOnly(error, path)) throw error;
      await this.#switchTo(this.#shelf.newPath(parse(path).name));
      await this.#fillFrom(path);
    }
    return this.status();
  }

  async saveAs(path: string): Promise<CaptureStatus> {
    if (realPath(path) === this.writer.path) return this.status();
    if (!this.writer.held) return this.writer.copyTo(path).then(() => this.open(path));
    await this.writer
      .saveAs(path, () => {
        this.#shelf.noteOpened(this.writer.path);
        return this.browser.reopen(true);
      })
      .finally(() => this.#keepSizeLimit());
    // The copy may have the room that the original lacked.
    if (this.writer.journal.fault !== undefined) await this.setPaused(this.writer.journal.paused).catch(() => {});
    return this.#announce();
  }

  /** Saves a capture whose file has been moved or deleted as a new recording. Answers whether it had to. */
  async rescue(): Promise<boolean> {
    if (!this.#isGone()) return false;
    await this.saveAs(this.#shelf.newPath());
    return true;
  }

  async setSizeLimit(bytes: number | null): Promise<CaptureStatus> {
    this.#shelf.setSizeLimit(bytes);
    if (this.writer.held) await this.writer.setSizeLimit(this.#shelf.sizeLimit);
    return this.#announce();
  }

  async remove(ids: readonly number[] | 'all'): Promise<void> {
    if (ids.length === 0) return;
    await this.writer.remove(ids);
    this.#setUndo(ids === 'all' ? 'clear' : 'delete');
    this.#announce();
  }

  async undo(): Promise<boolean> {
    const undone = await this.writer.undo();
    this.#setUndo(null);
    this.#announce();
    return undone;
  }

  async close(): Promise<void> {
    clearTimeout(this.#undoTimer);
    this.writer.journal.onFault = () => this.#announce();
    clearInterval(this.#retryTimer);
    await this.browser.close().finally(() => this.writer.close());
    const { held, path } = this.writer;
    if (!held && this.#shelf.owns(path) && isBlankFile(path)) rmSync(path, { force: true });
  }

  #isGone(): boolean {
    return this.writer.held && !existsSync(this.writer.path);
  }

  #switchTo(path: string): Promise<void> {
    return this.writer
      .switchTo(path, () => {
        this.#generation++;
        this.#notice = openingNotice(this.writer);
        this.#setUndo(null);
        const reopened = this.browser.reopen(false);
        this.#shelf.noteOpened(this.writer.path);
        this.#announce();
        return reopened;
      })
      .finally(() => this.#keepSizeLimit());
  }

  /** A capture that can only be read is opened as a copy. */
  async #fillFrom(path: string): Promise<void> {
    this.#notice = await this.writer.merge(path).then(
      () => `This is a copy of ${path}, which is read-only.`,
      (error) => `Could not copy ${path}: ${messageOf(error)}.`,
    );
    this.#announce();
  }

  /** Called once the capture before has been closed, so that it can give way too. */
  #keepSizeLimit(): void {
    this.writer.setSizeLimit(this.#shelf.sizeLimit).catch(() => {});
  }

  #setUndo(undo: CaptureStatus['undo']): void {
    clearTimeout(this.#undoTimer);
    this.#undo = undo;
    if (undo === null) return;
    this.#undoTimer = setTimeout(() => {
      this.#undo = null;
      this.#announce();
      this.writer.forgetUndo().catch(() => {});
    }, UNDO_MS).unref();
  }

  #faulted(): void {
    const { journal, path } = this.writer;
    const room = roomBeside(path);
    clearInterval(this.#retryTimer);
    this.#retryTimer = setInterval(() => {
      if (journal.fault === undefined) clearInterval(this.#retryTimer);
      else if (!journal.paused && roomBeside(path) > room + ROOM_TO_RESUME) this.setPaused(false).catch(() => {});
    }, RETRY_MS).unref();
    this.#announce();
  }

  #announce(): CaptureStatus {
    const status = this.status();
    this.#listener.status(status);
    return status;
  }
}
