import { formEncode } from '../byte-text.ts';
import type { CurlFlags, ReadInput } from './curl-flags.ts';

/** The forms of `--data-urlencode`: `content`, `=content`, `name=content`, `@file` and `name@file`. */
function urlEncoded(value: string, read: ReadInput): string {
  const at = value.includes('=') ? value.indexOf('=') : value.indexOf('@');
  const rest = value.slice(at + 1);
  const content = formEncode(value[at] === '@' ? (read(rest) ?? '') : rest);
  return at > 0 ? `${value.slice(0, at)}=${content}` : content;
}

/** What the `--data` flags and `--json` add up to, or undefined where there are none. */
export function curlData(flags: CurlFlags, read: ReadInput): string | undefined {
  let data: string | undefined;
  for (const { name, value } of flags.given) {
    if (name !== 'json' && !name.startsWith('data')) continue;
    let piece = value;
    if (name === 'data-urlencode') piece = urlEncoded(value, read);
    else if (name !== 'data-raw' && value.startsWith('@')) {
      piece = read(value.slice(1)) ?? '';
      if (name === 'data' || name === 'data-ascii') piece = piece.replace(/[\r\n\0]/g, '');
    }
    data = data === undefined ? piece : data + (name === 'json' ? '' : '&') + piece;
  }
  return data;
}

/** What the `--url-query` flags add up to. */
export function curlQuery(flags: CurlFlags, read: ReadInput): string {
  return flags
    .all('url-query')
    .map((value) => (value.startsWith('+') ? value.slice(1) : urlEncoded(value, read)))
    .join('&');
}
