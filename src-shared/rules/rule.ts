import { RE2JS } from 're2js';
import { z } from 'zod';
import { messageOf } from '../failure.ts';
import { compileFilter, type Filter } from '../filter/filter.ts';
import { ACTIONS, type Action, actionSchema, stageOf } from './actions.ts';

export const RULES_VERSION = 1;
const MAX_RULES = 10_000;

const ruleSchema = z.strictObject({
  name: z.string().optional(),
  enabled: z.boolean().optional(),
  match: z.string(),
  action: actionSchema,
});

export type Rule = z.output<typeof ruleSchema>;

/** What is wrong with a rule. `member` is a path such as `action.status`, or empty for the rule as a whole. */
export interface RuleFault {
  readonly member: string;
  readonly cause: string;
}

/** What an exchange that the rule changed calls it. `index` counts from 0. */
export function ruleName(rule: Rule, index: number): string {
  return rule.name?.trim() || `rule ${index + 1} (${rule.action.type})`;
}

/** Whether a filter cannot be decided until the origin has answered. */
export function asksAboutResponse({ needs }: Filter): boolean {
  return needs.has('response') || needs.has('record');
}

/** A `replace` action's regex. It runs in linear time, so no body can stall the traffic with it. */
export function compileFind(source: string): RE2JS {
  return RE2JS.compile(RE2JS.translateRegExp(source));
}

function causeOf(issue: z.core.$ZodIssue): string {
  const given = issue.input === undefined ? undefined : JSON.stringify(issue.input).slice(0, 60);
  switch (issue.code) {
    case 'unrecognized_keys':
      return 'is not a member that Roundtrip knows';
    case 'invalid_union':
      return `must be one of ${Object.keys(ACTIONS).join(', ')}`;
    case 'invalid_type': {
      const kind = { int: 'a whole number', object: 'an object', array: 'a list', tuple: 'a [name, value] pair' }[
        String(issue.expected)
      ];
      return given === undefined ? 'is missing' : `must be ${kind ?? `a ${issue.expected}`}, not ${given}`;
    }
    case 'invalid_value':
      return `must be one of ${issue.values.join(', ')}, not ${given}`;
    case 'too_small':
      return issue.origin === 'string' ? 'must not be empty' : `must be at least ${issue.minimum}, not ${given}`;
    case 'too_big':
      return `must be at most ${issue.maximum}, not ${given}`;
    default:
      return issue.message;
  }
}

function actionFault(action: Action): RuleFault | undefined {
  if (action.type === 'respond' && action.body !== undefined && action.bodyBase64 !== undefined) {
    return { member: 'action.bodyBase64', cause: 'cannot stand beside "body"' };
  }
  if (action.type === 'throttle' && !(action.preset ?? action.downKbps ?? action.upKbps)) {
    return { member: 'action.preset', cause: 'is missing; give it, "downKbps" or "upKbps"' };
  }
  if (action.type === 'send-to' && !URL.canParse(action.url))
    return { member: 'action.url', cause: 'is not a valid URL' };
  try {
    if (action.type === 'replace' && action.regex) compileFind(action.find);
  } catch (error) {
    return { member: 'action.find', cause: messageOf(error) };
  }
  return undefined;
}

function matchFault({ match, action }: Rule): RuleFault | undefined {
  try {
    if (!asksAboutResponse(compileFilter(match)) || stageOf(action) !== 'request') return undefined;
    return { member: 'match', cause: `asks about the response, but this "${action.type}" acts before there is one` };
  } catch (error) {
    return { member: 'match', cause: messageOf(error) };
  }
}

/** Generators write null for a member that is left out. */
function withoutNulls(given: unknown): unknown {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return given;
  const members = Object.entries(given).filter(([, value]) => value !== null);
  return Object.fromEntries(members.map(([key, value]) => [key, key === 'action' ? withoutNulls(value) : value]));
}

/** Checks one rule as it was written, and fills in its defaults. */
export function checkRule(given: unknown): { rule: Rule; fault?: undefined } | { fault: RuleFault } {
  const parsed = ruleSchema.safeParse(withoutNulls(given), { reportInput: true });
  if (parsed.success) {
    const fault = matchFault(parsed.data) ?? actionFault(parsed.data.action);
    return fault === undefined ? { rule: parsed.data } : { fault };
  }
  // A misspelt member also leaves one missing, and the spelling is the cause.
  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue === undefined) return { fault: { member: '', cause: parsed.error.message } };
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  return { fault: { member: path.join('.'), cause: causeOf(issue) } };
}

/** Throws at the first wrong rule, naming it, the member and the cause. */
export function checkRules(given: readonly unknown[]): Rule[] {
  if (given.length > MAX_RULES) throw new Error(`there can be ${MAX_RULES} rules at most`);
  return given.map((written, index) => {
    const checked = checkRule(written);
    if (checked.fault === undefined) return checked.rule;
    const name = z.object({ name: z.string() }).safeParse(written).data?.name;
    const { member, cause } = checked.fault;
    throw new Error(`rule ${index + 1}${name ? ` (${JSON.stringify(name)})` : ''}: ${member && `${member}: `}${cause}`);
  });
}
