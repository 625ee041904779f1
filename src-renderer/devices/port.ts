// Opens the port to the network, and closes it again.
import type { ListenStatus } from '../../src-shared/ipc/proxy-calls.ts';
import { call } from '../bridge.ts';
import { useListening } from '../shell/listening.ts';

const LOOPBACK = '127.0.0.1';

export function isLoopbackHost(host: string): boolean {
  return host === 'localhost' || host === '::1' || host.startsWith('127.');
}

export function isOpenToNetwork(listener: ListenStatus = useListening.getState()): boolean {
  return listener.state === 'listening' && !isLoopbackHost(listener.host);
}

export async function openToNetwork(): Promise<void> {
  const before = await call('proxy.status');
  if (isOpenToNetwork(before)) return;
  const status = await call('proxy.listen', { host: '0.0.0.0' });
  if (status.state !== 'failed') return;
  await call(
    'proxy.listen',
    before.state === 'listening' ? { host: before.host, port: before.port } : { host: LOOPBACK },
  );
  throw new Error(`cannot open the port to the network: ${status.message}`);
}

export async function closeToNetwork(): Promise<void> {
  await call('proxy.listen', { host: LOOPBACK });
  await call('devices.disconnectAll');
  await keepOpenAtStart(false);
}

export function keepOpenAtStart(keep: boolean): Promise<void> {
  return call('network.saveAddress', { host: keep ? '0.0.0.0' : LOOPBACK });
}
