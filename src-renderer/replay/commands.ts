import { newDraft } from '../../src-shared/draft.ts';
import type { ReplayTab } from '../../src-shared/ipc/replay-calls.ts';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { useSelection } from '../exchanges/selection.ts';
import { useView } from '../shell/view.ts';
import { toast } from '../ui/toast.tsx';
import { askToReplayInOrder } from './in-order-dialog.tsx';
import { replayUnedited } from './quick-replay.tsx';
import { askToRepeat } from './repeat-dialog.tsx';
import { activityOf, cancelTab, dismissTab, sendTab } from './sending.ts';
import { activeTab, changeDraft, openDraft, stepTab } from './tabs-store.ts';

const inTraffic = () => useView.getState().view === 'traffic';
const isBusy = (tab: ReplayTab) => activityOf(tab.id).busyId !== undefined;

async function edit(): Promise<void> {
  const exchangeId = useSelection.getState().focusedId;
  if (exchangeId !== null) openDraft(await call('replay.draft', { exchangeId }));
}

async function again(): Promise<void> {
  const [exchangeId, ...more] = useSelection.getState().ids;
  if (exchangeId === undefined) return;
  if (more.length > 0) return askToReplayInOrder([exchangeId, ...more]);
  await replayUnedited(exchangeId);
}

async function toggleRaw({ id, draft }: ReplayTab): Promise<void> {
  const { raw } = draft;
  if (raw === null) return changeDraft(id, { raw: await call('replay.raw', { draft }) });
  changeDraft(id, { raw: null });
  const unedited = await call('replay.raw', { draft }).catch(() => undefined);
  if (unedited?.text === raw.text) return;
  toast('The form does not have your raw edits', {
    tone: 'warn',
    action: { label: 'Undo', run: () => changeDraft(id, { raw }) },
  });
}

/** A command for the draft that is on show. */
function onTab(
  command: Pick<Command, 'id' | 'title' | 'shortcut'>,
  run: (tab: ReplayTab) => unknown,
  enabled: (tab: ReplayTab) => boolean = () => true,
): Command {
  const shown = () => (useView.getState().view === 'replay' ? activeTab() : undefined);
  return {
    ...command,
    menu: 'Exchange',
    group: 10,
    submenu: 'Draft',
    enabled() {
      const tab = shown();
      return tab !== undefined && enabled(tab);
    },
    run() {
      const tab = shown();
      return tab && run(tab);
    },
  };
}

export const replayCommands: readonly Command[] = [
  {
    id: 'replay.edit',
    title: 'Edit and replay',
    menu: 'Exchange',
    group: 10,
    shortcut: 'Mod+E',
    context: 'exchange',
    enabled: () => inTraffic() && useSelection.getState().focusedId !== null,
    run: edit,
  },
  {
    id: 'replay.again',
    title: 'Replay unedited',
    menu: 'Exchange',
    group: 10,
    shortcut: 'Mod+R',
    context: 'exchange',
    enabled: () => inTraffic() && useSelection.getState().ids.length > 0,
    run: again,
  },
  {
    id: 'replay.new',
    title: 'New request',
    menu: 'Exchange',
    group: 10,
    shortcut: 'Mod+T',
    run: () => openDraft(newDraft()),
  },
  onTab({ id: 'replay.send', title: 'Send the draft', shortcut: 'Mod+Enter' }, sendTab, (tab) => !isBusy(tab)),
  onTab(
    { id: 'replay.repeat', title: 'Repeat the draft…', shortcut: 'Mod+Shift+Enter' },
    askToRepeat,
    (tab) => !isBusy(tab),
  ),
  onTab({ id: 'replay.cancel', title: 'Cancel sending', shortcut: 'Mod+Shift+X' }, cancelTab, isBusy),
  onTab({ id: 'replay.raw', title: 'Switch between form and raw', shortcut: 'Mod+Shift+R' }, toggleRaw),
  onTab({ id: 'replay.duplicate', title: 'Duplicate the draft' }, (tab) => openDraft(tab.draft)),
  onTab({ id: 'replay.next', title: 'Next draft', shortcut: 'Mod+PageDown' }, () => stepTab(1)),
  onTab({ id: 'replay.previous', title: 'Previous draft', shortcut: 'Mod+PageUp' }, () => stepTab(-1)),
  onTab({ id: 'replay.close', title: 'Close the draft', shortcut: 'Mod+W' }, dismissTab),
];
