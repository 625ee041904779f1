// The only changes that the proxy makes to a request: those to what addresses the proxy.
import { isIP } from 'node:net';
import { parseAuthority, splitUrl } from '../http/raw/origin.ts';
import { RequestHead } from '../wire/head.ts';
import { withField, withRequestLine } from '../wire/head-writer.ts';

const PROXY_FIELDS = /(?<=\n)proxy-(?:connection|authorization):[^\n]*\n(?:[ \t][^\n]*\n)*/gi;

/**
 * A request to a proxy as its origin should get it: the absolute target becomes a path, and `Proxy-Connection` and
 * `Proxy-Authorization` stay behind. Any other request is returned as it is.
 */
export function forOrigin(head: RequestHead, url = splitUrl(head.target)): RequestHead {
  if (url === undefined) return head;
  // RFC 9112 §3.2.4: a client writes "OPTIONS *" to a proxy as a URL with no path.
  const target = head.method === 'OPTIONS' && url.target === '/' && !head.target.endsWith('/') ? '*' : url.target;
  const start = head.lineStart + head.method.length + 1;
  const rest = head.text.slice(start + head.target.length).replace(PROXY_FIELDS, '');
  return new RequestHead(head.text.slice(0, start) + target + rest);
}

/** A request for an upstream HTTP proxy, which is addressed as we were. */
export function forUpstreamProxy(head: RequestHead, authority: string, authorization: string | undefined): RequestHead {
  if (head.defect !== undefined || !(head.target.startsWith('/') || head.target === '*')) return head;
  const absolute = withRequestLine(head, { target: `http://${authority}${head.target === '*' ? '' : head.target}` });
  return authorization === undefined ? absolute : withField(absolute, 'Proxy-Authorization', authorization);
}

/**
 * A request that came to the port itself, for the reverse target. Its `Host` changes only where it names the port, so
 * a client that was led here by DNS keeps its own.
 */
export function forReverseTarget(head: RequestHead, target: URL, ownPort: number): RequestHead {
  let result = head;
  const prefix = target.pathname.replace(/\/$/, '');
  if (prefix !== '' && head.target.startsWith('/')) {
    result = withRequestLine(result, { target: prefix + head.target });
    if (head.multiplexed) result = withField(result, ':path', result.target);
  }
  if (head.multiplexed) result = withField(result, ':scheme', target.protocol.slice(0, -1));
  const field = head.get(':authority') === undefined ? 'host' : ':authority';
  const named = parseAuthority('http', head.get(field) ?? '');
  if (named !== undefined && (named.port === ownPort || named.host === 'localhost' || isIP(named.host) !== 0)) {
    result = withField(result, field, target.host);
  }
  return result;
}
