import { create } from 'zustand';
import { call, onPush } from '../bridge.ts';
import { paced } from '../one-at-a-time.ts';
import { onCaptureReplaced } from '../shell/capture-status.ts';
import { showError } from '../ui/toast.tsx';
import { refreshLanes, useLanes } from './lane-rows.ts';

const REST_MS = 1000;

export const useStallCount = create(() => 0);

/** A session stalls because nothing happens, so no event tells of it: the count is asked for again when one is due. */
export function watchStalls(): void {
  let due: ReturnType<typeof setTimeout> | undefined;
  async function count(): Promise<void> {
    const { ids, nextAt } = await call('session.stalls');
    clearTimeout(due);
    if (nextAt !== null) due = setTimeout(recount, nextAt - Date.now() + 1);
    if (ids.length !== useStallCount.getState() || useLanes.getState().show === 'stalled') refreshLanes();
    useStallCount.setState(ids.length, true);
  }
  const recount = paced(
    () => count().catch(showError),
    () => REST_MS,
  );
  onPush('capture.events', recount);
  onCaptureReplaced(recount);
  recount();
}
