// Everything captured stands in single quotes, inside which no POSIX shell acts on anything. Bytes that cannot be
// typed come from printf, which shells have built in, because `$'…'` is missing from some and cannot hold a NUL.
import { asksForCompression, curlOptions, sendsBody, writtenFlag } from './curl-options.ts';
import { plainTextOf } from './literals.ts';
import { type SnippetWriter, urlOf } from './snippet-request.ts';

/** Linux takes 128 KB in one argument. */
const MAX_ARGUMENT = 64 * 1024;
const PRINTF_ESCAPES: Readonly<Record<string, string>> = {
  '%': '%%',
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

function printf(bytes: string): string {
  const escaped = (byte: string) => PRINTF_ESCAPES[byte] ?? `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `printf '${bytes.replace(/^-|[^ -~]|[%\\'!]/g, escaped)}'`;
}

function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function word(bytes: string): string {
  if (/^[A-Z]+$/.test(bytes)) return bytes;
  const text = plainTextOf(bytes);
  return text === undefined ? `"$(${printf(bytes)})"` : singleQuoted(text);
}

export const posixCurl: SnippetWriter = (request, notes) => {
  const lines = [`curl ${word(urlOf(request))}`];
  for (const [flag, value] of curlOptions(request, notes)) {
    lines.push(value === undefined ? writtenFlag(flag) : `${writtenFlag(flag)} ${word(value)}`);
  }
  if (asksForCompression(request)) lines.push('--compressed');
  let input = '';
  if (sendsBody(request)) {
    const text = request.body.length > MAX_ARGUMENT ? undefined : plainTextOf(request.body, /\n/g);
    lines.push(text === undefined ? '--data-binary @-' : `--data-raw ${singleQuoted(text)}`);
    if (text === undefined) input = `${printf(request.body)} | `;
  }
  return `${input}${lines.join(' \\\n  ')}\n`;
};
