import { ArrowDown, ArrowUp } from 'lucide-react';
import { type KeyboardEvent, useRef } from 'react';
import type { RuleState } from '../../src-shared/ipc/rule-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { ACTIONS } from '../../src-shared/rules/actions.ts';
import { ruleName } from '../../src-shared/rules/rule.ts';
import { Badge } from '../ui/badge.tsx';
import { IconButton } from '../ui/button.tsx';
import { attempt } from '../ui/toast.tsx';
import { editRule, moveRule, setEnabled, useRules } from './rules-store.ts';

interface RowProps {
  state: RuleState;
  index: number;
  last: boolean;
  selected: boolean;
  onKeyDown(event: KeyboardEvent): void;
}

function RuleRow({ state: { rule, hits, problem }, index, last, selected, onKeyDown }: RowProps) {
  const name = ruleName(rule, index);
  const { label } = ACTIONS[rule.action.type];
  const on = rule.enabled !== false;
  return (
    <li className="rule-row row" data-selected={selected} data-on={on}>
      <input
        type="checkbox"
        aria-label={`${name}: on`}
        checked={on}
        onChange={() => attempt(() => setEnabled(index, !on))}
      />
      <button
        type="button"
        className="rule-summary grow"
        aria-current={selected}
        onClick={() => editRule(index)}
        onKeyDown={onKeyDown}
      >
        <span className="row">
          <strong className="truncate">{rule.name || label}</strong>
          {rule.name && <span className="muted truncate">{label}</span>}
          {problem !== null && <Badge tone="warn">not chosen</Badge>}
        </span>
        <span className="muted truncate rule-match">{rule.match || 'everything'}</span>
      </button>
      <span className="rule-hits muted numeric">{formatCount(hits, 'hit')}</span>
      <IconButton
        icon={ArrowUp}
        label={`Move ${name} up`}
        tabIndex={-1}
        disabled={index === 0}
        onClick={() => attempt(() => moveRule(index, -1))}
      />
      <IconButton
        icon={ArrowDown}
        label={`Move ${name} down`}
        tabIndex={-1}
        disabled={last}
        onClick={() => attempt(() => moveRule(index, 1))}
      />
    </li>
  );
}

/** The arrow keys choose a rule, and with Alt they move it. */
export function RuleList() {
  const rules = useRules((state) => state.rules);
  const selected = useRules(({ editing }) => editing?.index);
  const list = useRef<HTMLOListElement>(null);

  function onKeyDown(event: KeyboardEvent, index: number) {
    const by = event.key === 'ArrowUp' ? -1 : event.key === 'ArrowDown' ? 1 : undefined;
    if (by === undefined) return;
    event.preventDefault();
    attempt(async () => {
      if (event.altKey) await moveRule(index, by);
      else editRule(index + by);
      list.current?.querySelectorAll<HTMLElement>('.rule-summary')[index + by]?.focus();
    });
  }

  return (
    <ol ref={list} className="scroll rule-list">
      {rules.map((state, index) => (
        <RuleRow
          key={index}
          state={state}
          index={index}
          last={index === rules.length - 1}
          selected={index === selected}
          onKeyDown={(event) => onKeyDown(event, index)}
        />
      ))}
    </ol>
  );
}
