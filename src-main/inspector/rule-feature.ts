import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { ruleCalls } from '../../src-shared/ipc/rule-calls.ts';
import type { RulePolicy } from '../proxy/policy.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface RuleFeature {
  readonly handlers: Handlers<typeof ruleCalls>;
  readonly policy: RulePolicy;
  close(): Promise<void>;
}

export async function openRuleFeature(_context: FeatureContext, _captures: CaptureFeature): Promise<RuleFeature> {
  return { handlers: {}, policy: { wrap: (next) => next, answers: () => 'none' }, close: async () => {} };
}
