import { lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const NAME = /^capture-\d{4}-\d\d-\d\d-\d{6}(-\d+)?\.rtcap$/;

export function recordingStem(now: Date): string {
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  return `capture-${local.slice(0, 10)}-${local.slice(11, 19).replaceAll(':', '')}`;
}

/** Whether the app made this file to record in. One that the user has named is theirs, even in the app's folder. */
export function isRecording(path: string, folder: string): boolean {
  return dirname(path) === folder && NAME.test(basename(path));
}

export function sizeWithLog(path: string): number {
  return [path, `${path}-wal`].reduce((sum, each) => sum + (lstatSync(each, { throwIfNoEntry: false })?.size ?? 0), 0);
}

/** The app's own recordings, the one longest unused first. Links are left out: they are the user's doing. */
export function recordingsIn(folder: string): string[] {
  const found = readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const stats = NAME.test(name) ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return stats?.isFile() && stats.nlink === 1 && stats.size > 0 ? [{ path, usedAt: stats.mtimeMs }] : [];
  });
  return found.sort((a, b) => a.usedAt - b.usedAt).map(({ path }) => path);
}
