import type { HostList } from '../../src-shared/ipc/device-calls.ts';
import { call } from '../bridge.ts';
import { toast } from '../ui/toast.tsx';

/** Puts a host on a list, and says `outcome` of it, with a way to undo that. */
export async function addHost(list: HostList, host: string | undefined, outcome: string): Promise<void> {
  if (!host) throw new Error('the selection names no host');
  await call('network.addHosts', { list, hosts: [host] });
  toast(`${host} ${outcome}`, { action: { label: 'Undo', run: () => call('network.removeHost', { list, host }) } });
}

export function passThrough(host: string | undefined): Promise<void> {
  return addHost('passThrough', host, 'is passed through from its next connection');
}
