import { open, rename, rm } from 'node:fs/promises';
import { draftPath } from '../../storage/draft-path.ts';
import { type LiveBytes, readArrived } from './live-bytes.ts';

/** Writes what has arrived, and gives its size. A file already at `path` is replaced only by a whole one. */
export async function saveBytes(bytes: LiveBytes, path: string, signal: AbortSignal): Promise<number> {
  const draft = draftPath(path);
  const file = await open(draft, 'wx', 0o600);
  try {
    let size = 0;
    try {
      for await (const step of readArrived(bytes, signal)) {
        await file.writeFile(step);
        size += step.length;
      }
    } finally {
      await file.close();
    }
    await rename(draft, path);
    return size;
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
