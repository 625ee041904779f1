import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '../../src-shared/failure.ts';

/** The folder that the app and the command line share when no `--data-dir` is given. */
function defaultDataDir(): string {
  if (process.platform === 'win32')
    return join(process.env.APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Roundtrip');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Roundtrip');
  return join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'roundtrip');
}

/** Makes the data folder, for its owner alone, if it is missing, and gives its absolute path. */
export function prepareDataDir(given: string | undefined): string {
  const path = resolve(given ?? defaultDataDir());
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new Error(`cannot use ${path} as the data folder: ${messageOf(error)}`, { cause: error });
  }
  return path;
}
