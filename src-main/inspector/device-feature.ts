import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { deviceCalls } from '../../src-shared/ipc/device-calls.ts';
import type { NetworkPolicy } from '../proxy/policy.ts';
import type { FeatureContext } from './feature.ts';

export interface DeviceFeature {
  readonly handlers: Handlers<typeof deviceCalls>;
  readonly policy: NetworkPolicy;
  /** Where to listen when the command line does not say. */
  savedAddress(): { host: string; port: number };
  close(): Promise<void>;
}

export async function openDeviceFeature(_context: FeatureContext): Promise<DeviceFeature> {
  throw new Error('no device feature yet');
}
