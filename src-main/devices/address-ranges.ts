import { BlockList, isIP } from 'node:net';

function parseRange(text: string): { address: string; bits: number; family: 'ipv4' | 'ipv6' } {
  const [address = '', prefix, ...rest] = text.split('/');
  const version = isIP(address);
  if (version === 0 || rest.length > 0) {
    throw new Error(`"${text}" is not an IP address or a range such as 192.168.1.0/24`);
  }
  const most = version === 4 ? 32 : 128;
  if (prefix !== undefined && (!/^\d{1,3}$/.test(prefix) || Number(prefix) > most)) {
    throw new Error(`the prefix length in "${text}" must be a number from 0 to ${most}`);
  }
  return { address, bits: prefix === undefined ? most : Number(prefix), family: version === 4 ? 'ipv4' : 'ipv6' };
}

/** Gives back an address or a CIDR range, and throws for anything else. */
export function checkedRange(text: string): string {
  parseRange(text);
  return text;
}

export function rangeMatcher(ranges: readonly string[]): (address: string) => boolean {
  if (ranges.length === 0) return () => false;
  const list = new BlockList();
  for (const { address, bits, family } of ranges.map(parseRange)) list.addSubnet(address, bits, family);
  return (address) => {
    const version = isIP(address);
    return version !== 0 && list.check(address, version === 4 ? 'ipv4' : 'ipv6');
  };
}
