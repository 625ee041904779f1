import { FileDown, FileUp, MousePointerClick, Plus, Wand } from 'lucide-react';
import { runCommand } from '../commands/registry.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Notice } from '../ui/notice.tsx';
import { Split } from '../ui/split.tsx';
import { RuleEditor } from './rule-editor.tsx';
import { RuleList } from './rule-list.tsx';
import { useRules } from './rules-store.ts';

function Welcome() {
  const actions = (
    <>
      <Button variant="primary" onClick={() => runCommand('rules.new')}>
        New rule
      </Button>
      <Button onClick={() => runCommand('rules.mockCapture')}>Answer from a capture…</Button>
      <Button onClick={() => runCommand('rules.import')}>Import…</Button>
    </>
  );
  return (
    <EmptyState icon={Wand} title="No rules yet" actions={actions}>
      Until there is one, traffic passes byte for byte. A rule can answer, change, slow down or pause whatever a filter
      matches. To mock a response, right-click it in Traffic.
    </EmptyState>
  );
}

export function RulesView() {
  const none = useRules(({ rules }) => rules.length === 0);
  const editingKey = useRules(({ editing }) => editing?.key);
  const refusal = useRules((state) => state.refusal);
  return (
    <div className="pane">
      {refusal !== null && <Notice tone="danger">{refusal}</Notice>}
      {none && editingKey === undefined ? (
        <Welcome />
      ) : (
        <Split id="rules" label="Rules and their editor" direction="row" share={38} least={280}>
          <section className="pane" aria-label="Rules">
            <div className="bar">
              <h2 className="pane-title">Rules</h2>
              <span className="muted grow">in order</span>
              <Button variant="quiet" icon={Plus} onClick={() => runCommand('rules.new')}>
                New rule
              </Button>
              <IconButton icon={FileDown} label="Import rules" onClick={() => runCommand('rules.import')} />
              <IconButton
                icon={FileUp}
                label="Export rules"
                disabled={none}
                onClick={() => runCommand('rules.export')}
              />
            </div>
            <RuleList />
          </section>
          {editingKey === undefined ? (
            <EmptyState icon={MousePointerClick} title="No rule is selected">
              Choose a rule to edit it, and to see what it matches.
            </EmptyState>
          ) : (
            <RuleEditor key={editingKey} />
          )}
        </Split>
      )}
    </div>
  );
}
