// What is under way in each tab, and what its results pane shows.
import { create } from 'zustand';
import { messageOf } from '../../src-shared/failure.ts';
import type { ReplayTab, RunProgress, Send } from '../../src-shared/ipc/replay-calls.ts';
import { call, onPush } from '../bridge.ts';
import { changeTab, closeTab } from './tabs-store.ts';

/** Older sends leave a tab's list, and stay in the capture. */
const MAX_SENDS = 200;

export type ResultView = 'response' | 'diff' | 'redirects' | 'repeat';

interface Activity {
  /** The send or the run that can be cancelled. */
  readonly busyId?: string | undefined;
  /** Why the draft could not be sent. */
  readonly refusal?: string | undefined;
  readonly run?: RunProgress | undefined;
  /** By default the latest send, and its last hop. */
  readonly sendId?: string | undefined;
  readonly hop?: number | undefined;
  readonly view?: ResultView | undefined;
}

const IDLE: Activity = {};
const useActivities = create<Readonly<Record<string, Activity>>>(() => ({}));

export const activityOf = (tabId: string, all = useActivities.getState()): Activity => all[tabId] ?? IDLE;
export const useActivity = (tabId: string): Activity => useActivities((all) => activityOf(tabId, all));

export function setActivity(tabId: string, change: Activity): void {
  useActivities.setState({ [tabId]: { ...activityOf(tabId), ...change } });
}

async function whileBusy(tabId: string, work: (id: string) => Promise<void>): Promise<void> {
  if (activityOf(tabId).busyId !== undefined) return;
  const id = crypto.randomUUID();
  setActivity(tabId, { busyId: id, refusal: undefined });
  try {
    await work(id);
  } catch (error) {
    setActivity(tabId, { refusal: messageOf(error) });
  } finally {
    setActivity(tabId, { busyId: undefined });
  }
}

export function sendTab({ id: tabId, draft }: ReplayTab): Promise<void> {
  const keep = (send: Send) =>
    changeTab(tabId, (tab) => ({
      ...tab,
      sends: [...tab.sends.filter(({ id }) => id !== send.id), send].slice(-MAX_SENDS),
    }));
  return whileBusy(tabId, async (id) => {
    const { view } = activityOf(tabId);
    setActivity(tabId, { sendId: undefined, hop: undefined, view: view === 'repeat' ? 'response' : view });
    const stop = onPush('replay.sending', (send) => send.id === id && keep(send));
    keep(await call('replay.send', { id, draft }).finally(stop));
  });
}

export function repeatTab({ id: tabId, draft }: ReplayTab, count: number, concurrency: number): Promise<void> {
  const show = (run: RunProgress) => setActivity(tabId, { run });
  return whileBusy(tabId, async (id) => {
    setActivity(tabId, { view: 'repeat', run: undefined });
    const stop = onPush('replay.running', (run) => run.id === id && show(run));
    show(await call('replay.repeat', { id, draft, count, concurrency }).finally(stop));
  });
}

export async function cancelTab(tab: ReplayTab): Promise<void> {
  const { busyId } = activityOf(tab.id);
  if (busyId !== undefined) await call('replay.cancel', { id: busyId });
}

/** Closes a tab, and cancels what it is sending. */
export function dismissTab(tab: ReplayTab): Promise<void> {
  closeTab(tab);
  return cancelTab(tab);
}
