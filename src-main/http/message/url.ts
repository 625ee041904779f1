import { excerpt } from '../../wire/syntax.ts';
import { parseQuery } from '../forms/url-encoded.ts';
import { withoutDotSegments } from './dot-segments.ts';
import { ProtocolError } from './errors.ts';
import { checkEscapes, escapePath, percentDecode, percentEncode } from './percent-encoding.ts';

export type UrlInit = string | URL | Url;

// RFC 3986, appendix B.
const PARTS = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const HOST = /^(?:\[[\da-f:.]+(?:%25[\w.~%-]+)?\]|[\w\-.~!$&'()*+,;=\x80-\uffff]*)(?::\d*)?$/i;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that are refused
const CONTROL = /[\x00-\x1f\x7f]/;
const NOT_IN_RAW_PATH = /[^\w\-.~$&+,/:;=@!'()*[\]%]+/g;
const NOT_IN_QUERY = /[^\x21-\x7e]+/g;

/**
 * A URL or a relative reference, kept as it was written. The global `URL` will not do for a request: it resolves `..`,
 * has no relative form, and refuses an IPv6 zone.
 */
export class Url {
  /** In lower case, without the colon. */
  scheme = '';
  username: string | undefined;
  password: string | undefined;
  /** `name`, `name:port` or `[address%zone]:port`. */
  host = '';
  /** The path with its escapes. */
  rawPath = '';
  /** Without the `?`. Undefined where there is no `?`. */
  rawQuery: string | undefined;
  /** Without the `#`, and with its escapes. */
  fragment: string | undefined;

  /** Throws a `ProtocolError` for text that is not a URL. */
  constructor(source?: UrlInit) {
    if (source instanceof Url) {
      this.scheme = source.scheme;
      this.username = source.username;
      this.password = source.password;
      this.host = source.host;
      this.rawPath = source.rawPath;
      this.rawQuery = source.rawQuery;
      this.fragment = source.fragment;
    } else if (source !== undefined) this.#parse(String(source));
  }

  #parse(text: string): void {
    if (CONTROL.test(text)) throw new ProtocolError(`the URL ${excerpt(text)} holds a control character`);
    const parts = PARTS.exec(text) ?? [];
    const path = parts[3] ?? '';
    this.scheme = parts[1]?.toLowerCase() ?? '';
    if (parts[2] !== undefined) this.#parseAuthority(parts[2]);
    else if (this.scheme === '' && /^[^/]*:/.test(path)) throw new ProtocolError(`${excerpt(text)} has no scheme`);
    checkEscapes(path);
    this.rawPath = percentEncode(path, NOT_IN_RAW_PATH);
    this.rawQuery = parts[4];
    this.fragment = parts[5];
  }

  #parseAuthority(authority: string): void {
    const at = authority.lastIndexOf('@');
    const host = authority.slice(at + 1);
    if (!HOST.test(host)) throw new ProtocolError(`${excerpt(host)} is not a valid host and port`);
    this.host = percentDecode(host);
    if (at < 0) return;
    const user = authority.slice(0, at);
    const colon = user.indexOf(':');
    this.username = percentDecode(colon < 0 ? user : user.slice(0, colon));
    this.password = colon < 0 ? undefined : percentDecode(user.slice(colon + 1));
  }

  /** The path without its escapes. */
  get path(): string {
    return percentDecode(this.rawPath);
  }

  set path(path: string) {
    this.rawPath = path === '*' ? path : escapePath(path);
  }

  /** The host without its port and brackets. */
  get hostname(): string {
    return this.host.replace(/:\d*$/, '').replace(/^\[(.*)\]$/, '$1');
  }

  /** Empty where the URL names none. */
  get port(): string {
    return /:(\d*)$/.exec(this.host)?.[1] ?? '';
  }

  /** A new reading of the query, without the pairs that are malformed. To change the query, set `rawQuery`. */
  query(): URLSearchParams {
    return parseQuery(this.rawQuery ?? '').values;
  }

  /** The path and query, as they stand in a request line. */
  requestUri(): string {
    const path = this.rawPath || '/';
    return this.rawQuery === undefined ? path : `${path}?${percentEncode(this.rawQuery, NOT_IN_QUERY)}`;
  }

  /** Where `reference` leads from here (RFC 3986 §5.2). */
  resolve(reference: UrlInit): Url {
    const target = new Url(reference);
    if (target.scheme === '' && target.host === '') {
      target.username = this.username;
      target.password = this.password;
      target.host = this.host;
      if (target.rawPath === '') {
        target.rawPath = this.rawPath;
        target.rawQuery ??= this.rawQuery;
      } else if (!target.rawPath.startsWith('/')) {
        target.rawPath = (this.rawPath.slice(0, this.rawPath.lastIndexOf('/') + 1) || '/') + target.rawPath;
      }
    }
    target.scheme ||= this.scheme;
    if (target.rawPath.startsWith('/')) target.rawPath = withoutDotSegments(target.rawPath);
    return target;
  }

  toString(): string {
    let text = this.scheme === '' ? '' : `${this.scheme}:`;
    if (this.host !== '' || (this.scheme !== '' && this.rawPath.startsWith('/'))) {
      text += '//';
      if (this.username !== undefined) {
        const password = this.password === undefined ? '' : `:${encodeURIComponent(this.password)}`;
        text += `${encodeURIComponent(this.username)}${password}@`;
      }
      text += this.host.replace('%', '%25');
      if (this.rawPath !== '' && !this.rawPath.startsWith('/')) text += '/';
    }
    text += this.rawPath;
    if (this.rawQuery !== undefined) text += `?${this.rawQuery}`;
    return this.fragment === undefined ? text : `${text}#${this.fragment}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** Reads a request target (RFC 9112 §3.2), given as a Latin-1 view of its bytes. A `#` in it is an ordinary byte. */
export function parseTarget(method: string, target: string): Url {
  const mark = target.indexOf('?');
  const start = percentEncode(mark < 0 ? target : target.slice(0, mark), NOT_IN_RAW_PATH, 'latin1');
  let url: Url;
  if (start.startsWith('/') || target === '*') {
    checkEscapes(start);
    url = new Url();
    url.rawPath = start;
  } else {
    url = new Url(method === 'CONNECT' ? `//${start}` : start);
    if (method !== 'CONNECT' && url.scheme === '')
      throw new ProtocolError(`${excerpt(target)} is not a request target`);
  }
  if (mark >= 0) url.rawQuery = percentEncode(target.slice(mark + 1), NOT_IN_QUERY, 'latin1');
  return url;
}
