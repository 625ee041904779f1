import { accessSync, chmodSync, constants, existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { errorCode, messageOf } from '../../../src-shared/failure.ts';
import { Database, fileUri, SQLITE, sqliteCode } from './database.ts';
import { APPLICATION_ID, FORMAT_VERSION, MIGRATIONS } from './schema.ts';
import { createPrivately, hasWriter, isOpenUnderAnotherName, takeWriterLock } from './writer-lock.ts';

const BUSY_WAIT_MS = 5000;
const SEAL_WAIT_MS = 1000;
/** These can be set only before a file has its first table. */
const NEW_FILE = 'PRAGMA file.page_size = 16384; PRAGMA file.auto_vacuum = INCREMENTAL';

export type CaptureErrorCode =
  'CAPTURE_BUSY' | 'CAPTURE_NO_ROOM' | 'CAPTURE_REFUSED' | 'CAPTURE_READ_ONLY' | 'CAPTURE_UNAVAILABLE';

class CaptureError extends Error {
  readonly code: CaptureErrorCode;

  constructor(code: CaptureErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

const notCapture = (path: string, why = '') =>
  new CaptureError('CAPTURE_REFUSED', `${path} is not a Roundtrip capture${why}`);

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk is full',
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
};

/** Why a file could not be used, in plain words. */
export function causeOf(error: unknown): string {
  if (sqliteCode(error) === SQLITE.full) return 'the disk is full';
  if (sqliteCode(error) === SQLITE.io) return 'the disk is full or failing';
  if (sqliteCode(error) === SQLITE.corrupt) return 'the file is damaged or cut off';
  return SYSTEM_CAUSES[errorCode(error) ?? ''] ?? messageOf(error);
}

export function lacksRoom(error: unknown): boolean {
  const code = sqliteCode(error);
  return (
    code === SQLITE.full ||
    code === SQLITE.io ||
    ['ENOSPC', 'EDQUOT', 'CAPTURE_NO_ROOM'].includes(errorCode(error) ?? '')
  );
}

export function explain(error: unknown, verb: 'read' | 'write', path: string): Error {
  if (error instanceof CaptureError) return error;
  if (sqliteCode(error) === SQLITE.notDatabase) return notCapture(path);
  const denied = verb === 'write' && ['EACCES', 'EPERM', 'EROFS'].includes(errorCode(error) ?? '');
  return new CaptureError(
    denied ? 'CAPTURE_READ_ONLY' : lacksRoom(error) ? 'CAPTURE_NO_ROOM' : 'CAPTURE_UNAVAILABLE',
    `cannot ${verb} ${path}: ${causeOf(error)}`,
  );
}

/** One name for a file, however it is reached and whether or not it exists. */
export function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  const folder = dirname(resolve(path));
  return join(existsSync(folder) ? realpathSync(folder) : folder, basename(path));
}

function versionOf(db: Database, path: string): number {
  if (db.number('PRAGMA file.application_id') !== APPLICATION_ID) throw notCapture(path);
  const version = db.number('PRAGMA file.user_version');
  if (version < 1) throw notCapture(path);
  if (version <= FORMAT_VERSION) return version;
  const formats = `format ${version}, and this one reads up to ${FORMAT_VERSION}`;
  throw new CaptureError('CAPTURE_REFUSED', `${path} was written by a newer Roundtrip (${formats})`);
}

/** Takes no lock, and makes no file beside it. */
function openImmutable(path: string): Database {
  return new Database(fileUri(path, 'immutable=1'), { readOnly: true, timeout: 0 });
}

/** Refuses what is not a capture of a known version, before anything could change it. */
function identify(path: string, shown: string): void {
  if (!statSync(path).isFile()) throw notCapture(shown, ': it is not a regular file');
  accessSync(path, constants.R_OK);
  try {
    checked(openImmutable(path), shown).close();
  } catch (error) {
    // Without its log, a file looks damaged in the middle of a checkpoint.
    if (sqliteCode(error) !== SQLITE.corrupt || !existsSync(`${path}-wal`)) throw error;
  }
}

function checked(db: Database, shown: string): Database {
  try {
    versionOf(db, shown);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** Opens a capture read-only. `live` says whether it had a writer just before. */
export function openForReading(shown: string): { db: Database; live: boolean } {
  try {
    if (!existsSync(shown)) throw new CaptureError('CAPTURE_UNAVAILABLE', `${shown} does not exist`);
    const path = realPath(shown);
    identify(path, shown);
    const live = hasWriter(path);
    try {
      return { db: checked(new Database(path, { readOnly: true, timeout: BUSY_WAIT_MS }), shown), live };
    } catch (error) {
      // A file in WAL mode needs its companions, which cannot be made in a read-only folder.
      const code = sqliteCode(error);
      const logged = (statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0) > 0;
      if (live || logged || (code !== SQLITE.cannotOpen && code !== SQLITE.readOnly)) throw error;
      return { db: checked(openImmutable(path), shown), live };
    }
  } catch (error) {
    throw explain(error, 'read', shown);
  }
}

/** Brings a file up to the last step, wholly or not at all. */
export function migrate(db: Database, steps: readonly string[] = MIGRATIONS): void {
  const version = db.number('PRAGMA file.user_version');
  if (version === steps.length) return;
  db.transaction(() => {
    for (const step of steps.slice(version)) db.exec(step);
    db.exec(`PRAGMA file.application_id = ${APPLICATION_ID}; PRAGMA file.user_version = ${steps.length}`);
  });
}

/** Whether a writer would make a new capture here. */
export function isBlankFile(path: string): boolean {
  return !existsSync(path) || (statSync(path).isFile() && statSync(path).size === 0);
}

/** A capture with nothing in it, in memory. It stands in for one that a full disk had no room for. */
export function emptyCapture(): Database {
  const db = new Database(':memory:', { readOnly: false, timeout: 0 });
  db.exec(NEW_FILE);
  migrate(db);
  return db;
}

export interface WritableFile {
  readonly db: Database;
  readonly path: string;
  /** Leaves one self-contained file, unless a reader still has it open, and releases the lock. */
  close(): void;
}

export function lockOrRefuse(path: string, shown = path): () => void {
  const unlock = takeWriterLock(path);
  if (unlock === undefined) throw new CaptureError('CAPTURE_BUSY', `${shown} has another writer`);
  return unlock;
}

/** Removes the logs that an earlier file of this name may have left, which SQLite would apply to a new one. */
export function removeCompanions(path: string): void {
  for (const suffix of ['-wal', '-shm', '-journal']) rmSync(path + suffix, { force: true });
}

function seal(db: Database): void {
  db.exec('PRAGMA busy_timeout = 50');
  for (const deadline = Date.now() + SEAL_WAIT_MS; ; ) {
    try {
      db.exec('PRAGMA file.wal_checkpoint(TRUNCATE); PRAGMA file.journal_mode = DELETE');
      return;
    } catch (error) {
      // With a reader still there, or no room on the disk, the log stays beside the file and is read with it.
      if (sqliteCode(error) !== SQLITE.busy || Date.now() > deadline) return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}

/** Refuses a file that a writer must not touch. */
function vet(path: string, shown: string): void {
  try {
    identify(path, shown);
  } catch (error) {
    throw explain(error, 'read', shown);
  }
  if (isOpenUnderAnotherName(path)) {
    throw new CaptureError('CAPTURE_BUSY', `${shown} has another writer, which opened it under another name`);
  }
  openForReading(shown).db.close();
}

/** Opens a capture as its one writer. A missing or empty file becomes a new capture. */
export function openForWriting(shown: string): WritableFile {
  const path = realPath(shown);
  let unlock: (() => void) | undefined;
  let created = false;
  let db: Database | undefined;
  try {
    if (!isBlankFile(path)) {
      if (!hasWriter(path)) vet(path, shown);
      accessSync(path, constants.W_OK);
    }
    unlock = lockOrRefuse(path, shown);
    const blank = isBlankFile(path);
    if (blank) removeCompanions(path);
    created = createPrivately(path);
    // SQLite gives the files that it makes beside this one the same permissions.
    if (statSync(path).uid === process.getuid?.()) chmodSync(path, 0o600);
    db = new Database(path, { readOnly: false, timeout: BUSY_WAIT_MS });
    if (blank) db.exec(NEW_FILE);
    else versionOf(db, shown);
    migrate(db);
    db.exec(`PRAGMA file.journal_mode = WAL; PRAGMA file.synchronous = NORMAL; PRAGMA file.secure_delete = FAST;
      PRAGMA file.cache_size = -8192`);
    db.number('SELECT count(*) FROM capture');
  } catch (error) {
    db?.close();
    if (created) {
      rmSync(path, { force: true });
      removeCompanions(path);
    }
    unlock?.();
    throw explain(error, 'write', shown);
  }
  const opened = { db, unlock };
  function close(): void {
    try {
      seal(opened.db);
      opened.db.close();
    } finally {
      opened.unlock();
    }
  }
  return { db, path, close };
}
