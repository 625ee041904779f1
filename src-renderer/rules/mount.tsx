import type { Mount } from '../shell/mount.ts';
import { showView } from '../shell/view.ts';
import { ruleCommands } from './commands.ts';
import { PauseBanner, PauseDialog } from './pause-dialog.tsx';
import { followPauses } from './pauses-store.ts';
import { followRules, useRules } from './rules-store.ts';
import './rules.css';

/** Traffic that is being changed should never come as a surprise. */
function RulesStatus() {
  const count = useRules(({ rules }) => rules.filter(({ rule, problem }) => rule.enabled !== false && !problem).length);
  if (count === 0) return null;
  return (
    <button type="button" className="tone-special" onClick={() => showView('rules')}>
      {count === 1 ? '1 rule is on' : `${count} rules are on`}
    </button>
  );
}

export const ruleMount: Mount = {
  commands: ruleCommands,
  start: () => Promise.all([followRules(), followPauses()]),
  Banner: PauseBanner,
  Status: RulesStatus,
  Overlay: PauseDialog,
};
