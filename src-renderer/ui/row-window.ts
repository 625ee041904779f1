/** The part of a long list that the window holds, and where the list is scrolled to. */
export interface RowWindow<Row> {
  readonly count: number;
  readonly offset: number;
  readonly rows: readonly Row[];
  readonly top: number;
  /** The room for rows, which is 0 while the list is not on show. */
  readonly height: number;
}

/** Rows fetched beyond each edge, so that scrolling seldom shows a gap: half of those in sight. */
function overscanOf(height: number, rowHeight: number): number {
  return Math.max(4, Math.ceil(height / rowHeight / 2));
}

export const NO_ROWS: RowWindow<never> = { count: 0, offset: 0, rows: [], top: 0, height: 0 };

export function maxTopOf({ count, height }: Pick<RowWindow<unknown>, 'count' | 'height'>, rowHeight: number): number {
  return Math.max(0, count * rowHeight - height);
}

/** The rows in sight that have been fetched. */
export function rowsInSight<Row>(window: RowWindow<Row>, rowHeight: number): Array<{ index: number; row: Row }> {
  const first = Math.max(window.offset, Math.floor(window.top / rowHeight));
  const end = Math.max(first, Math.ceil((window.top + window.height) / rowHeight));
  return window.rows.slice(first - window.offset, end - window.offset).map((row, at) => ({ index: first + at, row }));
}

export function pageToFetch({ top, height }: RowWindow<unknown>, rowHeight: number): { offset: number; limit: number } {
  const overscan = overscanOf(height, rowHeight);
  return {
    offset: Math.max(0, Math.floor(top / rowHeight) - overscan),
    limit: Math.min(500, Math.ceil(height / rowHeight) + 2 * overscan),
  };
}

/** Whether the rows in sight come close to the edge of those fetched, where the list has more. */
export function needsPage(window: RowWindow<unknown>, rowHeight: number): boolean {
  const margin = Math.floor(overscanOf(window.height, rowHeight) / 2);
  const first = Math.max(0, Math.floor(window.top / rowHeight) - margin);
  const end = Math.min(window.count, Math.ceil((window.top + window.height) / rowHeight) + margin);
  return first < window.offset || end > window.offset + window.rows.length;
}

/** The row that a key moves to from `index` (-1 for none), or undefined for any other key. */
export function rowAfterKey(
  key: string,
  index: number,
  window: RowWindow<unknown>,
  rowHeight: number,
): number | undefined {
  const page = Math.max(1, Math.floor(window.height / rowHeight) - 1);
  const steps: Readonly<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page };
  const step = steps[key];
  if (window.count === 0) return undefined;
  if (key === 'Home') return 0;
  if (key === 'End') return window.count - 1;
  if (step === undefined) return undefined;
  const edge = step > 0 ? Math.ceil(window.top / rowHeight) : Math.floor((window.top + window.height) / rowHeight) - 1;
  return Math.max(0, Math.min(window.count - 1, index === -1 ? edge : index + step));
}
