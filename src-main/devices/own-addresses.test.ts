import { expect, test } from 'vitest';
import { ownAddresses } from './own-addresses.ts';

test('puts the local network before bridges, tunnels and self-assigned addresses, and leaves loopback out', () => {
  const v4 = (address, internal = false) => [{ family: 'IPv4', address, internal }];
  const adapters = {
    lo: v4('127.0.0.1', true),
    en5: v4('169.254.3.4'),
    docker0: v4('172.17.0.1'),
    utun3: v4('100.64.0.2'),
    eth0: v4('203.0.113.5'),
    wlan0: [{ family: 'IPv6', address: 'fe80::1', internal: false }, ...v4('192.168.1.20')],
  };
  expect(ownAddresses(adapters).map(({ adapter }) => adapter)).toEqual(['wlan0', 'eth0', 'docker0', 'utun3', 'en5']);
});
