// What a redirect does to a request. These rules need no client, so a replay follows them too.

export interface RedirectRule {
  readonly method: string;
  /** Whether the body is sent again. If not, the fields that describe it stay behind as well. */
  readonly keepsBody: boolean;
}

/** How to follow `status` after a request with `method`, or undefined for a status that is not followed. */
export function redirectRule(method: string, status: number): RedirectRule | undefined {
  if (status === 307 || status === 308) return { method, keepsBody: true };
  if (status < 301 || status > 303) return undefined;
  return { method: method === 'HEAD' ? 'HEAD' : 'GET', keepsBody: false };
}

export function isCredentialField(name: string): boolean {
  return /^(?:authorization|www-authenticate|cookie2?|proxy-authorization|proxy-authenticate)$/i.test(name);
}

export function isBodyField(name: string): boolean {
  return /^(?:content-(?:type|length|encoding|language|location)|transfer-encoding|trailer|expect)$/i.test(name);
}

interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/** Whether credentials meant for `first` may go to `next`: the same host or a subdomain of it, on the same port. */
export function sharesCredentials(first: Endpoint, next: Endpoint): boolean {
  if (next.port !== first.port) return false;
  // An IPv6 zone can end in anything, a domain name included.
  return next.host === first.host || (!next.host.includes(':') && next.host.endsWith(`.${first.host}`));
}
