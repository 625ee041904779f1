import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { quoteValue } from '../../src-shared/filter/completion.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { revealSession } from '../sessions/lane-rows.ts';
import { announceRemoval } from '../shell/undo.ts';
import { showView } from '../shell/view.ts';
import { copyText } from '../ui/copy.tsx';
import { followNewest, refreshRows, useListRows, VIEW } from './list-rows.ts';
import { editNote } from './note.tsx';
import { focusedRow, selectAll, selectedSummaries } from './selecting.ts';
import { useSelection } from './selection.ts';

const hasSelection = () => useSelection.getState().ids.length > 0;

async function withFocused(work: (row: ExchangeSummary) => unknown): Promise<void> {
  const { focusedId } = useSelection.getState();
  const [row] = await call('exchange.summaries', { ids: focusedId === null ? [] : [focusedId] });
  if (row) await work(row);
}

async function copyUrls(): Promise<void> {
  const urls: string[] = [];
  for (let offset = 0; offset < useSelection.getState().ids.length; offset += 1000)
    for (const row of await selectedSummaries(offset)) urls.push(fieldText(row.url));
  await copyText(urls.join('\n'), urls.length === 1 ? 'the URL' : formatCount(urls.length, 'URL'));
}

/** Moves the selection to the next row that stays, as a file list does. */
async function deleteSelected(): Promise<void> {
  const ids = [...useSelection.getState().ids];
  const gone = new Set(ids);
  const { rows, offset, focusedIndex } = useListRows.getState();
  const at = focusedIndex - offset;
  const stays = (row: { id: number }) => !gone.has(row.id);
  const next = at < 0 ? undefined : (rows.slice(at).find(stays) ?? rows.slice(0, at).findLast(stays));
  useSelection.setState({ ids: next ? [next.id] : [], focusedId: next?.id ?? null });
  await call('exchange.delete', { ids });
  announceRemoval(`Deleted ${formatCount(ids.length, 'exchange')}`);
}

function narrowBy(term: string): void {
  const { filter } = useSelection.getState();
  const earlier = /\bor\b/i.test(filter) ? `(${filter})` : filter;
  useSelection.setState({ filter: `${earlier} ${term}`.trim() });
}

function hostTerm(host: string): string {
  return `host:${quoteValue(host)}`;
}

const onRow = { menu: 'Exchange', context: 'exchange', enabled: hasSelection } as const;

export const exchangeCommands: readonly Command[] = [
  { ...onRow, id: 'exchange.copyUrl', title: 'Copy URL', group: 30, run: copyUrls },
  {
    ...onRow,
    id: 'exchange.pin',
    title: 'Pin',
    group: 40,
    shortcut: 'P',
    checked: () => focusedRow()?.pinned ?? false,
    run: () =>
      withFocused((row) => call('exchange.pin', { ids: [...useSelection.getState().ids], pinned: !row.pinned })),
  },
  {
    ...onRow,
    id: 'exchange.note',
    title: 'Note…',
    group: 40,
    shortcut: 'N',
    run: () => withFocused((row) => editNote(row.id)),
  },
  {
    ...onRow,
    id: 'exchange.showSession',
    title: 'Show its session',
    group: 60,
    shortcut: 'S',
    run: () => withFocused((row) => revealSession(row.sessionId)),
  },
  {
    ...onRow,
    id: 'exchange.onlyHost',
    title: 'Show only this host',
    group: 60,
    run: () => withFocused((row) => narrowBy(hostTerm(row.host))),
  },
  {
    ...onRow,
    id: 'exchange.hideHost',
    title: 'Hide this host',
    group: 60,
    run: () => withFocused((row) => narrowBy(`-${hostTerm(row.host)}`)),
  },
  { ...onRow, id: 'exchange.delete', title: 'Delete', group: 90, shortcut: 'Delete', run: deleteSelected },
  { id: 'exchange.selectAll', title: 'Select all exchanges', menu: 'Edit', group: 20, run: selectAll },
  {
    id: 'filter.clear',
    title: 'Clear the filter',
    menu: 'Edit',
    group: 30,
    enabled: () => useSelection.getState().filter !== '' || useSelection.getState().sessionId !== null,
    run: () => useSelection.setState({ filter: '', sessionId: null }),
  },
  {
    id: 'filter.stop',
    title: 'Stop the search',
    menu: 'Edit',
    group: 30,
    enabled: () => useListRows.getState().search?.phase === 'searching',
    run: () => call('view.stop', { view: VIEW }).then(refreshRows),
  },
  {
    id: 'exchange.follow',
    title: 'Go to the newest exchange',
    menu: 'View',
    group: 20,
    run() {
      showView('traffic');
      followNewest();
    },
  },
];
