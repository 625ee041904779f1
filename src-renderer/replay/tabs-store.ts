// The open drafts. Every change is handed to the main process, which keeps them across restarts.
import { create } from 'zustand';
import type { Draft } from '../../src-shared/draft.ts';
import { messageOf } from '../../src-shared/failure.ts';
import type { ReplayTab } from '../../src-shared/ipc/replay-calls.ts';
import { call } from '../bridge.ts';
import { showView } from '../shell/view.ts';
import { showError, toast } from '../ui/toast.tsx';

interface OpenTabs {
  readonly tabs: readonly ReplayTab[];
  readonly activeId: string | null;
  /** Why the stored drafts could not be read. Nothing is then saved over them. */
  readonly problem: string | null;
  /** The tab that was just opened, until its URL has taken the focus. */
  readonly freshId: string | null;
}

export const useTabs = create<OpenTabs>(() => ({ tabs: [], activeId: null, problem: null, freshId: null }));

export function activeTab({ tabs, activeId }: OpenTabs = useTabs.getState()): ReplayTab | undefined {
  return tabs.find((tab) => tab.id === activeId) ?? tabs[0];
}

function addTab(tab: ReplayTab, at: number): void {
  useTabs.setState(({ tabs }) => ({ tabs: tabs.toSpliced(at, 0, tab), activeId: tab.id, freshId: tab.id }));
  showView('replay');
}

/** Shows the replay view, with this draft in a new tab. Nothing is sent. */
export function openDraft(draft: Draft): void {
  addTab({ id: crypto.randomUUID(), draft, sends: [] }, useTabs.getState().tabs.length);
}

export function changeTab(id: string, change: (tab: ReplayTab) => ReplayTab): void {
  useTabs.setState(({ tabs }) => ({ tabs: tabs.map((tab) => (tab.id === id ? change(tab) : tab)) }));
}

export function changeDraft(id: string, part: Partial<Draft>): void {
  changeTab(id, (tab) => ({ ...tab, draft: { ...tab.draft, ...part } }));
}

export function closeTab(closed: ReplayTab): void {
  const { tabs, activeId } = useTabs.getState();
  const at = tabs.findIndex((tab) => tab.id === closed.id);
  const rest = tabs.filter((tab) => tab.id !== closed.id);
  useTabs.setState({
    tabs: rest,
    activeId: activeId === closed.id ? ((rest[at] ?? rest.at(-1))?.id ?? null) : activeId,
  });
  toast('Draft closed', { action: { label: 'Undo', run: () => addTab(ended(closed), at) } });
}

export function stepTab(step: 1 | -1): void {
  const { tabs } = useTabs.getState();
  const at = tabs.findIndex((tab) => tab.id === activeTab()?.id);
  useTabs.setState({ activeId: tabs.at((at + step) % tabs.length)?.id ?? null });
}

/** A send that was under way when its tab or the app closed will never be heard of again. */
function ended(tab: ReplayTab): ReplayTab {
  const sends = tab.sends.map((send) =>
    send.durationMs === null ? { ...send, durationMs: 0, error: 'interrupted' } : send,
  );
  return { ...tab, sends };
}

export async function loadTabs(): Promise<void> {
  let saved: readonly ReplayTab[];
  try {
    const stored = await call('replay.tabs');
    saved = stored.tabs.map(ended);
    useTabs.setState(({ tabs, activeId }) => ({ tabs: [...saved, ...tabs], activeId: activeId ?? stored.activeId }));
  } catch (error) {
    useTabs.setState({ problem: messageOf(error) });
    return;
  }
  useTabs.subscribe(({ tabs, activeId }) => {
    const changed = tabs.filter((tab) => !saved.includes(tab));
    saved = tabs;
    call('replay.saveTabs', { order: tabs.map((tab) => tab.id), activeId, changed }).catch(showError);
  });
}
