import type { ReactNode } from 'react';
import { z } from 'zod';
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import type { SortColumn } from '../../src-shared/ipc/capture-calls.ts';
import { formatClock, formatDuration, formatSize } from '../../src-shared/quantities.ts';
import { preference } from '../settings/preference.ts';
import { PathCell, StatusCell } from './cells.tsx';
import { shortType, shownUrl } from './row-text.ts';

export interface Column {
  readonly id: SortColumn;
  readonly title: string;
  readonly width: number;
  /** How far it gives way in a narrow list, until the user sets its width. */
  readonly least?: number;
  /** It is left out of a list narrower than this, until the user asks for it. */
  readonly needsList?: number;
  readonly look?: 'number' | 'quiet';
  readonly hidden?: true;
  cell(row: ExchangeSummary): ReactNode;
}

export const COLUMNS: readonly Column[] = [
  { id: 'id', title: '#', width: 38, look: 'number', cell: (row) => row.id },
  {
    id: 'startedAt',
    title: 'Started',
    width: 96,
    look: 'number',
    hidden: true,
    cell: (row) => formatClock(row.startedAt),
  },
  { id: 'session', title: 'Session', width: 64, look: 'number', hidden: true, cell: (row) => row.sessionId },
  { id: 'status', title: 'Status', width: 54, cell: (row) => <StatusCell row={row} /> },
  { id: 'method', title: 'Method', width: 72, cell: (row) => row.method.slice(0, 40) },
  { id: 'host', title: 'Host', width: 150, least: 80, look: 'quiet', cell: (row) => shownUrl(row.url).authority },
  { id: 'path', title: 'Path', width: 140, cell: (row) => <PathCell row={row} /> },
  { id: 'version', title: 'Version', width: 72, look: 'quiet', hidden: true, cell: (row) => row.httpVersion },
  { id: 'type', title: 'Type', width: 56, needsList: 660, look: 'quiet', cell: (row) => shortType(row.contentType) },
  {
    id: 'requestSize',
    title: 'Sent',
    width: 60,
    look: 'number',
    hidden: true,
    cell: (row) => formatSize(row.requestSize),
  },
  {
    id: 'size',
    title: 'Size',
    width: 60,
    look: 'number',
    cell: (row) => (row.status === null ? '' : formatSize(row.responseSize)),
  },
  {
    id: 'duration',
    title: 'Time',
    width: 64,
    look: 'number',
    cell: (row) =>
      row.durationMs === null ? <span className="tone-accent">open</span> : formatDuration(row.durationMs),
  },
  { id: 'comment', title: 'Note', width: 160, least: 60, hidden: true, cell: (row) => row.comment.slice(0, 200) },
];

export const NARROWEST = 32;
export const WIDEST = 4000;

const change = z.object({ width: z.number().min(NARROWEST).max(WIDEST).optional(), shown: z.boolean().optional() });

type ColumnChanges = Record<string, z.infer<typeof change>>;

/** What the user has changed, by column. */
export const columnChanges = preference<ColumnChanges>('list.columns', z.record(z.string(), change), {});

export function changeColumn(id: SortColumn, changed: z.infer<typeof change>): void {
  const all = columnChanges.get();
  columnChanges.set({ ...all, [id]: { ...all[id], ...changed } });
}

export function shownColumns(changes: ColumnChanges, listWidth: number): Column[] {
  return COLUMNS.filter(
    ({ id, hidden, needsList = 0 }) => id === 'path' || (changes[id]?.shown ?? (!hidden && listWidth >= needsList)),
  );
}

/** The CSS grid of the columns, in which the path takes what is left until it is resized, and the width below which it scrolls. */
export function columnGrid(
  columns: readonly Column[],
  changes: ColumnChanges,
  highestId: number,
): { template: string; leastWidth: number } {
  const tracks = columns.map(({ id, width, least }) => {
    const set = changes[id]?.width;
    const usual = id === 'id' ? Math.max(width, 14 + 8 * String(highestId).length) : width;
    const min = set ?? least ?? usual;
    return { min, css: `minmax(${min}px, ${id === 'path' && set === undefined ? '1fr' : `${set ?? usual}px`})` };
  });
  return {
    template: tracks.map((track) => track.css).join(' '),
    leastWidth: tracks.reduce((sum, track) => sum + track.min, 0),
  };
}
