import { Trash2 } from 'lucide-react';
import { type FormEvent, useMemo, useState } from 'react';
import { ACTIONS, type ActionType, membersOf } from '../../src-shared/rules/actions.ts';
import { checkRule } from '../../src-shared/rules/rule.ts';
import { useFilterCompletion } from '../exchanges/filter-completion.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { capitalized } from '../ui/capitalized.ts';
import { FormField } from '../ui/form.tsx';
import { Notice } from '../ui/notice.tsx';
import { Split } from '../ui/split.tsx';
import { attempt } from '../ui/toast.tsx';
import { MatchPreview } from './match-preview.tsx';
import { MemberInput } from './member-input.tsx';
import {
  changeRuleDraft,
  chooseScript,
  deleteRule,
  discardDraft,
  type RuleDraft,
  saveDraft,
  useRules,
} from './rules-store.ts';

const TYPES = Object.keys(ACTIONS) as ActionType[];
const GROUPS = [...new Set(TYPES.map((type) => ACTIONS[type].group))];

/** A text that must be there may still be empty, as a field's value may. */
function blankAction(type: ActionType): RuleDraft['action'] {
  const texts = membersOf(type).filter(({ optional, input }) => !optional && (input === 'line' || input === 'text'));
  return { ...Object.fromEntries(texts.map(({ name }) => [name, ''])), type };
}

function UnchosenScript({ path }: { path: string }) {
  const allow = <Button onClick={() => attempt(() => chooseScript(path))}>Let it run</Button>;
  return (
    <Notice tone="warn" actions={allow}>
      <code>{path}</code> has not been chosen on this computer, so this rule does nothing. A script runs with all your
      rights: read it first.
    </Notice>
  );
}

function MatchField({ draft, isNew, error }: { draft: RuleDraft; isNew: boolean; error: string | undefined }) {
  const { input, list, offeredAt } = useFilterCompletion(draft.match, (match) => changeRuleDraft({ ...draft, match }));
  return (
    <div className="rule-when">
      <FormField
        label="When"
        hint="A filter, as in the toolbar. With none, the rule matches everything."
        error={offeredAt === null ? error : undefined}
      >
        <input
          {...input}
          className="mono"
          // biome-ignore lint/a11y/noAutofocus: the user has just asked for a new rule, and this is where it starts
          autoFocus={isNew}
          placeholder="Such as host:api.shop.test path:/orders"
        />
      </FormField>
      <div className="filter-popup" hidden={offeredAt === null}>
        {list}
      </div>
    </div>
  );
}

export function RuleEditor() {
  const editing = useRules((state) => state.editing);
  const saved = useRules(({ rules }) => rules[editing?.index ?? -1]);
  // What is merely not filled in yet is no error until the user tries to save.
  const [tried, setTried] = useState(false);
  const fault = useMemo(() => editing && checkRule(editing.draft).fault, [editing]);
  if (editing === null) return null;
  const { draft, index, unsaved } = editing;
  const { action } = draft;

  function errorAt(member: string, value: unknown): string | undefined {
    const here = fault?.member === member || fault?.member.startsWith(`${member}.`);
    if (!fault || !here || (!tried && (value === undefined || value === ''))) return undefined;
    return member === 'match' ? capitalized(fault.cause) : `This ${fault.cause}`;
  }

  function submit(event: FormEvent) {
    event.preventDefault();
    setTried(true);
    if (!fault) attempt(saveDraft);
  }

  return (
    <Split id="rule-editor" label="Rule and what it matches" direction="column" share={70} least={110}>
      <form className="pane" aria-label="Rule" noValidate onSubmit={submit}>
        <div className="bar">
          <h2 className="pane-title grow">
            {index === null ? 'New rule' : `Rule ${index + 1}${unsaved ? ', not saved' : ''}`}
          </h2>
          {index !== null && (
            <IconButton icon={Trash2} label="Delete the rule" onClick={() => attempt(() => deleteRule(index))} />
          )}
          <Button disabled={!unsaved && index !== null} onClick={discardDraft}>
            {index === null ? 'Cancel' : 'Revert'}
          </Button>
          <Button type="submit" variant="primary" disabled={!unsaved && index !== null}>
            {index === null ? 'Add rule' : 'Save'}
          </Button>
        </div>
        {saved?.problem && saved.rule.action.type === 'script' && <UnchosenScript path={saved.rule.action.path} />}
        <div className="scroll padded">
          <div className="stack rule-form">
            <MatchField draft={draft} isNew={index === null} error={errorAt('match', draft.match)} />
            <div className="rule-pair">
              <FormField label="Do" hint={ACTIONS[action.type].help}>
                <select
                  value={action.type}
                  onChange={({ target }) =>
                    changeRuleDraft({ ...draft, action: blankAction(target.value as ActionType) })
                  }
                >
                  {GROUPS.map((group) => (
                    <optgroup key={group} label={group}>
                      {TYPES.filter((type) => ACTIONS[type].group === group).map((type) => (
                        <option key={type} value={type}>
                          {ACTIONS[type].label}
                        </option>
                      ))}
                    </optgroup>
                  ))}
                </select>
              </FormField>
              <FormField label="Rule name" hint="Shown on the exchanges that it changes.">
                <input
                  value={draft.name ?? ''}
                  onChange={({ target }) => changeRuleDraft({ ...draft, name: target.value || undefined })}
                />
              </FormField>
            </div>
            {membersOf(action.type).map((member) => (
              <MemberInput
                key={`${action.type} ${member.name}`}
                member={member}
                value={action[member.name]}
                error={errorAt(`action.${member.name}`, action[member.name])}
                onChange={(value) => changeRuleDraft({ ...draft, action: { ...action, [member.name]: value } })}
              />
            ))}
          </div>
        </div>
      </form>
      <MatchPreview filter={fault?.member === 'match' ? null : draft.match} />
    </Split>
  );
}
