import { type AddressInfo, BlockList, isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { hostPort, plainAddress } from '../http/raw/origin.ts';
import { TransferError } from '../http/raw/transfer-error.ts';

function listOf(addresses: readonly string[]): BlockList {
  const list = new BlockList();
  for (const address of addresses) list.addAddress(address, address.includes(':') ? 'ipv6' : 'ipv4');
  return list;
}

function has(list: BlockList, address: string): boolean {
  const bare = address.replace(/%.*/, '');
  return isIP(bare) !== 0 && list.check(bare, bare.includes(':') ? 'ipv6' : 'ipv4');
}

// A connection to the unspecified address goes to loopback.
const UNSPECIFIED = listOf(['0.0.0.0', '::']);
const LOOPBACK = listOf(['0.0.0.0', '::', '::1']);
LOOPBACK.addSubnet('127.0.0.0', 8);

/** Whether a client is on this computer, by its address as a socket reports it. */
export function isLocalClient(address: string): boolean {
  return address === '::1' || plainAddress(address).startsWith('127.');
}

function isLoopback(address: string): boolean {
  return has(LOOPBACK, address);
}

/** Whether a connection to this address, or to `localhost`, would come back to the listener. */
export function isOwnPort(listener: AddressInfo | undefined, host: string, port: number): boolean {
  if (listener === undefined || port !== listener.port) return false;
  if (host === 'localhost' || has(UNSPECIFIED, host)) return isLoopback(listener.address);
  if (!has(UNSPECIFIED, listener.address)) return has(listOf([listener.address]), host);
  const own = Object.values(networkInterfaces()).flatMap((addresses = []) => addresses.map(({ address }) => address));
  return isLoopback(host) || has(listOf(own), host);
}

export function loopError(host: string, port: number): TransferError {
  const cause = `${hostPort(host, port)} is Roundtrip's own port, so the request would loop`;
  return new TransferError('loop', 'proxy', 'connect', cause);
}

/** Says why a device may not connect to an address. */
export type AddressGuard = (address: string, port: number) => TransferError | undefined;

export const loopbackGuard: AddressGuard = (address, port) => {
  if (!isLoopback(address)) return undefined;
  const cause = `this device may not reach this computer's loopback services (${hostPort(address, port)})`;
  return new TransferError('forbidden', 'proxy', 'connect', cause);
};

export function loopGuard(listener: () => AddressInfo | undefined): AddressGuard {
  return (address, port) => (isOwnPort(listener(), address, port) ? loopError(address, port) : undefined);
}
