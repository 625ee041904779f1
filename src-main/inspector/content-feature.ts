import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { contentCalls } from '../../src-shared/ipc/content-calls.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface ContentFeature {
  readonly handlers: Handlers<typeof contentCalls>;

  close(): Promise<void>;
}

export async function openContentFeature(_context: FeatureContext, _captures: CaptureFeature): Promise<ContentFeature> {
  return { handlers: {}, close: async () => {} };
}
