// A pattern is a name, a name with `*` for any text, `.name` for a domain and all below it, an address or a CIDR range.
import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { checkedRange, rangeMatcher } from './address-ranges.ts';

export type HostMatcher = (host: string) => boolean;

const isRange = (pattern: string) => isIP(pattern.split('/')[0] ?? '') !== 0;

/** A pattern as it is stored and matched. Throws for one that could never match. */
export function checkedHostPattern(text: string): string {
  const pattern = text
    .trim()
    .toLowerCase()
    .replace(/^\[(.*)\]$/, '$1');
  if (isRange(pattern)) return checkedRange(pattern);
  if (pattern.includes('/')) throw new Error(`"${text}" is not a host: leave out the scheme and the path`);
  if (/:\d+$/.test(pattern)) throw new Error(`"${text}" has a port: name the host alone`);
  const labels = pattern.replace(/\.$/, '').split('.');
  const ascii = labels.map((label) => (/^[ -~]*$/.test(label) ? label : domainToASCII(label) || '?')).join('.');
  if (!/^\.?[\w*~-]+(\.[\w*~-]+)*$/.test(ascii)) {
    throw new Error(`"${text}" is not a host name, a pattern such as *.example.com, or an address range`);
  }
  return ascii;
}

/** Takes each literal part at its first place, which needs no backtracking. */
function matchesParts(parts: readonly string[], host: string): boolean {
  const first = parts[0] ?? '';
  const last = parts[parts.length - 1] ?? '';
  if (!host.startsWith(first) || !host.endsWith(last)) return false;
  let at = first.length;
  for (let index = 1; index < parts.length - 1; index++) {
    const part = parts[index] ?? '';
    at = host.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return at <= host.length - last.length;
}

export function hostMatcher(patterns: readonly string[]): HostMatcher {
  if (patterns.length === 0) return () => false;
  const checked = patterns.map(checkedHostPattern);
  const names = checked
    .filter((pattern) => !isRange(pattern))
    .flatMap((pattern) => (pattern.startsWith('.') ? [pattern.slice(1), `*${pattern}`] : [pattern]));
  const exact = new Set(names.filter((name) => !name.includes('*')));
  const wild = names.filter((name) => name.includes('*')).map((name) => name.split('*'));
  const inRanges = rangeMatcher(checked.filter(isRange));
  return (given) => {
    const host = (given.endsWith('.') ? given.slice(0, -1) : given).toLowerCase();
    return exact.has(host) || wild.some((parts) => matchesParts(parts, host)) || inRanges(host);
  };
}
