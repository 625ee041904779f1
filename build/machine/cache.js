import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where large downloads are kept: outside the checkout, so that every clone shares them. */
export function cacheFolder() {
  const { ROUNDTRIP_CACHE_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (ROUNDTRIP_CACHE_DIR) return ROUNDTRIP_CACHE_DIR;
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'roundtrip');
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'roundtrip', 'Cache');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'roundtrip');
}

/**
 * The cache's folder `name`, made by `fill` if it is missing. It appears whole or not at all, also when `fill` is
 * interrupted or two processes race.
 * @param {string} name
 * @param {(folder: string) => Promise<void>} fill
 */
export async function cached(name, fill) {
  const folder = join(cacheFolder(), name);
  if (existsSync(folder)) return folder;
  mkdirSync(cacheFolder(), { recursive: true });
  const scratch = mkdtempSync(`${folder}.partial-`);
  try {
    const draft = join(scratch, name);
    mkdirSync(draft);
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}
