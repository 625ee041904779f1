import { flushSync } from 'react-dom';
import { THEMES } from '../../src-shared/ipc/desktop-calls.ts';
import type { Command } from '../commands/command.ts';
import { openPalette } from '../commands/palette.tsx';
import { revealExchange, useSelection } from '../exchanges/selection.ts';
import { setTheme, THEME_NAMES, useDesktop } from '../settings/desktop.ts';
import { openSettings } from '../settings/open-settings.ts';
import { COLUMN_HEADS, EXCHANGE_LIST, focusInTraffic, focusLanes } from './focus.ts';
import { detailBelow, lanesShown } from './layout.ts';
import { showView, useView, VIEW_NAMES } from './view.ts';

const view = { menu: 'View' } as const;

export const windowCommands: readonly Command[] = [
  { ...view, id: 'window.palette', title: 'Commands…', group: 0, shortcut: 'Mod+K', run: openPalette },
  ...VIEW_NAMES.map(({ id, label }, index) => ({
    ...view,
    id: `view.${id}`,
    title: label,
    group: 10,
    shortcut: `Mod+${index + 1}`,
    checked: () => useView.getState().view === id,
    run: () => (id === 'traffic' ? focusInTraffic(EXCHANGE_LIST) : showView(id)),
  })),
  {
    ...view,
    id: 'window.focusLanes',
    title: 'Go to the sessions',
    group: 20,
    shortcut: 'Mod+Shift+J',
    run: focusLanes,
  },
  {
    ...view,
    id: 'window.focusDetail',
    title: 'Go to the details',
    group: 20,
    run: () => focusInTraffic('.details [role=tab][aria-selected=true]'),
  },
  {
    ...view,
    id: 'window.focusColumns',
    title: 'Go to the column headings',
    group: 20,
    run: () => focusInTraffic(COLUMN_HEADS),
  },
  {
    ...view,
    id: 'window.lanes',
    title: 'Show sessions',
    group: 40,
    shortcut: 'Mod+J',
    checked: lanesShown.get,
    run: () => lanesShown.set(!lanesShown.get()),
  },
  {
    ...view,
    id: 'window.detailBelow',
    title: 'Details below the list',
    group: 40,
    checked: detailBelow.get,
    run() {
      const { focusedId } = useSelection.getState();
      flushSync(() => detailBelow.set(!detailBelow.get()));
      if (focusedId !== null) revealExchange(focusedId);
    },
  },
  ...THEMES.map((theme) => ({
    ...view,
    id: `theme.${theme}`,
    title: THEME_NAMES[theme],
    group: 40,
    submenu: 'Theme',
    checked: () => useDesktop.getState().theme === theme,
    run: () => setTheme(theme),
  })),
  { ...view, id: 'window.reload', title: 'Reload the window', group: 50, run: () => location.reload() },
  {
    id: 'filter.focus',
    title: 'Filter',
    menu: 'Edit',
    group: 30,
    shortcut: 'Mod+F',
    run: () => focusInTraffic('.filter-box input'),
  },
  { id: 'window.settings', title: 'Settings…', menu: 'File', group: 90, shortcut: 'Mod+,', run: () => openSettings() },
  { id: 'help.filters', title: 'Filter reference', menu: 'Help', group: 10, run: () => openSettings('filters') },
  {
    id: 'help.shortcuts',
    title: 'Keyboard shortcuts',
    menu: 'Help',
    group: 10,
    shortcut: 'F1',
    run: () => openSettings('shortcuts'),
  },
];
