import { setImmediate } from 'node:timers/promises';
import { notify, serveCalls } from '../../threads/serve-calls.ts';
import type { Job } from '../../threads/thread-protocol.ts';
import { withReader } from '../capture-reader.ts';
import type { Removal } from '../file/id-ranges.ts';
import { lastWrite } from '../file/interrupted.ts';
import { emptyCapture, isBlankFile, openForReading, openForWriting, realPath } from '../file/open-file.ts';
import { type LastIds, NO_IDS } from '../file/rows.ts';
import { endImport, markImporting } from '../file/unfinished-imports.ts';
import type { Batch, StoredBatch } from './batch.ts';
import { CaptureFile } from './capture-file.ts';
import { type CopyPlan, copyRows } from './copy-rows.ts';
import { clearable, forgetUndo, hide, undo, usedBytes } from './removal.ts';
import { copyCapture, Replacement } from './replace-file.ts';
import type { SizeLimitSetting } from './size-limit.ts';
import { storable } from './store-batch.ts';

type CopyJob = Job<{ done: number; total: number }>;

export interface OpenedFile {
  readonly path: string;
  readonly lastIds: LastIds;
  readonly droppedImport: boolean;
  readonly sizeBytes: number;
}

/** Undefined until there has been room to open it. */
let current: CaptureFile | undefined;

function file(): CaptureFile {
  if (current === undefined) throw new Error('the capture is not open for writing');
  return current;
}

const calls = {
  /** Opens the file, or takes it up again after a fault. */
  open(path: string): OpenedFile {
    current?.recover();
    current ??= new CaptureFile(path, notify);
    const { db, droppedImport } = current;
    return { path: current.path, lastIds: lastWrite(db), droppedImport, sizeBytes: usedBytes(db) };
  },

  store(batch: Batch, job: Job): StoredBatch {
    const logFull = file().store(batch);
    job.transfer(batch.bytes);
    return { bytes: batch.bytes, logFull };
  },

  /** Answers when a log that was full has room again, or cannot be given any. */
  roomInLog: (_: undefined) => file().rest(),

  pin({ ids, pinned }: { ids: readonly number[]; pinned: boolean }): void {
    const sql = 'UPDATE exchanges SET pinned = ? WHERE id IN (SELECT value FROM json_each(?))';
    file().db.run(sql, Number(pinned), JSON.stringify(ids));
  },

  comment({ id, comment }: { id: number; comment: string }): void {
    file().db.run('UPDATE exchanges SET comment = ? WHERE id = ?', storable(comment), id);
  },

  /** Can be undone until the next one. */
  remove(what: Removal | 'all'): Removal {
    const removal = what === 'all' ? clearable(file().db) : what;
    hide(file().db, removal, true);
    void file().tidy();
    return removal;
  },

  undo: (_: undefined) => undo(file().db),

  forgetUndo(_: undefined): Promise<void> {
    forgetUndo(file().db);
    return file().tidy();
  },

  markImporting: (added: Removal) => markImporting(file().db, added),

  keep: (added: Removal) => endImport(file().db, added),

  /** Takes out what an import has added. */
  erase(added: Removal): Promise<void> {
    hide(file().db, added, false);
    endImport(file().db, added);
    return file().tidy();
  },

  setSizeLimit: (setting: SizeLimitSetting | null) => file().setSizeLimit(setting),

  /** How many ids a merge of this capture needs. */
  measure(path: string): LastIds {
    if (realPath(path) === file().path) throw new Error('a capture cannot be added to itself');
    return withReader(path, (reader) => lastWrite(reader.db));
  },

  merge: ({ path, plan }: { path: string; plan: CopyPlan }, job: CopyJob) =>
    withReader(path, (reader) =>
      copyRows(reader, file().db, plan, { signal: job.signal, onProgress: job.progress, rest: () => file().rest() }),
    ),

  moveTo(path: string): string {
    if (realPath(path) !== file().path) file().moveTo(path);
    return file().path;
  },

  leaveFormer: (_: undefined) => file().leaveFormer(),

  /** For a capture that could not be opened for writing. */
  copy({ source, target }: { source: string; target: string }): void {
    const db = isBlankFile(source) ? emptyCapture() : openForReading(source).db;
    try {
      copyCapture(db, target);
    } finally {
      db.close();
    }
  },

  /** Needs no open file. */
  saveSelection: ({ source, target, ids }: { source: string; target: string; ids: readonly number[] }, job: CopyJob) =>
    withReader(source, async (reader) => {
      if (realPath(source) === realPath(target))
        throw new Error('a selection cannot replace the capture that it is from');
      const replacement = new Replacement(target);
      try {
        const last = lastWrite(reader.db);
        const draft = openForWriting(replacement.draft);
        draft.db.run('UPDATE capture SET last_session_id = ?, last_exchange_id = ?', last.session, last.exchange);
        const options = { signal: job.signal, onProgress: job.progress, rest: () => setImmediate() };
        const copied = await copyRows(reader, draft.db, { last, shift: NO_IDS, only: ids }, options).finally(
          draft.close,
        );
        replacement.commit();
        return copied;
      } finally {
        replacement.release();
      }
    }),

  close: async (_: undefined) => current?.close(),
};

export type WriterCalls = typeof calls;

serveCalls(calls);
