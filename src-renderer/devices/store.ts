import { create } from 'zustand';
import type { DeviceList, NetworkView } from '../../src-shared/ipc/device-calls.ts';
import type { Phone } from '../../src-shared/setup-steps.ts';
import { call, onPush } from '../bridge.ts';

export type ConnectTab = Phone | 'browser' | 'terminal';

interface DeviceState {
  readonly devices: DeviceList;
  readonly network: NetworkView | null;
  /** What the dialog shows, or null while it is closed. */
  readonly tab: ConnectTab | null;
}

export const useDevices = create<DeviceState>(() => ({
  devices: { held: [], known: [] },
  network: null,
  tab: null,
}));

export async function followDevices(): Promise<void> {
  const setDevices = (devices: DeviceList) => useDevices.setState({ devices });
  const setNetwork = (network: NetworkView) => useDevices.setState({ network });
  onPush('devices.list', setDevices);
  onPush('network.settings', setNetwork);
  await Promise.all([call('devices.list').then(setDevices), call('network.settings').then(setNetwork)]);
}

export function showConnectTab(tab: ConnectTab | null): void {
  useDevices.setState({ tab });
}
