import { type KeyboardEvent, type ReactNode, useEffect, useId, useState } from 'react';
import { maxTopOf, pageToFetch, type RowWindow, rowAfterKey, rowsInSight } from '../ui/row-window.ts';
import { topToShow } from '../ui/scroll-scale.ts';
import { VirtualRows } from '../ui/virtual-rows.tsx';
import './messages.css';

const ROW_HEIGHT = 24;
/** Rows are fetched from multiples of this, so that scrolling a little asks for nothing. */
const FETCH_STEP = 16;

export interface ListPlace {
  readonly top: number;
  readonly height: number;
  /** The rows to fetch. */
  readonly range: { readonly offset: number; readonly limit: number };
  scroll(top: number): void;
  /** Scrolls, and does not follow new rows even from the end. */
  stay(top: number): void;
  resize(height: number): void;
}

/** Where a list is scrolled to. One that is `live` starts at its end, and stays there until the user leaves it. */
export function useListPlace(count: number, live: boolean): ListPlace {
  const [height, resize] = useState(0);
  const [place, setPlace] = useState<number | 'end'>(live ? 'end' : 0);
  const maxTop = maxTopOf({ count, height }, ROW_HEIGHT);
  const top = place === 'end' ? maxTop : Math.min(place, maxTop);
  const { offset, limit } = pageToFetch({ count, offset: 0, rows: [], top, height }, ROW_HEIGHT);
  return {
    top,
    height,
    range: { offset: offset - (offset % FETCH_STEP), limit: Math.min(500, limit + FETCH_STEP) },
    scroll: (to) => setPlace(to > 0 && to >= maxTop - 1 ? 'end' : to),
    stay: setPlace,
    resize,
  };
}

interface LiveListProps<Row> {
  label: string;
  count: number;
  place: ListPlace;
  /** Those of `place.range`, or undefined while they are being fetched. */
  rows: readonly Row[] | undefined;
  selected: number | null;
  onSelect(index: number | null): void;
  children(row: Row, index: number): ReactNode;
}

/** A list of any length that may be growing, of which only the rows in sight are held. */
export function LiveList<Row>({ label, count, place, rows, selected, onSelect, children }: LiveListProps<Row>) {
  const id = useId();
  const { top, height, range } = place;
  const [held, setHeld] = useState<{ offset: number; rows: readonly Row[] }>({ offset: 0, rows: [] });
  useEffect(() => rows && setHeld({ offset: range.offset, rows }), [rows, range.offset]);
  const list: RowWindow<Row> = { count, top, height, ...(rows ? { offset: range.offset, rows } : held) };
  const inSight = rowsInSight(list, ROW_HEIGHT);

  function select(index: number) {
    onSelect(index);
    place.stay(Math.max(0, topToShow(index, ROW_HEIGHT, top, height)));
  }

  function onKeyDown(event: KeyboardEvent) {
    const index = rowAfterKey(event.key, selected ?? -1, list, ROW_HEIGHT);
    if (index !== undefined) select(index);
    else if (event.key === 'Escape' && selected !== null) onSelect(null);
    else return;
    event.preventDefault();
  }

  return (
    <VirtualRows
      role="listbox"
      aria-label={label}
      aria-activedescendant={inSight.some(({ index }) => index === selected) ? `${id}${selected}` : undefined}
      tabIndex={0}
      className="live-list"
      rowsHeight={count * ROW_HEIGHT}
      headHeight={0}
      top={top}
      onScroll={place.scroll}
      onHeight={place.resize}
      onKeyDown={onKeyDown}
    >
      <div style={{ marginTop: inSight[0] ? inSight[0].index * ROW_HEIGHT - top : 0 }}>
        {inSight.map(({ row, index }) => (
          // biome-ignore lint/a11y/useFocusableInteractive: the list has the focus and takes the keys for its rows.
          <div
            key={index}
            id={`${id}${index}`}
            role="option"
            aria-selected={index === selected}
            aria-setsize={count}
            aria-posinset={index + 1}
            className="live-row"
            onMouseDown={() => select(index)}
          >
            {children(row, index)}
          </div>
        ))}
      </div>
    </VirtualRows>
  );
}
