import type { RuleState } from '../../src-shared/ipc/rule-calls.ts';
import { type Rule, ruleName } from '../../src-shared/rules/rule.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import type { RawRoundTripper } from '../http/raw/message.ts';
import type { RulePolicy } from '../proxy/policy.ts';
import { behaviourOf } from './behaviours.ts';
import { type RulesInForce, runRules } from './chain.ts';
import { LiveRule } from './live-rule.ts';
import type { Pauses } from './pauses.ts';

export interface RuleSetOptions {
  readonly pauses: Pauses;
  /** Why a rule may not run here. */
  problemWith(rule: Rule): string | null;
  onHit(): void;
}

interface Entry {
  readonly rule: Rule;
  /** Its filter and action, by which it is known again after an edit of the list. */
  readonly identity: string;
  readonly live: LiveRule;
  readonly problem: string | null;
}

/** The rules in force. An exchange runs to its end under the rules that it began with. */
export class RuleSet implements RulePolicy {
  readonly #options: RuleSetOptions;
  #entries: readonly Entry[] = [];
  #inForce: RulesInForce | undefined;

  constructor(options: RuleSetOptions) {
    this.#options = options;
  }

  get rules(): Rule[] {
    return this.#entries.map(({ rule }) => rule);
  }

  states(): RuleState[] {
    return this.#entries.map(({ rule, live, problem }) => ({ rule, hits: live.hits, problem }));
  }

  /** `rules` must have passed `checkRules`. */
  set(rules: readonly Rule[]): void {
    const { pauses, problemWith, onHit } = this.#options;
    const before = new Map(this.#entries.map(({ identity, live }) => [identity, live]));
    this.#entries = rules.map((rule, index) => {
      const identity = JSON.stringify([rule.match, rule.action]);
      const live = before.get(identity) ?? new LiveRule(rule, behaviourOf(rule.action, pauses));
      before.delete(identity);
      live.name = ruleName(rule, index);
      return { rule, identity, live, problem: problemWith(rule) };
    });
    const active = this.#entries
      .filter(({ rule, problem }) => rule.enabled !== false && problem === null)
      .map(({ live }) => live);
    const early = active.filter(({ late }) => !late).sort((a, b) => Number(a.standsIn) - Number(b.standsIn));
    this.#inForce = active.length === 0 ? undefined : { early, late: active.filter(({ late }) => late), onHit };
  }

  wrap(next: RawRoundTripper): RawRoundTripper<RecordedRequest> {
    return {
      roundTrip: (request) =>
        this.#inForce === undefined ? next.roundTrip(request) : runRules(this.#inForce, request, next),
    };
  }

  answers(host: string): 'none' | 'some' | 'all' {
    let share: 'none' | 'some' = 'none';
    const subject = { host: host.toLowerCase() };
    for (const { sparesOrigin, filter } of this.#inForce?.early ?? []) {
      const matches = sparesOrigin !== 'none' && filter.test(subject);
      if (matches === true && sparesOrigin === 'all') return 'all';
      if (matches !== false) share = 'some';
    }
    return share;
  }
}
