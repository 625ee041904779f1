import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../src-shared/failure.ts';
import { onCleanUp, tempDir } from './cleanup.ts';

export const NO_SMALL_DISK = 'mounting a small disk takes root on Linux';

/** A new folder that is a disk of its own, or undefined where none can be mounted. */
export function smallDisk(megabytes: number) {
  if (process.platform !== 'linux' || process.getuid?.() !== 0) return undefined;
  const folder = tempDir();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]).status !== 0) return undefined;
  onCleanUp(() => execFileSync('umount', ['--lazy', folder]));
  return {
    folder,
    fill() {
      try {
        appendFileSync(join(folder, 'filler'), Buffer.alloc(megabytes * 1024 ** 2 + 1));
      } catch (error) {
        if (errorCode(error) !== 'ENOSPC') throw error;
      }
    },
    grow: () => execFileSync('mount', ['-o', 'remount,size=200m', folder]),
  };
}
