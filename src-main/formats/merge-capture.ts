import { realpathSync } from 'node:fs';
import type { ImportReport } from '../../src-shared/ipc/format-calls.ts';
import type { CaptureWriter } from '../capture/capture-writer.ts';
import type { JobOptions } from './import-batches.ts';

export async function mergeCapture(
  path: string,
  target: Pick<CaptureWriter, 'merge' | 'path'>,
  { signal, onProgress }: JobOptions,
): Promise<ImportReport> {
  if (realpathSync(path) === realpathSync(target.path)) throw new Error('a capture cannot be added to itself');
  const copied = await target.merge(path, {
    signal,
    onProgress: ({ done, total }) => onProgress?.(done / (total || 1)),
  });
  return { format: 'capture', ...copied, skipped: 0, firstId: null, warnings: { shown: [], more: 0 } };
}
