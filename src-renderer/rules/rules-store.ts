import { create } from 'zustand';
import type { RulesState } from '../../src-shared/ipc/rule-calls.ts';
import type { ActionType } from '../../src-shared/rules/actions.ts';
import { checkRule, type Rule, ruleName } from '../../src-shared/rules/rule.ts';
import { call, onPush } from '../bridge.ts';
import { showView } from '../shell/view.ts';
import { toast } from '../ui/toast.tsx';

/** A rule as it stands in the editor, where it may be wrong. */
export interface RuleDraft {
  readonly name?: string | undefined;
  readonly match: string;
  readonly action: { readonly type: ActionType; readonly [member: string]: unknown };
}

interface Editing {
  /** Null for a rule that has not been added yet. */
  readonly index: number | null;
  readonly draft: RuleDraft;
  readonly unsaved: boolean;
  /** Tells one sitting from the next, so that the form starts afresh. */
  readonly key: number;
}

interface RulesStore extends RulesState {
  readonly editing: Editing | null;
}

export const useRules = create<RulesStore>(() => ({ rules: [], refusal: null, editing: null }));

let sittings = 0;

export async function followRules(): Promise<void> {
  onPush('rules.state', (state) => useRules.setState(state));
  onPush('rules.hits', (hits) =>
    useRules.setState(({ rules }) => ({
      rules: rules.map((state, index) => ({ ...state, hits: hits[index] ?? state.hits })),
    })),
  );
  useRules.setState(await call('rules.state'));
}

function currentRules(): Rule[] {
  return useRules.getState().rules.map(({ rule }) => rule);
}

async function setRules(rules: readonly Rule[]): Promise<void> {
  useRules.setState(await call('rules.set', { rules: [...rules] }));
}

/** Where a rule is now, or -1. A toast's action may be taken after rules have been moved, added or deleted. */
function indexOf(rule: Rule | undefined): number {
  const sought = JSON.stringify({ ...rule, enabled: undefined });
  return currentRules().findIndex((other) => JSON.stringify({ ...other, enabled: undefined }) === sought);
}

/** An edit that is left unsaved can be had back. */
function startEditing(index: number | null, draft: RuleDraft, unsaved: boolean): void {
  const left = useRules.getState().editing;
  if (left?.unsaved) {
    const saved = currentRules()[left.index ?? -1];
    const run = () => startEditing(indexOf(saved) === -1 ? null : indexOf(saved), left.draft, true);
    toast('The changes to that rule were not saved', { tone: 'warn', action: { label: 'Go back', run } });
  }
  useRules.setState({ editing: { index, draft, unsaved, key: ++sittings } });
  showView('rules');
}

export function editRule(index: number): void {
  const rule = currentRules()[index];
  if (rule !== undefined && useRules.getState().editing?.index !== index) startEditing(index, rule, false);
  showView('rules');
}

export function newRule(draft: RuleDraft = { match: '', action: { type: 'respond' } }): void {
  startEditing(null, draft, false);
}

function patchEditing(part: Partial<Editing>): void {
  useRules.setState(({ editing }) => ({ editing: editing && { ...editing, ...part } }));
}

export function changeRuleDraft(draft: RuleDraft): void {
  patchEditing({ draft, unsaved: true });
}

export function discardDraft(): void {
  const index = useRules.getState().editing?.index ?? null;
  useRules.setState({ editing: null });
  if (index !== null) editRule(index);
}

export async function saveDraft(): Promise<void> {
  const { editing } = useRules.getState();
  if (editing === null) return;
  const rules = currentRules();
  const index = editing.index ?? rules.length;
  const checked = checkRule({ ...editing.draft, enabled: rules[index]?.enabled });
  if (checked.fault !== undefined) throw new Error(`${checked.fault.member}: ${checked.fault.cause}`);
  rules[index] = checked.rule;
  await setRules(rules);
  patchEditing({ index, unsaved: false });
}

/** Puts a rule in force ahead of the others, and offers to edit it. */
export async function addRuleAtTop(rule: Rule): Promise<void> {
  await setRules([rule, ...currentRules()]);
  renumber((index) => index + 1);
  const [added] = currentRules();
  toast(`Added the rule "${ruleName(rule, 0)}"`, { action: { label: 'Edit', run: () => editRule(indexOf(added)) } });
}

function renumber(change: (index: number) => number): void {
  const index = useRules.getState().editing?.index ?? null;
  if (index !== null) patchEditing({ index: change(index) });
}

export function setEnabled(index: number, enabled: boolean): Promise<void> {
  return setRules(currentRules().map((rule, at) => (at === index ? { ...rule, enabled } : rule)));
}

export async function moveRule(from: number, by: -1 | 1): Promise<void> {
  const rules = currentRules();
  const to = from + by;
  if (to < 0 || to >= rules.length) return;
  rules.splice(to, 0, ...rules.splice(from, 1));
  await setRules(rules);
  renumber((index) => (index === from ? to : index === to ? from : index));
}

export async function deleteRule(index: number): Promise<void> {
  const rules = currentRules();
  const [rule] = rules.splice(index, 1);
  if (rule === undefined) return;
  await setRules(rules);
  useRules.setState({ editing: null });
  async function undo() {
    await setRules(currentRules().toSpliced(index, 0, rule as Rule));
    renumber((at) => (at >= index ? at + 1 : at));
  }
  toast(`Deleted "${ruleName(rule, index)}"`, { action: { label: 'Undo', run: undo } });
}

export async function chooseScript(path: string): Promise<void> {
  useRules.setState(await call('rules.chooseScript', { path }));
}
