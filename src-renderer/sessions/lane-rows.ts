// The lanes that are on show, and the stretch of time that they are drawn for.
import { z } from 'zod';
import { create } from 'zustand';
import type { LanePage, LaneQuery, LaneRow } from '../../src-shared/ipc/capture-calls.ts';
import type { Session } from '../../src-shared/session.ts';
import { call, onPush } from '../bridge.ts';
import { useSelection } from '../exchanges/selection.ts';
import { oneAtATime, paced } from '../one-at-a-time.ts';
import { preference } from '../settings/preference.ts';
import { onCaptureReplaced, useCapture } from '../shell/capture-status.ts';
import { focusLanes } from '../shell/focus.ts';
import { maxTopOf, NO_ROWS, needsPage, pageToFetch, type RowWindow, rowsInSight } from '../ui/row-window.ts';
import { topToShow } from '../ui/scroll-scale.ts';
import { showError } from '../ui/toast.tsx';
import { type Axis, rangeOf, type TimeRange } from './time-axis.ts';

export const LANE_HEIGHT = 24;
/** The least time between two readings of the lanes, and what each bar that was read adds to it. */
const REST_MS = 80;
const REST_PER_BAR_MS = 0.3;
/** The lanes of one page share this many bars, so that a tall pane costs no more than a low one. */
const BARS_PER_PAGE = 2400;

export const GROUPINGS = ['none', 'device', 'host'] as const;
export const laneGrouping = preference('lanes.groupBy', z.enum(GROUPINGS), 'none');

interface LaneRows extends RowWindow<LaneRow> {
  readonly loaded: boolean;
  readonly axis: Axis;
  readonly show: LaneQuery['show'];
  readonly collapsed: readonly string[];
  /** The user has not scrolled away from the newest lanes. */
  readonly atNewest: boolean;
  /** The row that the arrow keys move from: the chosen lane's or a group's, or -1. */
  readonly cursor: number;
  /** When the last session ended, or null while one is open. */
  readonly endedAt: number | null;
  /** When the lanes last changed. */
  readonly changedAt: number;
  /** When the lanes held went out of date, if they have. Their clock stops there, or it would show waits that are over. */
  readonly outdatedAt: number | null;
}

export const useLanes = create<LaneRows>(() => ({
  ...NO_ROWS,
  loaded: false,
  axis: { mode: 'fit' },
  show: 'all',
  collapsed: [],
  atNewest: true,
  cursor: -1,
  endedAt: null,
  changedAt: 0,
  outdatedAt: null,
}));

/** The range that the bars held were asked for, and when. */
let fetched: TimeRange & { readonly at: number } = { from: 0, to: 0, at: 0 };
let query = 0;
let stale = false;
let seekChosen = false;
/** When the first change was told that the last page asked for may lack. */
let unreadSince: number | null = null;

export function sessionsInSight(lanes: LaneRows): Session[] {
  return rowsInSight(lanes, LANE_HEIGHT).flatMap(({ row }) => (row.kind === 'lane' ? [row.session] : []));
}

export function rangeInSight(lanes = useLanes.getState(), now = lanes.outdatedAt ?? Date.now()): TimeRange {
  return rangeOf(lanes.axis, sessionsInSight(lanes), lanes.endedAt ?? now);
}

function needsBars(): boolean {
  if (sessionsInSight(useLanes.getState()).length === 0) return false;
  const { from, to } = rangeInSight();
  // Whatever starts later is told as a change, so the clock alone never calls for a new page.
  const ahead = Math.min(to, fetched.at) > fetched.to;
  return from < fetched.from || ahead || (to - from) * 3 < fetched.to - fetched.from;
}

function anchorOf(lanes: LaneRows): { id: number; index: number } | null {
  if (stale || (lanes.atNewest && lanes.cursor === -1)) return null;
  const inSight = rowsInSight(lanes, LANE_HEIGHT).flatMap(({ row, index }) =>
    row.kind === 'lane' ? [{ id: row.session.id, index }] : [],
  );
  return inSight.find(({ index }) => index === lanes.cursor) ?? inSight[0] ?? null;
}

