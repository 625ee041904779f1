import type { Command } from '../commands/command.ts';
import { useSelection } from '../exchanges/selection.ts';
import { showDump } from './dump-dialog.tsx';
import {
  closeSession,
  GROUPING_NAMES,
  groupBy,
  toggleFollow,
  toggleShown,
  zoom,
  zoomToSession,
} from './lane-actions.ts';
import { GROUPINGS, laneGrouping, setAxis, useLanes } from './lane-rows.ts';

function chosenIsOpen(): boolean {
  const { sessionId } = useSelection.getState();
  const hasClosed = useLanes
    .getState()
    .rows.some((row) => row.kind === 'lane' && row.session.id === sessionId && row.session.closedAt !== null);
  return sessionId !== null && !hasClosed;
}

function withChosen(work: (id: number) => Promise<void>): () => unknown {
  return () => {
    const { sessionId } = useSelection.getState();
    return sessionId !== null && work(sessionId);
  };
}

const axis = { menu: 'View', group: 30, submenu: 'Time axis', context: 'session' } as const;
const lanes = { menu: 'View', group: 30, submenu: 'Sessions' } as const;

export const sessionCommands: readonly Command[] = [
  { ...axis, id: 'lanes.zoomIn', title: 'Zoom in', shortcut: '=', run: () => zoom(0.5) },
  { ...axis, id: 'lanes.zoomOut', title: 'Zoom out', shortcut: '-', run: () => zoom(2) },
  {
    ...axis,
    id: 'lanes.fit',
    title: 'Fit',
    shortcut: '0',
    checked: () => useLanes.getState().axis.mode === 'fit',
    run: () => setAxis({ mode: 'fit' }),
  },
  {
    ...axis,
    id: 'lanes.follow',
    title: 'Follow',
    shortcut: 'F',
    checked: () => useLanes.getState().axis.mode === 'follow',
    run: toggleFollow,
  },
  ...GROUPINGS.map((grouping) => ({
    ...lanes,
    id: `lanes.group.${grouping}`,
    title: GROUPING_NAMES[grouping],
    checked: () => laneGrouping.get() === grouping,
    run: () => groupBy(grouping),
  })),
  {
    ...lanes,
    id: 'lanes.openOnly',
    title: 'Open only',
    checked: () => useLanes.getState().show === 'open',
    run: () => toggleShown('open'),
  },
  {
    ...lanes,
    id: 'lanes.stalledOnly',
    title: 'Stalled only',
    checked: () => useLanes.getState().show === 'stalled',
    run: () => toggleShown('stalled'),
  },
  {
    id: 'session.zoom',
    title: 'Zoom to the session',
    menu: 'View',
    group: 30,
    context: 'session',
    shortcut: 'Z',
    enabled: () => useSelection.getState().sessionId !== null,
    run: withChosen(zoomToSession),
  },
  {
    id: 'sessions.dump',
    title: 'Dump sessions',
    menu: 'Capture',
    group: 20,
    context: 'session',
    shortcut: 'Mod+Shift+D',
    run: showDump,
  },
  {
    id: 'session.close',
    title: 'Close the session',
    menu: 'Capture',
    group: 20,
    context: 'session',
    shortcut: 'X',
    enabled: chosenIsOpen,
    run: withChosen(closeSession),
  },
];
