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

/** The range from an exchange to a row. It comes at once where both are held, so that the next key acts on all of it. */
function rangeOf(fromId: number, index: number): number[] | Promise<number[] | undefined> {
  const { rows, offset } = useListRows.getState();
  const [from, to] = [rows.findIndex((row) => row.id === fromId), index - offset];
  if (from !== -1 && rows[to]) return rows.slice(Math.min(from, to), Math.max(from, to) + 1).map((row) => row.id);
  return call('view.page', { view: VIEW, offset: 0, limit: 0, locate: [fromId] }).then(({ located: [pivot = -1] }) =>
    pivot === -1 ? undefined : idsOfRows(Math.min(pivot, index), Math.max(pivot, index) + 1),
  );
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
    const range = rangeOf(pivotId ?? id, index);
    ids = (range instanceof Promise ? await range : range) ?? ids;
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
