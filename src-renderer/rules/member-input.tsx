// The form of an action, made from its schema.
import { useState } from 'react';
import type { Field } from '../../src-shared/field.ts';
import type { ActionMember } from '../../src-shared/rules/actions.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, FormField } from '../ui/form.tsx';
import { attempt } from '../ui/toast.tsx';
import { chooseScript } from './rules-store.ts';

interface MemberProps {
  member: ActionMember;
  value: unknown;
  error: string | undefined;
  /** Undefined leaves the member out. */
  onChange(value: unknown): void;
}

function readFieldLines(text: string): Field[] | undefined {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const fields = lines.map((line): Field => {
    const [name = '', ...rest] = line.split(':');
    return [name.trim(), rest.join(':').trim()];
  });
  return fields.length === 0 ? undefined : fields;
}

/** Keeps the text as it is typed, since half a line does not survive being read and written again. */
function FieldLines({ member, value, error, onChange }: MemberProps) {
  const fields = (value ?? []) as readonly Field[];
  const [text, setText] = useState(() => fields.map((field) => field.join(': ')).join('\n'));
  return (
    <FormField label={member.label} hint={member.hint} error={error}>
      <textarea
        className="mono"
        rows={Math.min(10, Math.max(2, text.split('\n').length))}
        wrap="off"
        spellCheck={false}
        placeholder="Name: value"
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          onChange(readFieldLines(target.value));
        }}
      />
    </FormField>
  );
}

function PathInput({ member, value, error, onChange }: MemberProps) {
  async function choose() {
    const [path] = await call('desktop.chooseFiles', { title: member.label, folders: member.input === 'folder' });
    if (path === undefined) return;
    if (member.input === 'script') await chooseScript(path);
    onChange(path);
  }
  return (
    <div className="rule-path">
      <FormField label={member.label} hint={member.hint} error={error}>
        <input
          className="mono"
          spellCheck={false}
          value={String(value ?? '')}
          onChange={({ target }) => onChange(target.value)}
        />
      </FormField>
      <Button onClick={() => attempt(choose)}>Choose…</Button>
    </div>
  );
}

export function MemberInput(props: MemberProps) {
  const { member, value, error, onChange } = props;
  const { label, hint, input, choices, optional, fallback } = member;
  const labelled = { label, hint, error };
  const text = String(value ?? '');
  const setText = (typed: string) => onChange(typed === '' && optional ? undefined : typed);
  switch (input) {
    case 'line':
      return (
        <FormField {...labelled}>
          <input className="mono" spellCheck={false} value={text} onChange={({ target }) => setText(target.value)} />
        </FormField>
      );
    case 'text':
      return (
        <FormField {...labelled}>
          <textarea
            className="mono"
            rows={optional ? 6 : 2}
            spellCheck={false}
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </FormField>
      );
    case 'number':
      return (
        <FormField {...labelled}>
          <input
            className="rule-narrow"
            type="number"
            step="any"
            placeholder={String(fallback ?? '')}
            value={text}
            onChange={({ target }) => onChange(target.value === '' ? undefined : target.valueAsNumber)}
          />
        </FormField>
      );
    case 'choice':
      return (
        <FormField {...labelled}>
          <select
            className="rule-narrow"
            value={String(value ?? fallback ?? '')}
            onChange={({ target }) => setText(target.value)}
          >
            {fallback === undefined && <option value="">none</option>}
            {choices.map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </select>
        </FormField>
      );
    case 'switch':
      return (
        <Checkbox checked={value === true} onChange={(checked) => onChange(checked || undefined)}>
          {label}
          {hint && <span className="muted">{hint}</span>}
        </Checkbox>
      );
    case 'fields':
      return <FieldLines {...props} />;
    case 'file':
    case 'folder':
    case 'script':
      return <PathInput {...props} />;
    case 'bytes':
      return value === undefined ? null : (
        <div className="row">
          <span className={error ? 'tone-danger' : ''}>{`${label}: ${error ?? 'kept as it was captured'}.`}</span>
          <Button onClick={() => onChange(undefined)}>Remove</Button>
        </div>
      );
  }
}
