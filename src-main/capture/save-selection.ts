import type { Copied, CopyOptions } from './imported.ts';
import { startWriter } from './write/start-writer.ts';

/** Writes these exchanges, with their sessions and ids, as a new capture. Any file at `target` is replaced once it is whole. */
export function saveSelection(
  source: string,
  target: string,
  ids: readonly number[],
  options: CopyOptions = {},
): Promise<Copied> {
  const thread = startWriter();
  return thread.call('saveSelection', { source, target, ids }, options).finally(() => thread.stop());
}
