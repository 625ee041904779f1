// The only changes that the proxy makes to a request: those to what addresses the proxy.

import { isIP } from 'node:net';
import { parseAuthority, splitUrl } from '../http/raw/origin.ts';
import type { FieldBlock } from '../wire/field-block.ts';
import { RequestHead } from '../wire/head.ts';
import { withField, withRequestLine } from '../wire/head-writer.ts';

const PROXY_FIELD_NAME = /^proxy-(?:connection|authorization)$/i;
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
  const rest = head.text.slice(start + head.target.length);
  const kept = rest.replace(PROXY_FIELDS, '');
  const block = kept.length === rest.length ? head.block : withoutProxyFields(head.block);
  return new RequestHead(head.text.slice(0, start) + target + kept, block);
}

/** Undefined for odd lines, which have to be read again: what is odd may stay behind too. */
function withoutProxyFields(block: FieldBlock): FieldBlock | undefined {
  if (block.defect !== undefined || block.folds !== undefined || block.lfLines > 0) return undefined;
  const fields = block.fields.filter(([name]) => !PROXY_FIELD_NAME.test(name));
  return { ...block, fields, crlfLines: block.crlfLines - (block.fields.length - fields.length) };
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
  const moved = withPathPrefix(head, target);
  const named = parseAuthority('http', head.get(':authority') ?? head.get('host') ?? '');
  const namesPort =
    named !== undefined && (named.port === ownPort || named.host === 'localhost' || isIP(named.host) !== 0);
  return namesPort ? withAuthority(moved, target.host) : moved;
}

/** Puts the path of `base` before the request's own. An HTTP/2 request takes its scheme too. */
export function withPathPrefix(head: RequestHead, base: URL): RequestHead {
  const prefix = head.target.startsWith('/') ? base.pathname.replace(/\/$/, '') : '';
  const moved = prefix === '' ? head : withRequestLine(head, { target: prefix + head.target });
  if (head.get(':path') === undefined) return moved;
  return withField(withField(moved, ':path', moved.target), ':scheme', base.protocol.slice(0, -1));
}

export function withAuthority(head: RequestHead, authority: string): RequestHead {
  return withField(head, head.get(':authority') === undefined ? 'Host' : ':authority', authority);
}
