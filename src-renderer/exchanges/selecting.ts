import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { call } from '../bridge.ts';
import { refreshRows, showRow, useListRows, VIEW } from './list-rows.ts';
import { useSelection } from './selection.ts';

/** The exchange that a range grows from. */
let pivotId: number | null = null;
/** Goes up with each choice, so that a slow one does not undo a later one. */
let choices = 0;

async function idsOfRows(from: number, to: number): Promise<number[]> {
  return call('view.ids', { view: VIEW, from, to });
}

async function rowOf(id: number): Promise<number> {
  const { rows, offset } = useListRows.getState();
  const held = rows.findIndex((row) => row.id === id);
  if (held !== -1) return offset + held;
  return (await call('view.page', { view: VIEW, offset: 0, limit: 0, locate: [id] })).located[0] ?? -1;
}

/** Focuses a row, and selects it `alone`, `toggle`s it, or selects the `range` up to it. */
export async function selectRow(index: number, how: 'alone' | 'toggle' | 'range'): Promise<void> {
  const choice = ++choices;
  const { rows, offset } = useListRows.getState();
  const before = useSelection.getState();
  useListRows.setState({ focusedIndex: index });
  showRow(index);
  const id = rows[index - offset]?.id ?? (await idsOfRows(index, index + 1))[0];
  if (id === undefined) return;
  if (how !== 'range') pivotId = id;
  else if (before.ids.length <= 1) pivotId = before.focusedId ?? id;
  let ids = [id];
  if (how === 'toggle')
    ids = before.ids.includes(id) ? before.ids.filter((other) => other !== id) : [...before.ids, id];
  if (how === 'range') {
    const pivot = await rowOf(pivotId ?? id);
    if (pivot !== -1) ids = await idsOfRows(Math.min(pivot, index), Math.max(pivot, index) + 1);
  }
  if (choice === choices) useSelection.setState({ ids, focusedId: ids.includes(id) ? id : (ids.at(-1) ?? null) });
  if (!ids.includes(id)) refreshRows();
}

export async function selectAll(): Promise<void> {
  const choice = ++choices;
  const ids = await call('view.ids', { view: VIEW });
  if (choice === choices) useSelection.setState(({ focusedId }) => ({ ids, focusedId: focusedId ?? ids[0] ?? null }));
}

export function selectNothing(): void {
  choices++;
  useSelection.setState({ ids: [], focusedId: null });
}

/** The focused exchange, if its row is among those that the window holds. */
export function focusedRow(): ExchangeSummary | undefined {
  const { focusedId } = useSelection.getState();
  return useListRows.getState().rows.find((row) => row.id === focusedId);
}

/** The first 1,000 selected exchanges, or the next 1,000 from `offset`. */
export function selectedSummaries(offset = 0): Promise<ExchangeSummary[]> {
  return call('exchange.summaries', { ids: useSelection.getState().ids.slice(offset, offset + 1000) });
}
