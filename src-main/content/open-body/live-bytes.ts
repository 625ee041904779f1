import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Extent } from '../../../src-shared/content.ts';

const STEP_BYTES = 256 * 1024;
const POLL_MS = 20;

/** Bytes that can be read at any place, and that may still be growing. */
export interface LiveBytes {
  extent(): Extent;
  /** Fewer bytes than were asked for where they have not come. */
  read(start: number, end: number): Buffer;
  /** Whether work is under way that will give more without the network's help. */
  working(): boolean;
}

export function fixedBytes(size: number, read: LiveBytes['read'], notes: readonly string[] = []): LiveBytes {
  return {
    extent: () => ({ size, ended: true, notes }),
    read: (start, end) => (start < size ? read(start, Math.min(end, size)) : Buffer.alloc(0)),
    working: () => false,
  };
}

/** Lets the thread's other calls run, and throws once the work has been cancelled. */
export function breathe(signal: AbortSignal): Promise<void> {
  return setImmediate(undefined, { signal });
}

/** Waits a moment for more to arrive. The capture is written by another thread, which tells this one nothing. */
export function pause(signal: AbortSignal): Promise<void> {
  return setTimeout(POLL_MS, undefined, { signal });
}

/** How a piece of work reads its input. */
export interface Following {
  readonly signal: AbortSignal;
  /** Called when all the input so far has been used, with a test of whether that is still so. */
  starved(still: () => boolean): void;
}

/** All of `bytes` in steps, waiting for what is still to come. */
export async function* follow(bytes: LiveBytes, { signal, starved }: Following): AsyncGenerator<Buffer> {
  for (let at = 0; ; ) {
    const { size, ended } = bytes.extent();
    const step = at < size ? bytes.read(at, Math.min(size, at + STEP_BYTES)) : undefined;
    if (step?.length) {
      at += step.length;
      yield step;
      await breathe(signal);
    } else if (ended) return;
    else {
      const used = at;
      starved(() => {
        if (bytes.working()) return false;
        const now = bytes.extent();
        return now.size <= used && !now.ended;
      });
      await pause(signal);
    }
  }
}

/** `bytes` in steps, as far as the network has delivered them by now. */
export async function* readArrived(bytes: LiveBytes, signal: AbortSignal): AsyncGenerator<Buffer> {
  await settle(bytes, signal);
  const { size } = bytes.extent();
  for (let at = 0; at < size; at += 4 * STEP_BYTES) {
    const end = Math.min(size, at + 4 * STEP_BYTES);
    const step = bytes.read(at, end);
    if (step.length < end - at) throw new Error('the body is no longer in the capture');
    yield step;
    await breathe(signal);
  }
}

/** Waits until the work has caught up with the network, or `enough` says so. */
export async function settle(work: Pick<LiveBytes, 'working'>, signal: AbortSignal, enough = () => false) {
  while (!enough() && work.working()) await setTimeout(1, undefined, { signal });
}
