import { CAPTURE_EXTENSION } from '../../src-shared/capture-name.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { filterForExchange } from '../../src-shared/rules/exchange-filter.ts';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { useSelection } from '../exchanges/selection.ts';
import { useCapture } from '../shell/capture-status.ts';
import { showView } from '../shell/view.ts';
import { toast } from '../ui/toast.tsx';
import { showPauses, usePauses } from './pauses-store.ts';
import { addRuleAtTop, newRule, useRules } from './rules-store.ts';

const filters = [{ name: 'Rules', extensions: ['json'] }];

async function importRules(): Promise<void> {
  const [path] = await call('desktop.chooseFiles', { title: 'Import rules', filters });
  if (path === undefined) return;
  const { added, turnedOff } = await call('rules.import', { path });
  showView('rules');
  const off = turnedOff === 0 ? '' : '. Those that name a local file are turned off.';
  toast(`Imported ${formatCount(added, 'rule')}${off}`, { tone: off ? 'warn' : 'ok' });
}

async function exportRules(): Promise<void> {
  const path = await call('desktop.chooseSavePath', { title: 'Export rules', defaultPath: 'rules.json', filters });
  if (path === null) return;
  await call('rules.export', { path });
  toast(`Exported the rules to ${path}`);
}

async function answerFromCapture(): Promise<void> {
  const [path] = await call('desktop.chooseFiles', {
    title: 'Answer from a capture',
    defaultPath: useCapture.getState().status?.path,
    filters: [{ name: 'Captures', extensions: [CAPTURE_EXTENSION] }],
  });
  if (path !== undefined) newRule({ name: 'Offline', match: '', action: { type: 'mock', path } });
}

/** A command on the exchange that is selected. */
function onExchange(id: string, title: string, run: (exchangeId: number) => Promise<void>): Command {
  const focused = () => useSelection.getState().focusedId;
  return {
    id,
    title,
    menu: 'Exchange',
    group: 50,
    context: 'exchange',
    enabled: () => focused() !== null,
    run: () => run(focused() ?? 0),
  };
}

async function likeThis(id: number) {
  const [exchange] = await call('exchange.summaries', { ids: [id] });
  if (exchange === undefined) throw new Error('this exchange is no longer in the capture');
  return filterForExchange({ ...exchange, url: fieldText(exchange.url).replace(/\?.*/s, '') });
}

export const ruleCommands: readonly Command[] = [
  onExchange('rules.mockExchange', 'Mock this response', async (id) =>
    addRuleAtTop(await call('rules.fromExchange', { id })),
  ),
  onExchange('rules.pauseLike', 'Pause requests like this', async (id) => {
    const { label, match } = await likeThis(id);
    await addRuleAtTop({ name: `Pause ${label}`, match, action: { type: 'breakpoint', side: 'both' } });
  }),
  onExchange('rules.newLike', 'New rule for requests like this…', async (id) => {
    newRule({ match: (await likeThis(id)).match, action: { type: 'respond' } });
  }),
  { id: 'rules.new', title: 'New rule…', menu: 'Tools', group: 20, run: () => newRule() },
  { id: 'rules.mockCapture', title: 'Answer from a capture…', menu: 'Tools', group: 20, run: answerFromCapture },
  { id: 'rules.import', title: 'Import rules…', menu: 'Tools', group: 20, run: importRules },
  {
    id: 'rules.export',
    title: 'Export rules…',
    menu: 'Tools',
    group: 20,
    enabled: () => useRules.getState().rules.length > 0,
    run: exportRules,
  },
  {
    id: 'rules.showPauses',
    title: 'Show paused exchanges',
    menu: 'Tools',
    group: 20,
    shortcut: 'Mod+B',
    enabled: () => usePauses.getState().pauses.length > 0,
    run: showPauses,
  },
];
