// Files that only their owner can read, and that appear whole or not at all.

import { closeSync, fsyncSync, linkSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { errorCode } from '../../src-shared/failure.ts';
import { draftPath } from './draft-path.ts';

function writeNew(path: string, content: string): void {
  const descriptor = openSync(path, 'wx', 0o600);
  try {
    writeFileSync(descriptor, content);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function withDraft(path: string, content: string, publish: (draft: string) => void): void {
  const draft = draftPath(path);
  try {
    writeNew(draft, content);
    publish(draft);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function replacePrivateFile(path: string, content: string): void {
  withDraft(path, content, (draft) => renameSync(draft, path));
}

/** Leaves a file that exists as it is, so of several processes that try at once, one wins. */
export function createPrivateFile(path: string, content: string): void {
  try {
    withDraft(path, content, (draft) => {
      try {
        linkSync(draft, path);
      } catch (error) {
        if (errorCode(error) === 'EEXIST') throw error;
        // FAT and some network drives have no hard links.
        writeNew(path, content);
      }
    });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}
