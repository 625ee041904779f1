import { compileFilter, type Filter } from '../../src-shared/filter/filter.ts';
import { stageOf } from '../../src-shared/rules/actions.ts';
import { asksAboutResponse, type Rule } from '../../src-shared/rules/rule.ts';
import type { Behaviour } from './step.ts';

/** A rule that is ready to run. It outlives edits to the list, so its hits and its script's state do too. */
export class LiveRule {
  name = '';
  hits = 0;
  readonly filter: Filter;
  readonly behaviour: Behaviour;
  /** Whether it is decided by the response, and runs after the origin. */
  readonly late: boolean;
  /** Whether it may take the origin's place. Such rules run last, so the others act on their answers too. */
  readonly standsIn: boolean;
  /** Whether the origin is sure to be left alone when it matches, may be, or is not. */
  readonly sparesOrigin: 'all' | 'some' | 'none';

  constructor({ match, action }: Rule, behaviour: Behaviour) {
    const stage = stageOf(action);
    this.filter = compileFilter(match);
    this.behaviour = behaviour;
    this.late = stage === 'response' || asksAboutResponse(this.filter);
    this.standsIn = !this.late && (stage === 'answer' || action.type === 'mock');
    const mayForward = action.type === 'mock' && action.otherwise === 'forward';
    if (this.late) this.sparesOrigin = 'none';
    else if (mayForward || action.type === 'script' || action.type === 'breakpoint') this.sparesOrigin = 'some';
    else this.sparesOrigin = this.standsIn || action.type === 'send-to' ? 'all' : 'none';
  }
}
