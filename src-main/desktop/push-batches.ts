import type { PushBatch } from '../../src-shared/ipc/desktop-bridge.ts';

const FRAME_MS = 16;

/** Gathers pushes, in order, into at most one batch a frame. The first after a quiet spell leaves at once. */
export function batchPushes(send: (batch: PushBatch) => void): (name: string, payload: unknown) => void {
  let waiting: Array<PushBatch[number]> = [];
  let scheduled = false;
  function flush(): void {
    scheduled = waiting.length > 0;
    if (!scheduled) return;
    const batch = waiting;
    waiting = [];
    setTimeout(flush, FRAME_MS);
    send(batch);
  }
  return (name, payload) => {
    waiting.push([name, payload]);
    if (!scheduled) setImmediate(flush);
    scheduled = true;
  };
}
