import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanUp, tempDir } from '../../support/cleanup.ts';

/** A new folder that is a disk of its own, or undefined where none can be mounted: that takes root on Linux. */
export function smallDisk(megabytes) {
  if (process.platform !== 'linux' || process.getuid() !== 0) return undefined;
  const folder = tempDir();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]).status !== 0) return undefined;
  onCleanUp(() => execFileSync('umount', ['--lazy', folder]));
  return {
    folder,
    fill() {
      try {
        writeFileSync(join(folder, 'filler'), Buffer.alloc(megabytes * 1024 ** 2 + 1));
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    grow: () => execFileSync('mount', ['-o', 'remount,size=200m', folder]),
  };
}
