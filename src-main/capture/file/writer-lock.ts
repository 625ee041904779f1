// The lock is SQLite's own, on an empty file beside the capture: the system releases it when its process dies.
import { closeSync, existsSync, openSync, rmSync, statSync } from 'node:fs';
import { errorCode } from '../../../src-shared/failure.ts';
import { Database, SQLITE, sqliteCode } from './database.ts';

/** Long enough to outlast a reader's look at the lock. */
const WAIT_MS = 300;
const ATTEMPTS = 5;

function lockPath(capture: string): string {
  return `${capture}-lock`;
}

/** Tells a file from another that has taken its name. */
export function fileIdentity(path: string): bigint | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
}

/** Makes an empty file for its owner alone, and says whether it was missing. */
export function createPrivately(path: string): boolean {
  try {
    // An existing file is never opened: closing it would drop every POSIX lock that this process has on it.
    closeSync(openSync(path, 'wx', 0o600));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function hold(path: string): Database {
  const lock = new Database(path, { readOnly: false, timeout: WAIT_MS });
  try {
    lock.exec('PRAGMA file.journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return lock;
  } catch (error) {
    lock.close();
    throw error;
  }
}

function release(lock: Database, path: string): void {
  // Windows cannot remove an open file, and elsewhere it must be gone before another writer can take it.
  if (process.platform === 'win32') lock.close();
  try {
    rmSync(path, { force: true });
  } catch {
    // A lock file that stays behind holds no lock.
  }
  lock.close();
}

/** Gives the way to release the lock, or undefined if another writer has it. */
export function takeWriterLock(capture: string): (() => void) | undefined {
  const path = lockPath(capture);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    createPrivately(path);
    const before = fileIdentity(path);
    let lock: Database;
    try {
      lock = hold(path);
    } catch (error) {
      if (sqliteCode(error) === SQLITE.busy) return undefined;
      if (fileIdentity(path) === before) throw error;
      continue;
    }
    // The writer before may have removed the file while this one waited for it.
    if (before !== undefined && fileIdentity(path) === before) return () => release(lock, path);
    lock.close();
  }
  return undefined;
}

/**
 * Whether a capture is open under a name that it has lost, or under a hard link. The lock and the log go by the name,
 * so a writer under this one would get its own, and the two would destroy the file.
 */
export function isOpenUnderAnotherName(capture: string): boolean {
  if (existsSync(`${capture}-wal`) && statSync(capture).nlink === 1) return false;
  try {
    new Database(capture, { readOnly: false, timeout: WAIT_MS, exclusive: true }).close();
    return false;
  } catch (error) {
    return sqliteCode(error) === SQLITE.busy;
  }
}

export function hasWriter(capture: string): boolean {
  if (!existsSync(lockPath(capture))) return false;
  let lock: Database | undefined;
  try {
    lock = new Database(lockPath(capture), { readOnly: true, timeout: 0 });
    lock.number('PRAGMA file.schema_version');
    return false;
  } catch (error) {
    return sqliteCode(error) === SQLITE.busy;
  } finally {
    lock?.close();
  }
}
