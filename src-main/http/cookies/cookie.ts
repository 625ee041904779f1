import { isIPv4 } from 'node:net';
import { withoutBlanks } from '../../../src-shared/field.ts';
import { excerpt, isToken } from '../../wire/syntax.ts';
import { ProtocolError } from '../message/errors.ts';
import { parseCookieTime } from '../message/time.ts';

/** A cookie of a `Set-Cookie` field (RFC 6265). One of a `Cookie` field has only a name and a value. */
export interface Cookie {
  name: string;
  value: string;
  /** Whether the value stands in double quotes, which are no part of it. */
  quoted?: boolean;
  path?: string;
  domain?: string;
  expires?: Date;
  /** In seconds, as in the field. Zero or less deletes the cookie. */
  maxAge?: number;
  secure?: boolean;
  httpOnly?: boolean;
  sameSite?: 'Strict' | 'Lax' | 'None';
  partitioned?: boolean;
  /** The attributes that could not be read. */
  unparsed?: string[];
}

const NOT_IN_VALUE = /[^\x20-\x7e]|["\\;]/g;
const NOT_IN_PATH = /[^\x20-\x7e]|;/g;
const LABEL = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/i;
const SAME_SITE = ['Strict', 'Lax', 'None'] as const;

function split(pair: string): [name: string, value: string | undefined] {
  const equals = pair.indexOf('=');
  return equals < 0 ? [pair, undefined] : [withoutBlanks(pair.slice(0, equals)), pair.slice(equals + 1)];
}

function readPair(name: string, written: string): Cookie | undefined {
  const quoted = written.length > 1 && written.startsWith('"') && written.endsWith('"');
  const value = quoted ? written.slice(1, -1) : written;
  if (!isToken(name) || value.search(NOT_IN_VALUE) >= 0) return undefined;
  return quoted ? { name, value, quoted } : { name, value };
}

/** The cookies of a `Cookie` field, without those that are malformed. */
export function parseCookie(line: string): Cookie[] {
  return line.split(';').flatMap((pair) => {
    const [name, value = ''] = split(withoutBlanks(pair));
    return readPair(name, value) ?? [];
  });
}

/** The cookie of a `Set-Cookie` field, unless its name or value is malformed. */
export function parseSetCookie(line: string): Cookie | undefined {
  const [pair = '', ...attributes] = line.split(';').map((part) => withoutBlanks(part));
  const [name, value] = split(pair);
  const cookie = value === undefined ? undefined : readPair(name, value);
  if (cookie === undefined) return undefined;
  for (const attribute of attributes) {
    if (attribute === '' || readAttribute(cookie, ...split(attribute))) continue;
    cookie.unparsed ??= [];
    cookie.unparsed.push(attribute);
  }
  return cookie;
}

function readAttribute(cookie: Cookie, name: string, value = ''): boolean {
  if (value.search(NOT_IN_VALUE) >= 0) return false;
  const key = name.toLowerCase();
  const expires = key === 'expires' ? parseCookieTime(value) : undefined;
  const sameSite = key === 'samesite' && SAME_SITE.find((mode) => mode.toLowerCase() === value.toLowerCase());
  if (key === 'path' || key === 'domain') cookie[key] = value;
  else if (key === 'secure' || key === 'partitioned') cookie[key] = true;
  else if (key === 'httponly') cookie.httpOnly = true;
  else if (key === 'max-age' && /^-?\d+$/.test(value)) cookie.maxAge = Number(value);
  else if (expires !== undefined) cookie.expires = expires;
  else if (sameSite) cookie.sameSite = sameSite;
  else return false;
  return true;
}

function isCookieDomain(domain: string): boolean {
  const labels = domain.replace(/^\./, '').replace(/\.$/, '').split('.');
  return (
    isIPv4(domain) || (domain.length <= 255 && /[a-z]/i.test(domain) && labels.every((label) => LABEL.test(label)))
  );
}

/** RFC 6265 §5.1.1 reads no year before 1601. */
function isCookieDate(date: Date): boolean {
  return date.getUTCFullYear() >= 1601;
}

/** `name=value`, without the characters that a value cannot hold. Empty if the name is not valid. */
export function cookiePair({ name, value, quoted }: Cookie): string {
  if (!isToken(name)) return '';
  const clean = value.replace(NOT_IN_VALUE, '');
  return quoted || /[ ,]/.test(clean) ? `${name}="${clean}"` : `${name}=${clean}`;
}

/** The value of a `Set-Cookie` field. What is not valid is left out, and all of it if the name is not. */
export function cookieString(cookie: Cookie): string {
  const { path, domain, expires, maxAge } = cookie;
  const parts = [cookiePair(cookie)];
  if (parts[0] === '') return '';
  if (path) parts.push(`Path=${path.replace(NOT_IN_PATH, '')}`);
  if (domain && isCookieDomain(domain)) parts.push(`Domain=${domain.replace(/^\./, '')}`);
  if (expires && isCookieDate(expires)) parts.push(`Expires=${expires.toUTCString()}`);
  if (maxAge !== undefined && Number.isFinite(maxAge)) parts.push(`Max-Age=${Math.max(0, Math.trunc(maxAge))}`);
  if (cookie.httpOnly) parts.push('HttpOnly');
  if (cookie.secure) parts.push('Secure');
  if (cookie.sameSite && SAME_SITE.includes(cookie.sameSite)) parts.push(`SameSite=${cookie.sameSite}`);
  if (cookie.partitioned) parts.push('Partitioned');
  return parts.join('; ');
}

/** Throws a `ProtocolError` if `cookieString` would have to leave something out. */
export function validateCookie({ name, value, path, domain, expires }: Cookie): void {
  const refuse = (part: string, text: string) => new ProtocolError(`${excerpt(text)} is not a valid cookie ${part}`);
  if (!isToken(name)) throw refuse('name', name);
  if (value.search(NOT_IN_VALUE) >= 0) throw refuse('value', value);
  if (path && path.search(NOT_IN_PATH) >= 0) throw refuse('path', path);
  if (domain && !isCookieDomain(domain)) throw refuse('domain', domain);
  if (expires && !isCookieDate(expires)) throw refuse('expiry', expires.toUTCString());
}
