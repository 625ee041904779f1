import { create } from 'zustand';
import type { ListenStatus } from '../../src-shared/ipc/proxy-calls.ts';
import { call, onPush } from '../bridge.ts';

export const useListening = create<ListenStatus>(() => ({ state: 'stopped' }));

export async function watchListening(): Promise<void> {
  onPush('proxy.status', (status) => useListening.setState(status, true));
  useListening.setState(await call('proxy.status'), true);
}

export function addressOf({ host, port }: { host: string; port: number }): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function isEveryAddress(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

/** Where a program on this computer finds the proxy. */
export function localAddressOf({ host, port }: { host: string; port: number }): string {
  return addressOf({ host: isEveryAddress(host) ? '127.0.0.1' : host, port });
}
