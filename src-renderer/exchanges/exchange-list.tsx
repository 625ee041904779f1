// biome-ignore-all lint/a11y/useSemanticElements: a virtual list cannot be a <table>.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row.
import { type CSSProperties, type KeyboardEvent, type MouseEvent, memo, useMemo } from 'react';
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { contextMenuItems, isMac, runCommand } from '../commands/registry.ts';
import { matchesShortcut } from '../commands/shortcut.ts';
import { COLUMN_HEADS, focusInTraffic } from '../shell/focus.ts';
import { isMenuKey, showMenu } from '../ui/menu.tsx';
import { rowAfterKey, rowsInSight } from '../ui/row-window.ts';
import { attempt } from '../ui/toast.tsx';
import { VirtualRows } from '../ui/virtual-rows.tsx';
import { ColumnHeads } from './column-heads.tsx';
import { type Column, columnChanges, columnGrid } from './columns.tsx';
import { ROW_HEIGHT, scrollRows, setListHeight, useListRows } from './list-rows.ts';
import { selectAll, selectNothing, selectRow } from './selecting.ts';
import { useSelection } from './selection.ts';

function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
  const onHeading = event.target !== event.currentTarget;
  if (event.defaultPrevented || (onHeading && event.key === 'Enter')) return;
  const list = useListRows.getState();
  const row = rowAfterKey(event.key, list.focusedIndex, list, ROW_HEIGHT);
  const pressed = (shortcut: string) => matchesShortcut(shortcut, event, isMac());
  if (row !== undefined) attempt(() => selectRow(row, event.shiftKey ? 'range' : 'alone'));
  else if (pressed('Left') || pressed('Right')) focusInTraffic(COLUMN_HEADS);
  else if (pressed('Mod+A')) attempt(selectAll);
  else if (pressed('Mod+C')) runCommand('exchange.copyUrl');
  else if (pressed('Mod+Z')) runCommand('capture.undo');
  else if (pressed('Enter')) runCommand('window.focusDetail');
  else if (pressed('Escape') && list.focusedIndex !== -1) selectNothing();
  else if (pressed('Escape')) useSelection.setState({ ids: [], focusedId: null, sessionId: null });
  else if (isMenuKey(event)) {
    const focused = event.currentTarget.querySelector('.exchange-focused');
    showMenu(focused ?? event.currentTarget, contextMenuItems('exchange'));
  } else return;
  event.preventDefault();
}

interface RowProps {
  row: ExchangeSummary;
  index: number;
  columns: readonly Column[];
  selected: boolean;
  focused: boolean;
}

const Row = memo(function Row({ row, index, columns, selected, focused }: RowProps) {
  function onMouseDown({ button, shiftKey, metaKey, ctrlKey }: MouseEvent) {
    const forMenu = button !== 0 || (isMac() && ctrlKey);
    if (forMenu && selected) return;
    attempt(() => selectRow(index, forMenu ? 'alone' : shiftKey ? 'range' : metaKey || ctrlKey ? 'toggle' : 'alone'));
  }
  return (
    <div
      id={`exchange-${row.id}`}
      role="row"
      aria-rowindex={index + 2}
      aria-selected={selected}
      className={focused ? 'exchange-row exchange-focused' : 'exchange-row'}
      onMouseDown={onMouseDown}
      onDoubleClick={() => runCommand('replay.edit')}
      onContextMenu={(event) => showMenu(event, contextMenuItems('exchange'))}
    >
      {columns.map((column) => (
        <div key={column.id} role="gridcell" className={column.look && `exchange-${column.look}`}>
          {column.cell(row)}
        </div>
      ))}
    </div>
  );
});

export function ExchangeList({ columns }: { columns: readonly Column[] }) {
  const list = useListRows();
  const { ids, focusedId } = useSelection();
  const selected = useMemo(() => new Set(ids), [ids]);
  const changes = columnChanges.use();
  const inSight = rowsInSight(list, ROW_HEIGHT);
  const { template, leastWidth } = columnGrid(
    columns,
    changes,
    Math.max(list.count, ...inSight.map(({ row }) => row.id)),
  );
  return (
    <VirtualRows
      role="grid"
      aria-label="Exchanges"
      aria-rowcount={list.count + 1}
      aria-multiselectable
      aria-activedescendant={inSight.some(({ row }) => row.id === focusedId) ? `exchange-${focusedId}` : undefined}
      tabIndex={0}
      data-context="exchange"
      className="exchange-list"
      style={{ '--columns': template, '--least-width': `${leastWidth}px` } as CSSProperties}
      rowsHeight={list.count * ROW_HEIGHT}
      headHeight={ROW_HEIGHT}
      top={list.top}
      onScroll={scrollRows}
      onHeight={setListHeight}
      onKeyDown={onKeyDown}
    >
      <ColumnHeads columns={columns} />
      <div role="rowgroup" style={{ marginTop: (inSight[0]?.index ?? 0) * ROW_HEIGHT - (inSight[0] ? list.top : 0) }}>
        {/* Keyed by place, so that a page of new rows changes text and makes no elements. */}
        {inSight.map(({ row, index }) => (
          <Row
            key={index - (inSight[0]?.index ?? 0)}
            row={row}
            index={index}
            columns={columns}
            selected={selected.has(row.id)}
            focused={row.id === focusedId}
          />
        ))}
      </div>
    </VirtualRows>
  );
}
