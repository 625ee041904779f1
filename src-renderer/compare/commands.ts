import { create } from 'zustand';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { shortcutOf } from '../commands/registry.ts';
import { useSelection } from '../exchanges/selection.ts';
import { dismissTopic, toast } from '../ui/toast.tsx';

interface Comparison {
  /** The two exchanges on show. */
  readonly pair: readonly [left: number, right: number] | null;
  /** The exchange that waits for another to be compared with. */
  readonly marked: number | null;
}

export const useComparison = create<Comparison>(() => ({ pair: null, marked: null }));

export function compare(left: number, right: number): void {
  dismissTopic('compare');
  useComparison.setState({ pair: [left, right], marked: null });
}

/** Two selected exchanges are compared at once. One is marked, to be compared with the next that is asked for. */
function compareSelection(): void {
  const [first, second] = useSelection.getState().ids;
  const { marked } = useComparison.getState();
  if (first === undefined) return;
  if (second !== undefined) compare(Math.min(first, second), Math.max(first, second));
  else if (marked !== null && marked !== first) compare(marked, first);
  else {
    useComparison.setState({ marked: first });
    const again = `press ${shortcutOf('compare.selection')} again`;
    toast(`Marked exchange ${first}. Choose another, and ${again}.`, { tone: 'accent', topic: 'compare' });
  }
}

async function compareWithParent(): Promise<void> {
  const [exchange] = await call('exchange.summaries', { ids: useSelection.getState().ids.slice(0, 1) });
  if (exchange?.parentId) compare(exchange.parentId, exchange.id);
  else toast('This exchange is not a replay.', { tone: 'neutral' });
}

export const compareCommands: readonly Command[] = [
  {
    id: 'compare.selection',
    title: 'Compare…',
    menu: 'Exchange',
    group: 20,
    shortcut: 'Mod+D',
    context: 'exchange',
    enabled: () => [1, 2].includes(useSelection.getState().ids.length),
    run: compareSelection,
  },
  {
    id: 'compare.parent',
    title: 'Compare a replay with its original',
    menu: 'Exchange',
    group: 20,
    enabled: () => useSelection.getState().ids.length === 1,
    run: compareWithParent,
  },
];
