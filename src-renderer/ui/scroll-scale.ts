/** Well under the browser's greatest element height, which shrinks as the display's scale grows. */
const TALLEST_TRACK = 4_000_000;

export interface ScrollScale {
  /** The height of the element that the scroll bar moves over. */
  readonly trackHeight: number;
  /** The furthest that the rows can be scrolled. */
  readonly maxTop: number;
  /** Pixels of rows for each pixel of the track: 1 until the rows are taller than an element can be. */
  readonly ratio: number;
}

export function scrollScale(rowsHeight: number, viewHeight: number): ScrollScale {
  const trackHeight = Math.min(rowsHeight, TALLEST_TRACK);
  const maxTop = Math.max(0, rowsHeight - viewHeight);
  return { trackHeight, maxTop, ratio: rowsHeight > trackHeight ? maxTop / (trackHeight - viewHeight) : 1 };
}

/** The least scroll from `top` that shows a row whole. */
export function topToShow(index: number, rowHeight: number, top: number, viewHeight: number): number {
  return Math.min(index * rowHeight, Math.max(top, (index + 1) * rowHeight - viewHeight));
}
