// biome-ignore-all lint/a11y/useSemanticElements: a virtual list cannot be a <table>.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row.
import { ChevronDown, ChevronUp } from 'lucide-react';
import type { KeyboardEvent, PointerEvent } from 'react';
import type { SortColumn } from '../../src-shared/ipc/capture-calls.ts';
import { COLUMN_HEADS, EXCHANGE_LIST, focusInTraffic } from '../shell/focus.ts';
import { isMenuKey, type MenuItem, showMenu } from '../ui/menu.tsx';
import { COLUMNS, type Column, changeColumn, columnChanges, NARROWEST, WIDEST } from './columns.tsx';
import { listOrder, requery } from './list-rows.ts';

const KEY_STEP = 16;

/** Ascending, then descending, then back to the order of recording. */
function sortBy(sort: SortColumn): void {
  const now = listOrder.get();
  if (now.sort !== sort) listOrder.set({ sort, descending: false });
  else listOrder.set(now.descending ? { sort: 'id', descending: false } : { sort, descending: true });
  requery();
}

export function columnMenu(shown: readonly Column[]): MenuItem[] {
  const sorts = [...COLUMNS, { id: 'pinned', title: 'Pinned' } as const].map(({ id, title }) => ({
    title,
    checked: listOrder.get().sort === id,
    run: () => sortBy(id),
  }));
  return [
    { title: 'Sort by', items: sorts },
    'separator',
    ...COLUMNS.map((column) => ({
      title: column.title,
      checked: shown.includes(column),
      disabled: column.id === 'path',
      run: () => changeColumn(column.id, { shown: !shown.includes(column) }),
    })),
    'separator',
    { title: 'Reset columns', run: () => columnChanges.set({}) },
  ];
}

function setWidth(id: SortColumn, width: number): void {
  changeColumn(id, { width: Math.min(WIDEST, Math.max(NARROWEST, Math.round(width))) });
}

function dragGrip(event: PointerEvent<HTMLElement>, id: SortColumn, before: readonly Column[]): void {
  const grip = event.currentTarget;
  const start = { x: event.clientX, width: grip.parentElement?.offsetWidth ?? NARROWEST };
  const headings = [...(grip.closest('.exchange-head')?.children ?? [])];
  // Columns to the left that give way are fixed, or the edge would not follow the pointer.
  for (const [at, column] of before.entries()) {
    if (column.id === 'path' || column.least !== undefined)
      setWidth(column.id, headings[at]?.clientWidth ?? column.width);
  }
  grip.setPointerCapture(event.pointerId);
  grip.onpointermove = ({ clientX }) => setWidth(id, start.width + clientX - start.x);
  grip.onlostpointercapture = () => {
    grip.onpointermove = null;
  };
}

/** Left and right move along the headings, and with Shift they resize. */
function onKeyDown(event: KeyboardEvent<HTMLElement>, id: SortColumn, columns: readonly Column[]): void {
  const { key, shiftKey, currentTarget: button } = event;
  const step = key === 'ArrowLeft' ? -1 : key === 'ArrowRight' ? 1 : 0;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (step !== 0 && shiftKey) setWidth(id, button.offsetWidth + step * KEY_STEP);
  else if (step !== 0) {
    const next = columns.findIndex((column) => column.id === id) + step;
    document.querySelectorAll<HTMLElement>(COLUMN_HEADS)[next]?.focus();
  } else if (key === 'ArrowDown' || key === 'Escape') focusInTraffic(EXCHANGE_LIST);
  else if (isMenuKey(event)) showMenu(button, columnMenu(columns));
  else return;
  event.preventDefault();
}

export function ColumnHeads({ columns }: { columns: readonly Column[] }) {
  const { sort, descending } = listOrder.use();
  const Arrow = descending ? ChevronDown : ChevronUp;
  return (
    <div
      role="row"
      aria-rowindex={1}
      className="exchange-head"
      onContextMenu={(event) => showMenu(event, columnMenu(columns))}
    >
      {columns.map(({ id, title, look }, at) => (
        <div
          key={id}
          role="columnheader"
          className={look === 'number' ? 'exchange-number' : undefined}
          aria-sort={sort !== id ? undefined : descending ? 'descending' : 'ascending'}
        >
          <button
            type="button"
            tabIndex={-1}
            onClick={(event) => {
              sortBy(id);
              // After the pointer, the keys are for the rows.
              if (event.detail > 0) focusInTraffic(EXCHANGE_LIST);
            }}
            onKeyDown={(event) => onKeyDown(event, id, columns)}
          >
            <span className="truncate">{title}</span>
            {sort === id && (id !== 'id' || descending) && <Arrow aria-hidden />}
          </button>
          <span
            aria-hidden
            className="column-grip"
            onPointerDown={(event) => dragGrip(event, id, columns.slice(0, at))}
          />
        </div>
      ))}
    </div>
  );
}
