import { networkInterfaces } from 'node:os';
import type { SetupFacts } from '../../src-shared/ipc/device-calls.ts';

/** Bridges of containers and virtual machines, and VPN tunnels: a phone is seldom behind one. */
const VIRTUAL_ADAPTER = /^(docker|br-|veth|virbr|vmnet|vboxnet|utun|tun|tap|wg|tailscale|zt)|virtual|vmware|wsl/i;
const PRIVATE_ADDRESS = /^(192\.168\.|10\.|172\.(1[6-9]|2\d|3[01])\.)/;

/** This computer's IPv4 addresses, with the one that a phone on the same Wi-Fi would use first. */
export function ownAddresses(adapters = networkInterfaces()): SetupFacts['addresses'] {
  const rank = ({ address, adapter }: SetupFacts['addresses'][number]) =>
    (address.startsWith('169.254.') ? 4 : 0) +
    (VIRTUAL_ADAPTER.test(adapter) ? 2 : 0) +
    (PRIVATE_ADDRESS.test(address) ? 0 : 1);
  return Object.entries(adapters)
    .flatMap(([adapter, entries = []]) =>
      entries
        .filter(({ family, internal }) => family === 'IPv4' && !internal)
        .map(({ address }) => ({ address, adapter })),
    )
    .sort((a, b) => rank(a) - rank(b));
}
