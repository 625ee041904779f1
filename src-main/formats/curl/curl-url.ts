import { domainToASCII } from 'node:url';
import { baseName } from '../../../src-shared/base-name.ts';
import { withEscapes, withoutEscapes } from '../../../src-shared/percent-escapes.ts';
import { withoutDotSegments } from '../../http/message/dot-segments.ts';
import { excerpt } from '../../wire/syntax.ts';
import { hexOfByte, isAscii, readable } from '../byte-text.ts';

export interface CurlUrl {
  readonly scheme: 'http' | 'https' | 'ws' | 'wss';
  /** As in the `Host` field. */
  readonly authority: string;
  readonly path: string;
  /** Without the `?`. */
  readonly query: string | undefined;
  /** `user:password`, decoded. */
  readonly user: string | undefined;
}

const URL_PARTS = /^(?:([a-z][a-z\d+.-]*):\/{1,3})?(?:([^/?#]*)@)?([^/?#]*)([^?#]*)(?:\?([^#]*))?/is;
const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[\w.~\x80-\xff${}-]+)(?::(\d{0,5}))?$/i;
const DEFAULT_PORTS = { http: 80, https: 443, ws: 80, wss: 443 } as const;

function hostOf(name: string): string {
  if (!isAscii(name)) return domainToASCII(readable(name));
  // An IPv4 address can be written short, in octal or in hex, and curl sends its usual form.
  return (/^\d[\da-fx.]*(?<!\.)$/i.test(name) && /^[\d.]+$/.exec(domainToASCII(name))?.[0]) || name;
}

/** Reads a URL as curl does, which leaves far more alone than a browser. */
export function parseCurlUrl(text: string, defaultScheme: string, pathAsIs: boolean): CurlUrl {
  const shown = excerpt(readable(text));
  const [, written = defaultScheme, user, hostAndPort = '', path = '', query] = URL_PARTS.exec(text) ?? [];
  const scheme = written.toLowerCase();
  if (scheme !== 'http' && scheme !== 'https' && scheme !== 'ws' && scheme !== 'wss') {
    throw new Error(`${shown} is not an HTTP URL`);
  }
  const [, name, port] = HOST_AND_PORT.exec(hostAndPort) ?? [];
  const host = name && hostOf(name);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that curl refuses
  if (!host || Number(port) > 65535 || /[\x00-\x20\x7f]/.test(text)) throw new Error(`${shown} is not a valid URL`);
  const cleaned = pathAsIs ? path || '/' : withoutDotSegments(path);
  return {
    scheme,
    authority: port && Number(port) !== DEFAULT_PORTS[scheme] ? `${host}:${Number(port)}` : host,
    path: cleaned.replace(/[\x80-\xff]/g, (byte) => `%${hexOfByte(byte)}`),
    query,
    user: user === undefined ? undefined : withoutEscapes(user.includes(':') ? user : `${user}:`),
  };
}

/** curl writes the escapes of what it appends to a query in lower case. */
export function withQuery(url: CurlUrl, added: string): CurlUrl {
  if (added === '') return url;
  const more = added.replace(/#.*/s, '').replace(/%[\da-f]{2}/gi, (escaped) => escaped.toLowerCase());
  const joined = !url.query || url.query.endsWith('&') ? (url.query ?? '') + more : `${url.query}&${more}`;
  return { ...url, query: joined };
}

/** An upload to a folder goes to the file's own name in it. */
export function withUploadName(url: CurlUrl, file: string): CurlUrl {
  if (!url.path.endsWith('/') || file === '-' || file === '.') return url;
  const name = withEscapes(baseName(file), /[^\w.~-]/g).replace(/%../g, (escaped) => escaped.toLowerCase());
  return { ...url, path: url.path + name };
}
