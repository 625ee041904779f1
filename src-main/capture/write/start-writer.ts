import { Thread } from '../../threads/thread.ts';
import type { Removal } from '../file/id-ranges.ts';
import type { WriterCalls } from './writer-thread.ts';
import threadPath from './writer-thread.ts?modulePath';

/** Its notices say what a size limit has deleted. */
export type WriterThread = Thread<WriterCalls, Removal>;

export function startWriter(): WriterThread {
  return new Thread(threadPath, { resourceLimits: { maxYoungGenerationSizeMb: 16 } });
}
