import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { formatCalls } from '../../src-shared/ipc/format-calls.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface FormatFeature {
  readonly handlers: Handlers<typeof formatCalls>;

  close(): Promise<void>;
}

export async function openFormatFeature(_context: FeatureContext, _captures: CaptureFeature): Promise<FormatFeature> {
  return { handlers: {}, close: async () => {} };
}
