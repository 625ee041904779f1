import { X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { formatCount } from '../../src-shared/quantities.ts';
import { Button, IconButton } from '../ui/button.tsx';

interface RowsEditorProps<Row> {
  /** What one row is, such as "Field". Its controls are named "Field 3 name" and so on. */
  noun: string;
  rows: readonly Row[];
  /** Always shown last: changing it adds a row. */
  blank: Row;
  onChange(rows: Row[]): void;
  children(row: Row, set: (row: Row) => void, label: string, isBlank: boolean): ReactNode;
}

const CONTROLS = 'input, textarea, button';
const ROWS_AT_ONCE = 200;

/** Rows that can be added, removed, and moved with Alt and the arrow keys. */
export function RowsEditor<Row>({ noun, rows, blank, onChange, children }: RowsEditorProps<Row>) {
  const list = useRef<HTMLUListElement>(null);
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  const hasMore = rows.length > limit;
  const controlsOf = (index: number) => [
    ...(list.current?.children[index]?.querySelectorAll<HTMLElement>(CONTROLS) ?? []),
  ];

  function move(event: KeyboardEvent, from: number) {
    const to = from + (event.key === 'ArrowUp' ? -1 : event.key === 'ArrowDown' ? 1 : 0);
    const [moved, other] = [rows[from], rows[to]];
    if (!event.altKey || to === from || to >= limit || moved === undefined || other === undefined) return;
    event.preventDefault();
    const name = document.activeElement?.ariaLabel?.replace(`${noun} ${from + 1}`, `${noun} ${to + 1}`);
    flushSync(() => onChange(rows.with(from, other).with(to, moved)));
    controlsOf(to)
      .find((control) => control.ariaLabel === name)
      ?.focus();
  }

  function set(index: number, row: Row) {
    if (index === limit) setLimit(limit + ROWS_AT_ONCE);
    onChange(rows.toSpliced(index, 1, row));
  }

  function remove(index: number) {
    flushSync(() => onChange(rows.toSpliced(index, 1)));
    if (index === rows.length - 1) controlsOf(index)[0]?.focus();
  }

  return (
    <ul ref={list} className="replay-rows scroll" aria-label={`${noun}s`}>
      {(hasMore ? rows.slice(0, limit) : [...rows, blank]).map((row, index) => {
        const isBlank = index === rows.length;
        const label = isBlank ? `New ${noun.toLowerCase()}` : `${noun} ${index + 1}`;
        return (
          // Keyed by place, so that the blank row keeps the focus when it becomes a real one.
          <li key={index} className="replay-row" onKeyDown={(event) => move(event, index)}>
            {children(row, (next) => set(index, next), label, isBlank)}
            <span className="replay-row-end">
              {!isBlank && <IconButton icon={X} label={`${label}: remove`} onClick={() => remove(index)} />}
            </span>
          </li>
        );
      })}
      {hasMore && (
        <li className="replay-more">
          <Button onClick={() => setLimit(limit + ROWS_AT_ONCE)}>Show more of {formatCount(rows.length)}</Button>
        </li>
      )}
    </ul>
  );
}