function takePage(
  { count, offset, rows, located, shift, span, openSessions }: LanePage,
  sessionId: number | null,
): void {
  const before = useLanes.getState();
  const top = Math.max(0, Math.min(maxTopOf({ ...before, count }, LANE_HEIGHT), before.top + shift * LANE_HEIGHT));
  const sameChoice = sessionId !== null && sessionId === useSelection.getState().sessionId;
  const cursor = sameChoice ? located : before.cursor;
  const endedAt = openSessions > 0 ? null : (span?.to ?? null);
  stale = false;
  useLanes.setState({ count, offset, rows, top, cursor, endedAt, outdatedAt: unreadSince, loaded: true });
  useCapture.setState({ openSessions });
  if (seekChosen && sameChoice) {
    seekChosen = false;
    if (located !== -1) showLane(located);
  }
  if (rows.length > 0) fetchIfNeeded();
}

async function fetchPage(): Promise<void> {
  const lanes = useLanes.getState();
  if (lanes.height === 0) return;
  const { sessionId } = useSelection.getState();
  const at = Date.now();
  const { from, to } = rangeInSight(lanes, at);
  unreadSince = null;
  const range = { from: from - (to - from) / 4, to: to + (to - from) / 4 };
  const asked = query;
  const { offset, limit } = pageToFetch(lanes, LANE_HEIGHT);
  const page = await call('session.lanes', {
    ...range,
    offset,
    limit,
    maxBars: Math.max(40, Math.min(150, Math.floor(BARS_PER_PAGE / limit))),
    groupBy: laneGrouping.get(),
    collapsed: [...lanes.collapsed],
    show: lanes.show,
    anchor: anchorOf(lanes),
    locate: sessionId,
  });
  if (asked !== query) return;
  fetched = { ...range, at };
  takePage(page, sessionId);
}

export const refreshLanes = oneAtATime(() => fetchPage().catch(showError));

function restMs(): number {
  const bars = useLanes.getState().rows.reduce((sum, row) => sum + (row.kind === 'lane' ? row.bars.length : 0), 0);
  return Math.min(1000, REST_MS + bars * REST_PER_BAR_MS);
}

function noteChange(): void {
  if (unreadSince !== null) return;
  unreadSince = Date.now();
  useLanes.setState({ changedAt: unreadSince, outdatedAt: useLanes.getState().outdatedAt ?? unreadSince });
}

function fetchIfNeeded(): void {
  if (needsPage(useLanes.getState(), LANE_HEIGHT) || needsBars()) refreshLanes();
}

export function scrollLanes(top: number): void {
  useLanes.setState({ top, atNewest: top === 0 });
  fetchIfNeeded();
}

export function setLanesHeight(height: number): void {
  useLanes.setState({ height, changedAt: Date.now() });
  refreshLanes();
}

export function setAxis(axis: Axis): void {
  useLanes.setState({ axis });
  fetchIfNeeded();
}

export function showLane(index: number): void {
  useLanes.setState(({ top, height }) => ({ top: Math.max(0, topToShow(index, LANE_HEIGHT, top, height)) }));
  fetchIfNeeded();
}

/** Changes which lanes there are, or their order. */
export function relist(change: Partial<Pick<LaneRows, 'show' | 'collapsed' | 'top' | 'atNewest' | 'cursor'>>): void {
  query++;
  stale = true;
  useLanes.setState(change);
  refreshLanes();
}

/** Narrows the exchanges to a session, and shows its panel. */
export function chooseSession(id: number | null): void {
  useSelection.setState({ sessionId: id, ...(id !== null && { ids: [], focusedId: null }) });
}

export function revealSession(id: number): void {
  seekChosen = true;
  chooseSession(id);
  relist({ show: 'all', collapsed: [] });
  focusLanes();
}

export function watchLanes(): void {
  const refreshChanged = paced(refreshLanes, restMs);
  onPush('capture.events', () => {
    noteChange();
    refreshChanged();
  });
  onCaptureReplaced(() => {
    useLanes.setState({ axis: { mode: 'fit' } });
    relist({ top: 0, atNewest: true, collapsed: [] });
  });
  useSelection.subscribe(({ sessionId }, before) => {
    if (sessionId === before.sessionId) return;
    if (sessionId === null) useLanes.setState(({ atNewest, top }) => ({ cursor: -1, top: atNewest ? 0 : top }));
    refreshLanes();
  });
}
