import { isIP } from 'node:net';
import { CookieJar as Store, Cookie as StoredCookie } from 'tough-cookie';
import { Url, type UrlInit } from '../message/url.ts';
import type { Cookie } from './cookie.ts';

/** Where a client keeps cookies between requests. */
export interface CookieJar {
  /** Takes the cookies of a response from `url`, and keeps those that its policy allows. */
  setCookies(url: Url, cookies: readonly Cookie[]): void;
  /** The cookies to send to `url`. */
  cookies(url: Url): Cookie[];
}

/** The part of a URL that cookies depend on, if it is one that can have any. */
function cookieUrl(source: UrlInit): URL | undefined {
  const { scheme, host, rawPath } = new Url(source);
  const text = `${scheme}://${host.replace(/%.*\]/, ']')}${rawPath}`;
  return (scheme === 'http' || scheme === 'https') && host !== '' && URL.canParse(text) ? new URL(text) : undefined;
}

/** A jar in memory, by RFC 6265. It refuses a cookie for a public suffix such as `co.uk` or `github.io`. */
export class MemoryCookieJar implements CookieJar {
  readonly #store = new Store(undefined, { allowSecureOnLocal: false, prefixSecurity: 'unsafe-disabled' });

  setCookies(source: UrlInit, cookies: readonly Cookie[]): void {
    const url = cookieUrl(source);
    if (url === undefined) return;
    // A host that is an address or has a single label has no subdomains to share a cookie with.
    const alone = isIP(url.hostname) !== 0 || !url.hostname.includes('.');
    for (const { name, value, quoted, path, domain, expires, maxAge, secure } of cookies) {
      const stored = new StoredCookie({
        key: name,
        value: quoted ? `"${value}"` : value,
        path: path?.startsWith('/') ? path : null,
        domain: !domain || (alone && domain === url.hostname) ? null : domain.replace(/^\./, ''),
        // The store would count Max-Age from the last use of the cookie.
        expires: maxAge === undefined ? (expires ?? 'Infinity') : expiryAfter(maxAge),
        secure: secure ?? false,
      });
      // The store takes a Secure cookie only from a secure URL; RFC 6265 limits only where it is sent.
      this.#store.setCookieSync(stored, url.href.replace(/^http:/, 'https:'), { ignoreError: true });
    }
  }

  cookies(source: UrlInit): Cookie[] {
    const url = cookieUrl(source);
    if (url === undefined) return [];
    return this.#store
      .getCookiesSync(url.href, { sort: true })
      .map(({ key, value }) =>
        value.startsWith('"') ? { name: key, value: value.slice(1, -1), quoted: true } : { name: key, value },
      );
  }
}

const LAST_DATE_MS = 8.64e15;

function expiryAfter(seconds: number): Date {
  return new Date(seconds <= 0 ? 0 : Math.min(Date.now() + seconds * 1000, LAST_DATE_MS));
}
