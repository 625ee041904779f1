import { checkRules } from '../../../src-shared/rules/rule.ts';
import { eventually, startRig } from '../../proxy/testing/test-proxy.ts';
import { Pauses } from '../pauses.ts';
import { RuleSet } from '../rule-set.ts';

export function ruleSetOf(rules, pauses = new Pauses(() => {})) {
  const ruleSet = new RuleSet({ pauses, problemWith: () => null, onHit() {} });
  ruleSet.set(checkRules(rules.map((rule) => (rule.type ? { match: '', action: rule } : rule))));
  return ruleSet;
}

/** A proxy and a scripted origin with these rules in force. A bare action stands for a rule that matches everything. */
export async function startRuleRig(...rules) {
  const pauses = new Pauses(() => {});
  const ruleSet = ruleSetOf(rules, pauses);
  const rig = await startRig({
    rules: { wrap: (next) => ruleSet.wrap(next), answers: (host) => ruleSet.answers(host) },
  });
  async function paused() {
    const { id } = await eventually(() => pauses.list()[0] ?? Promise.reject(new Error('nothing is paused')));
    return { ...pauses.message(id), decide: (decision) => pauses.decide(id, decision) };
  }
  return { ...rig, ruleSet, pauses, paused };
}
