import { create } from 'zustand';
import { showView } from '../shell/view.ts';

interface Selection {
  /** The selected exchanges, in the order of the list for a range and of the clicks otherwise. */
  readonly ids: readonly number[];
  /** The exchange that the detail pane shows, and that the arrow keys move from. */
  readonly focusedId: number | null;
  /** The chosen lane, to which the list is narrowed. */
  readonly sessionId: number | null;
  /** The filter that the list is narrowed by: the last valid text of the filter box. */
  readonly filter: string;
  /** Counts the times that the list was asked to scroll to the focused exchange. */
  readonly reveals: number;
}

export const useSelection = create<Selection>(() => ({
  ids: [],
  focusedId: null,
  sessionId: null,
  filter: '',
  reveals: 0,
}));

/** Shows the traffic view, with this exchange selected and scrolled to. */
export function revealExchange(id: number): void {
  showView('traffic');
  useSelection.setState(({ reveals }) => ({ ids: [id], focusedId: id, reveals: reveals + 1 }));
}
