// The part of the exchange list that is on show. The capture keeps the list itself, however long it is.
import { z } from 'zod';
import { create } from 'zustand';
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { SORT_COLUMNS, type ViewPage, type ViewState } from '../../src-shared/ipc/capture-calls.ts';
import { call, onPush } from '../bridge.ts';
import { oneAtATime, paced } from '../one-at-a-time.ts';
import { preference } from '../settings/preference.ts';
import { onCaptureReplaced } from '../shell/capture-status.ts';
import { maxTopOf, NO_ROWS, needsPage, pageToFetch, type RowWindow, rowsInSight } from '../ui/row-window.ts';
import { topToShow } from '../ui/scroll-scale.ts';
import { showError } from '../ui/toast.tsx';
import { useSelection } from './selection.ts';

export const VIEW = 'exchanges';
export const ROW_HEIGHT = 24;
/** Under a flood, drawing more often than this would only take time from the proxy. */
const REST_MS = 30;
/** Past this many new exchanges a second no row stays long enough to be read, and the list is drawn less often. */
const BLUR_RATE = 3000;
const BLUR_REST_MS = 250;
/** Long enough that catching up after a hitch does not count as such a rate. */
const RATE_SPAN_MS = 1000;

export const listOrder = preference('list.order', z.object({ sort: z.enum(SORT_COLUMNS), descending: z.boolean() }), {
  sort: 'id',
  descending: false,
});

interface ListRows extends RowWindow<ExchangeSummary> {
  /** Null until the first page has come. */
  readonly search: Pick<ViewState, 'phase' | 'progress' | 'error' | 'total'> | null;
  /** The list keeps its newest rows in sight. */
  readonly following: boolean;
  /** The focused exchange's row, or -1. */
  readonly focusedIndex: number;
}

export const useListRows = create<ListRows>(() => ({ ...NO_ROWS, search: null, following: true, focusedIndex: -1 }));

/** Goes up with each new query, so that a page of the former one is dropped. */
let query = 0;
/** The rows held are of the former query: they stay on show until the next page, and are no anchor. */
let stale = false;
/**
 * The focused exchange is to be scrolled to, once it is found. If it is not in the list, `keep` gives it up, and
 * `reveal` widens the list.
 */
let seeking: 'keep' | 'reveal' | null = null;

/** Where new rows arrive, in an order that has such a place. */
export function newestEnd(): 'top' | 'bottom' | null {
  const { sort, descending } = listOrder.get();
  if (sort !== 'id' && sort !== 'startedAt') return null;
  return descending ? 'top' : 'bottom';
}

/** The row that must not move: the focused one if it is in sight. */
function anchorOf(list: ListRows): { id: number; index: number } | null {
  if (list.following || stale) return null;
  const inSight = rowsInSight(list, ROW_HEIGHT);
  const anchor = inSight.find(({ index }) => index === list.focusedIndex) ?? inSight[0];
  return anchor ? { id: anchor.row.id, index: anchor.index } : null;
}

async function fetchPage(): Promise<void> {
  const list = useListRows.getState();
  if (list.height === 0) return;
  const { focusedId } = useSelection.getState();
  const asked = query;
  const { offset, limit } = pageToFetch(list, ROW_HEIGHT);
  const page = await call('view.page', {
    view: VIEW,
    offset: list.following && newestEnd() === 'bottom' ? 'end' : offset,
    limit,
    anchor: anchorOf(list),
    locate: focusedId === null ? [] : [focusedId],
  });
  if (asked === query) takePage(page, focusedId === useSelection.getState().focusedId);
}

export const refreshRows = oneAtATime(() => fetchPage().catch(showError));

function takePage({ count, offset, rows, located, shift, ...search }: ViewPage, sameFocus: boolean): void {
  const before = useListRows.getState();
  const focusedIndex = sameFocus ? (located[0] ?? -1) : before.focusedIndex;
  const maxTop = maxTopOf({ count, height: before.height }, ROW_HEIGHT);
  const followedTop = newestEnd() === 'bottom' ? maxTop : 0;
  const top = before.following ? followedTop : Math.max(0, Math.min(maxTop, before.top + shift * ROW_HEIGHT));
  stale = false;
  useListRows.setState({ count, offset, rows, top, focusedIndex, search });
  if (seeking && sameFocus) seek(focusedIndex, search.phase);
  if (rows.length > 0 && needsPage(useListRows.getState(), ROW_HEIGHT)) refreshRows();
}

function seek(index: number, phase: ViewState['phase']): void {
  const { filter, sessionId } = useSelection.getState();
  if (index !== -1) {
    seeking = null;
    showRow(index);
  } else if (phase === 'searching') return;
  else if (seeking === 'keep') {
    seeking = null;
    useSelection.setState({ ids: [], focusedId: null });
    followNewest();
  } else if (filter !== '' || sessionId !== null) useSelection.setState({ filter: '', sessionId: null });
}

function moveTo(top: number, following: boolean): void {
  useListRows.setState({ top, following });
  if (needsPage(useListRows.getState(), ROW_HEIGHT)) refreshRows();
}

/** The user's scrolling. Reaching the newest rows starts following them. */
export function scrollRows(top: number): void {
  const end = newestEnd();
  moveTo(top, end === 'bottom' ? top >= maxTopOf(useListRows.getState(), ROW_HEIGHT) - 1 : top === 0);
}

/** Brings a row into sight, and keeps it there. */
export function showRow(index: number): void {
  const { top, height } = useListRows.getState();
  moveTo(Math.max(0, topToShow(index, ROW_HEIGHT, top, height)), false);
}

export function followNewest(): void {
  useListRows.setState((list) => ({
    following: true,
    top: newestEnd() === 'bottom' ? maxTopOf(list, ROW_HEIGHT) : 0,
  }));
  refreshRows();
}

export function setListHeight(height: number): void {
  useListRows.setState({ height });
  refreshRows();
}

/** Starts the list anew. Of the selection only the focused exchange stays, and only if it is still listed. */
export function requery(): void {
  const { filter, sessionId, focusedId } = useSelection.getState();
  query++;
  stale = true;
  if (seeking !== 'reveal') seeking = focusedId === null ? null : 'keep';
  useSelection.setState({ ids: focusedId === null ? [] : [focusedId] });
  call('view.set', { view: VIEW, filter, sessionId, ...listOrder.get() }).catch(showError);
  followNewest();
}

export function watchList(): void {
  let since = { at: 0, total: 0 };
  let blurred = false;
  function restMs(): number {
    const now = { at: performance.now(), total: useListRows.getState().search?.total ?? 0 };
    if (now.at - since.at >= RATE_SPAN_MS) {
      blurred = ((now.total - since.total) * 1000) / (now.at - since.at) > BLUR_RATE;
      since = now;
    }
    return blurred ? BLUR_REST_MS : REST_MS;
  }
  const refreshChanged = paced(refreshRows, restMs);
  onPush('view.changed', ({ view }) => view === VIEW && refreshChanged());
  onCaptureReplaced(() => {
    useSelection.setState({ ids: [], focusedId: null, sessionId: null });
    requery();
  });
  useSelection.subscribe((now, before) => {
    if (now.focusedId !== before.focusedId) seeking = null;
    if (now.focusedId === null) useListRows.setState({ focusedIndex: -1 });
    if (now.reveals !== before.reveals) seeking = 'reveal';
    if (now.filter !== before.filter || now.sessionId !== before.sessionId) requery();
    else if (now.reveals !== before.reveals || now.focusedId !== before.focusedId) refreshRows();
  });
  requery();
}
