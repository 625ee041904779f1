import { domainToASCII } from 'node:url';
import { withEscapes, withoutEscapes } from '../../src-shared/percent-escapes.ts';
import { Url } from '../http/message/url.ts';
import { type SplitUrl, splitUrl } from '../http/raw/origin.ts';
import { excerpt } from '../wire/syntax.ts';
import { editedBytes } from './field-lines.ts';

export interface RequestUrl extends SplitUrl {
  /** Absolute, without credentials or a fragment, as Latin-1. */
  readonly url: string;
  /** `user:password`, unescaped, as Latin-1. */
  readonly credentials: string | undefined;
}

const PARTS = /^(?:([a-z][a-z\d+.-]*):\/\/(?:([^/?#]*)@)?)?([^/?#]*)(.*)$/is;
const NOT_ASCII = /[^\0-\x7f]/;

/** The path and query of a URL as it is written. */
export function writtenTarget(url: string): string {
  return PARTS.exec(url)?.[4] ?? '';
}

/**
 * Reads a URL as the user typed it. Escapes and dot segments stay, and only what no request line can hold is escaped.
 * `was` is the target that it was edited from: if that had bytes above ASCII, they stay unescaped.
 */
export function readRequestUrl(typed: string, was = ''): RequestUrl {
  if (typed.trim() === '') throw new Error('the request has no URL');
  const [, scheme = 'http', user, written = '', rest = ''] = PARTS.exec(typed.trim()) ?? [];
  const authority = NOT_ASCII.test(written) ? written.replace(/^[^:]*/, (host) => domainToASCII(host)) : written;
  const target = withEscapes(
    editedBytes(rest.replace(/#.*/s, ''), was),
    NOT_ASCII.test(was) ? /[^!-~\x80-\xff]/g : /[^!-~]/g,
  );
  // Without a scheme, `mailto:a@b` would otherwise pass for a user, a password and a host.
  const split = authority.includes('@') ? undefined : splitUrl(`${scheme}://${authority}${target}`);
  if (split === undefined) throw new Error(`${excerpt(typed)} is not an http or https URL`);
  return {
    ...split,
    url: `${scheme.toLowerCase()}://${authority}${split.target}`,
    credentials: user ? withoutEscapes(editedBytes(user.includes(':') ? user : `${user}:`)) : undefined,
  };
}

/** The URL for the library's cookie and redirect rules, which refuse a stray percent sign. */
export function libraryUrl(typed: string): Url {
  return new Url(readRequestUrl(typed).url.replace(/%(?![\da-f]{2})/gi, '%25'));
}
