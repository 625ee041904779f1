import { Thread } from '../../threads/thread.ts';
import type { WriterNotice } from './capture-file.ts';
import type { WriterCalls } from './writer-thread.ts';
import threadPath from './writer-thread.ts?modulePath';

export type WriterThread = Thread<WriterCalls, WriterNotice>;

export function startWriter(): WriterThread {
  // Left alone, V8 goes on doubling the young generation for minutes, though nothing here outlives its batch.
  return new Thread(threadPath, { resourceLimits: { maxYoungGenerationSizeMb: 12 } });
}
