import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { proxyCalls } from '../../src-shared/ipc/proxy-calls.ts';
import type { Recorder } from '../capture/recording.ts';
import type { NetworkPolicy, RulePolicy } from '../proxy/policy.ts';
import type { FeatureContext } from './feature.ts';

export interface ProxyFeature {
  readonly handlers: Handlers<typeof proxyCalls>;
  close(): Promise<void>;
}

export async function openProxyFeature(
  _c: FeatureContext,
  _r: Recorder,
  _n: NetworkPolicy,
  _p: RulePolicy,
): Promise<ProxyFeature> {
  throw new Error('no proxy feature yet');
}
