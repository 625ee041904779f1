import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { replayCalls } from '../../src-shared/ipc/replay-calls.ts';
import type { RoutePolicy } from '../proxy/policy.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface ReplayFeature {
  readonly handlers: Handlers<typeof replayCalls>;

  close(): Promise<void>;
}

export async function openReplayFeature(
  _context: FeatureContext,
  _captures: CaptureFeature,
  _routes: RoutePolicy,
): Promise<ReplayFeature> {
  return { handlers: {}, close: async () => {} };
}
