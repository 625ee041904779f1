import { Send } from 'lucide-react';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Notice } from '../ui/notice.tsx';
import { Split } from '../ui/split.tsx';
import { DraftPane } from './draft-pane.tsx';
import { ResultsPane } from './results-pane.tsx';
import { TabStrip } from './tab-strip.tsx';
import { activeTab, useTabs } from './tabs-store.ts';

export function ReplayView() {
  const tab = useTabs(activeTab);
  const problem = useTabs((state) => state.problem);
  const start = (
    <Button variant="primary" onClick={() => runCommand('replay.new')}>
      New request
    </Button>
  );
  return (
    <div className="pane">
      {problem !== null && <Notice tone="danger">Drafts are not being saved: {problem}</Notice>}
      {tab === undefined ? (
        <EmptyState icon={Send} title="No drafts yet" actions={start}>
          Select an exchange in Traffic and press {shortcutOf('replay.edit')} to edit it and send it again, or start
          from nothing with {shortcutOf('replay.new')}.
        </EmptyState>
      ) : (
        <>
          <TabStrip activeId={tab.id} />
          <Split id="replay" label="Request and results" direction="column" share={44} least={150}>
            <DraftPane key={tab.id} tab={tab} />
            <ResultsPane key={tab.id} tab={tab} />
          </Split>
        </>
      )}
    </div>
  );
}
