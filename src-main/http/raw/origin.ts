/** Where a request goes. `host` is in lower case, and an IPv6 address has no brackets. */
export interface Origin {
  readonly scheme: 'http' | 'https';
  readonly host: string;
  readonly port: number;
}

const DEFAULT_PORTS = { http: 80, https: 443 } as const;
const AUTHORITY = /^(?:\[([0-9a-f:.]+)(?:%(?:25)?([\w.~-]+))?\]|([\w.~\-%]+))(?::(\d{0,5}))?$/i;

/** Reads `host`, `host:port` or `[v6]:port`. */
export function parseAuthority(scheme: Origin['scheme'], authority: string): Origin | undefined {
  const match = AUTHORITY.exec(authority);
  if (match === null) return undefined;
  const [, v6, zone, name, digits] = match;
  const port = digits ? Number(digits) : DEFAULT_PORTS[scheme];
  if (port < 1 || port > 65535) return undefined;
  return { scheme, host: (v6 ?? name ?? '').toLowerCase() + (zone === undefined ? '' : `%${zone}`), port };
}

export interface SplitUrl {
  readonly origin: Origin;
  /** As written, without any user name and password. */
  readonly authority: string;
  /** The path and query as written; it always starts with a slash. */
  readonly target: string;
}

const ABSOLUTE_URL = /^(http|ws)(s?):\/\/([^/?#]*)/i;

/** Splits an absolute URL without normalising it, as `new URL` would. `ws` and `wss` count as `http` and `https`. */
export function splitUrl(url: string): SplitUrl | undefined {
  const match = ABSOLUTE_URL.exec(url);
  if (match === null) return undefined;
  const [start, , secure, written = ''] = match;
  const authority = written.slice(written.lastIndexOf('@') + 1);
  const origin = parseAuthority(secure ? 'https' : 'http', authority);
  if (origin === undefined) return undefined;
  const rest = url.slice(start.length);
  return { origin, authority, target: rest.startsWith('/') ? rest : `/${rest}` };
}

/** `host:port`, with brackets around an IPv6 address. */
export function hostPort(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** As it stands in a URL or a `Host` field: without the scheme's default port. */
export function authorityOf({ scheme, host, port }: Origin): string {
  if (port !== DEFAULT_PORTS[scheme]) return hostPort(host, port);
  return host.includes(':') ? `[${host}]` : host;
}

export function sameOrigin(a: Origin, b: Origin): boolean {
  return a.port === b.port && a.host === b.host && a.scheme === b.scheme;
}

/** An address as a socket reports it, without the `::ffff:` that an IPv6 listener puts before an IPv4 one. */
export function plainAddress(address: string | undefined): string {
  return address?.replace(/^::ffff:(?=\d+\.)/, '') ?? '';
}
