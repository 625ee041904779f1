import { create } from 'zustand';

/** What fills the window under the toolbar. */
export type View = 'traffic' | 'replay' | 'rules';

export const useView = create<{ view: View }>(() => ({ view: 'traffic' }));

export function showView(view: View): void {
  useView.setState({ view });
}

export const VIEW_NAMES: ReadonlyArray<{ id: View; label: string }> = [
  { id: 'traffic', label: 'Traffic' },
  { id: 'replay', label: 'Replay' },
  { id: 'rules', label: 'Rules' },
];
