import { call } from '../bridge.ts';
import { useSelection } from '../exchanges/selection.ts';
import { lanesShown } from '../shell/layout.ts';
import { toast } from '../ui/toast.tsx';
import { chooseSession, laneGrouping, rangeInSight, relist, setAxis, showLane, useLanes } from './lane-rows.ts';
import { panned, rangeAround, zoomed } from './time-axis.ts';

export const GROUPING_NAMES = { none: 'Not grouped', device: 'By device', host: 'By host' } as const;

/** With no place given, a live axis stays live, and a fixed one keeps its middle. */
export function zoom(factor: number, about?: number): void {
  const { axis, endedAt } = useLanes.getState();
  const { from, to } = zoomed(rangeInSight(), factor, about ?? 0.5);
  const live = about === undefined && (axis.mode === 'follow' || (axis.mode === 'fit' && endedAt === null));
  setAxis(live ? { mode: 'follow', spanMs: to - from } : { mode: 'fixed', from, to });
}

export function pan(share: number): void {
  setAxis({ mode: 'fixed', ...panned(rangeInSight(), share) });
}

/** Keeps the present zoom, and moves with the clock; or, if it does, stops. */
export function toggleFollow(): void {
  const { from, to } = rangeInSight();
  if (useLanes.getState().axis.mode === 'follow') setAxis({ mode: 'fixed', from, to });
  else {
    setAxis({ mode: 'follow', spanMs: to - from });
    relist({ top: 0, atNewest: true });
  }
}

export async function zoomToSession(id: number): Promise<void> {
  const session = await call('session.get', { id });
  if (session) setAxis({ mode: 'fixed', ...rangeAround([session], Date.now()) });
}

export function groupBy(grouping: ReturnType<typeof laneGrouping.get>): void {
  laneGrouping.set(grouping);
  relist({ collapsed: [], top: 0, atNewest: true, cursor: -1 });
}

/** Narrows the lanes to the open or the stalled ones; or, if they are, shows all again. */
export function toggleShown(only: 'open' | 'stalled'): void {
  lanesShown.set(true);
  relist({ show: useLanes.getState().show === only ? 'all' : only, top: 0, atNewest: true });
}

export function toggleGroup(name: string): void {
  const { collapsed } = useLanes.getState();
  relist({ collapsed: collapsed.includes(name) ? collapsed.filter((other) => other !== name) : [...collapsed, name] });
}

/** Moves the cursor to a row, and chooses the lane there. */
export async function moveCursor(index: number): Promise<void> {
  const { rows, offset, collapsed, show } = useLanes.getState();
  const query = { groupBy: laneGrouping.get(), collapsed: [...collapsed], show };
  const row =
    rows[index - offset] ??
    (await call('session.lanes', { ...query, from: 0, to: 0, offset: index, limit: 1 })).rows[0];
  if (!row) return;
  if (row.kind === 'lane') chooseSession(row.session.id);
  else if (useSelection.getState().sessionId !== null) chooseSession(null);
  useLanes.setState({ cursor: index });
  showLane(index);
}

export async function closeSession(id: number): Promise<void> {
  if (await call('proxy.closeSession', { id })) toast(`Closed session ${id}`);
  else toast(`Session ${id} has already closed`, { tone: 'neutral' });
}
