import { serveCalls } from '../../threads/serve-calls.ts';
import { Database, fileUri } from '../file/database.ts';

const calls = {
  /** Copies into the file as much of its log as the readers allow. It keeps nobody waiting. */
  checkpoint(path: string): void {
    const db = new Database(fileUri(path, 'mode=rw'), { readOnly: false, timeout: 0 });
    try {
      // On macOS, a plain fsync leaves the data in the drive's cache.
      db.exec(
        'PRAGMA file.synchronous = NORMAL; PRAGMA checkpoint_fullfsync = ON; PRAGMA file.wal_checkpoint(PASSIVE)',
      );
    } finally {
      db.close();
    }
  },
};

export type CheckpointCalls = typeof calls;

serveCalls(calls);
