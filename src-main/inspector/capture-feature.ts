import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { captureCalls } from '../../src-shared/ipc/capture-calls.ts';
import type { Recorder } from '../capture/recording.ts';
import type { FeatureContext } from './feature.ts';

export interface CaptureFeature {
  readonly handlers: Handlers<typeof captureCalls>;
  readonly recorder: Recorder;
  close(): Promise<void>;
}

export async function openCaptureFeature(_context: FeatureContext): Promise<CaptureFeature> {
  throw new Error('no capture feature yet');
}
