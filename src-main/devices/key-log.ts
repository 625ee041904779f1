import { closeSync, openSync, writeSync } from 'node:fs';
import { messageOf } from '../../src-shared/failure.ts';

export interface KeyLog {
  readonly write: (line: Buffer) => void;
  close(): void;
}

/** Appends TLS secrets to the file of `SSLKEYLOGFILE`. Each is written at once, ahead of the packets that it opens. */
export function openKeyLog(path: string): KeyLog {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'a', 0o600);
  } catch (cause) {
    throw new Error(`cannot write the key log that SSLKEYLOGFILE names: ${messageOf(cause)}`, { cause });
  }
  return {
    write(line) {
      try {
        if (descriptor !== undefined) writeSync(descriptor, line);
      } catch {
        // A full disk must not break the handshake.
      }
    },
    close() {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    },
  };
}
