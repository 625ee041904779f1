import { excerpt } from '../../wire/syntax.ts';
import { ProtocolError } from '../message/errors.ts';
import { asciiHost } from '../message/outgoing-request.ts';
import type { Url, UrlInit } from '../message/url.ts';
import { hostPort, type Origin, parseAuthority } from '../raw/origin.ts';
import { isHttpProxy } from '../raw/proxy-dial.ts';

/** The way to an origin. Requests whose routes have the same key share connections. */
export interface PoolRoute {
  readonly key: string;
  readonly origin: Origin;
  readonly proxy: URL | undefined;
  /** Whether requests go to the proxy itself, with absolute targets, and not through a tunnel. */
  readonly forwarded: boolean;
}

const PROXY_SCHEMES = ['http:', 'https:', 'socks5:', 'socks5h:'];

export function originOf({ scheme, host }: Url): Origin {
  if (scheme !== 'http' && scheme !== 'https')
    throw new ProtocolError(`the scheme ${excerpt(scheme)} is not supported`);
  if (host === '') throw new ProtocolError('the URL has no host');
  const origin = parseAuthority(scheme, asciiHost(host).replace('%', '%25'));
  if (origin === undefined) throw new ProtocolError(`${excerpt(host)} is not a valid host and port`);
  return origin;
}

export function routeTo(url: Url, via: UrlInit | undefined): PoolRoute {
  const origin = originOf(url);
  const address = `${origin.scheme}://${hostPort(origin.host, origin.port)}`;
  if (via === undefined) return { key: address, origin, proxy: undefined, forwarded: false };
  const proxy = URL.canParse(String(via)) ? new URL(String(via)) : undefined;
  if (proxy === undefined || !PROXY_SCHEMES.includes(proxy.protocol)) {
    throw new ProtocolError('the URL of a proxy must start with http://, https:// or socks5://');
  }
  const forwarded = origin.scheme === 'http' && isHttpProxy(proxy);
  return { key: `${proxy.href} ${forwarded ? '' : address}`, origin, proxy, forwarded };
}
