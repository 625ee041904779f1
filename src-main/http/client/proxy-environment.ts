import { BlockList, isIP } from 'node:net';
import type { Request } from '../message/request.ts';
import { Url, type UrlInit } from '../message/url.ts';
import type { ProxyFunc } from './transport-options.ts';

/** Always chooses this proxy. */
export function proxyURL(url: UrlInit): ProxyFunc {
  const proxy = new Url(url);
  return () => proxy;
}

function variable(name: string): string {
  return process.env[name] || process.env[name.toLowerCase()] || '';
}

function inNetwork(address: string, network: string, bits?: string): boolean {
  const version = isIP(network);
  const width = version === 4 ? 32 : 128;
  if (version === 0 || version !== isIP(address) || Number(bits) > width) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, bits === undefined ? width : Number(bits), family);
  return list.check(address, family);
}

/** An entry is `*`, a network, or an address or a domain with an optional port. A leading dot means subdomains only. */
function exempts(entry: string, host: string, port: string): boolean {
  if (entry === '*') return true;
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (network !== undefined) return inNetwork(host, network, bits);
  const [, v6, plain = entry, onlyPort] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(entry) ?? [];
  const name = (v6 ?? plain).replace(/^\*\./, '.');
  if (name === '' || (onlyPort !== undefined && onlyPort !== port)) return false;
  if (isIP(name) !== 0) return inNetwork(host, name);
  return name.startsWith('.') ? host.endsWith(name) : host === name || host.endsWith(`.${name}`);
}

/** Chooses by `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`, or their lower-case forms. Loopback is never proxied. */
export function proxyFromEnvironment({ url }: Request): Url | undefined {
  const secure = url.scheme === 'https';
  const host = url.hostname.toLowerCase();
  if (host === 'localhost' || host === '::1' || (host.startsWith('127.') && isIP(host) === 4)) return undefined;
  const value = variable(secure ? 'HTTPS_PROXY' : 'HTTP_PROXY').trim();
  if (value === '') return undefined;
  // Under CGI, a client's `Proxy` field becomes this variable.
  if (!secure && process.env.REQUEST_METHOD) throw new Error('HTTP_PROXY is not trusted in a CGI program');
  const port = url.port || (secure ? '443' : '80');
  const entries = variable('NO_PROXY').toLowerCase().split(',');
  if (entries.some((entry) => exempts(entry.trim(), host, port))) return undefined;
  return new Url(value.includes('://') ? value : `http://${value}`);
}
