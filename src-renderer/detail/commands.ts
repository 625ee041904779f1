import type { Side } from '../../src-shared/exchange.ts';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { useSelection } from '../exchanges/selection.ts';
import { showView, useView } from '../shell/view.ts';
import { copyBody, saveBody } from '../viewers/body-actions.ts';
import { addProtoFiles } from '../viewers/proto-files.tsx';
import { type Body, withOpenBody } from '../viewers/use-body.ts';
import { useFindRequests } from '../viewers/use-finding.ts';
import { DETAIL_TABS, detailTab } from './detail-tabs.ts';

const hasFocused = () => useSelection.getState().focusedId !== null;

async function withFocusedBody(slot: Side, work: (body: Body) => Promise<void>): Promise<void> {
  const exchangeId = useSelection.getState().focusedId ?? 0;
  const message = (await call('exchange.get', { id: exchangeId }))?.slots[slot];
  if (message?.bodyForm === 'missing') throw new Error(`the ${slot} body was not recorded`);
  if (!message?.wireSize) throw new Error(`this exchange has no ${slot} body`);
  await withOpenBody({ kind: 'body', exchangeId, slot }, work);
}

const bodyCommands = (['response', 'request'] as const).flatMap((side): Command[] => {
  const shared = { menu: 'Exchange', group: 30, submenu: 'Body', context: 'exchange', enabled: hasFocused } as const;
  return [
    {
      ...shared,
      id: `detail.copy.${side}`,
      title: `Copy the ${side} body`,
      run: () => withFocusedBody(side, copyBody),
    },
    {
      ...shared,
      id: `detail.save.${side}`,
      title: `Save the ${side} body…`,
      run: () => withFocusedBody(side, saveBody),
    },
  ];
});

const tabCommands = DETAIL_TABS.map(
  (tab, index): Command => ({
    id: `detail.show${tab}`,
    title: `Show ${tab}`,
    menu: 'View',
    group: 25,
    submenu: 'Details',
    shortcut: `Alt+${index + 1}`,
    enabled: hasFocused,
    run() {
      showView('traffic');
      detailTab.set(tab);
    },
  }),
);

export const detailCommands: readonly Command[] = [
  ...tabCommands,
  ...bodyCommands,
  {
    id: 'detail.find',
    title: 'Find in the body',
    menu: 'Edit',
    group: 30,
    shortcut: 'Mod+Shift+F',
    enabled: () => hasFocused() || useView.getState().view === 'replay',
    run: () => useFindRequests.setState((count) => count + 1, true),
  },
  { id: 'detail.addProtoFiles', title: 'Add .proto files…', menu: 'Tools', group: 30, run: addProtoFiles },
];
