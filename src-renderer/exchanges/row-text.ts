import { fieldText } from '../../src-shared/field-text.ts';

/** Far more than a row can show, so that a huge URL costs no layout. */
const LONGEST = 400;

/** A URL's host with its port, and its path with its query, as they were sent. */
export function shownUrl(url: string): { authority: string; path: string; query: string } {
  const [, authority = '', path = '', query = ''] =
    /^(?:[a-z][a-z\d+.-]*:\/\/([^/?#]*))?([^?]*)(.*)$/is.exec(fieldText(url.slice(0, LONGEST))) ?? [];
  return { authority, path: path === '' && authority !== '' ? '/' : path, query };
}

/** What stands for the `path` of `shownUrl`. A tunnel has none. */
export function pathLabel(method: string, path: string): string {
  return method === 'CONNECT' && path === '/' ? 'tunnel' : path;
}

const SHORT_TYPES: Readonly<Record<string, string>> = {
  javascript: 'js',
  plain: 'text',
  'octet-stream': 'binary',
  'event-stream': 'events',
  'www-form-urlencoded': 'form',
  'svg+xml': 'svg',
  'grpc+proto': 'grpc',
};

/** A `Content-Type` in a word: "json" for `application/problem+json; charset=utf-8`. */
export function shortType(contentType: string | null): string {
  const subtype = /\/\s*(?:x-)?([^;\s]{1,80})/i.exec(contentType ?? '')?.[1]?.toLowerCase() ?? '';
  return Object.hasOwn(SHORT_TYPES, subtype) ? (SHORT_TYPES[subtype] ?? '') : subtype.replace(/^.*\+/, '');
}
