import { type Field, fieldValue } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { escapedText } from '../../src-shared/url-encoding.ts';

const EXTENSIONS: Readonly<Record<string, string>> = { plain: 'txt', javascript: 'js', jpeg: 'jpg', icon: 'ico' };

/** The file name in a `Content-Disposition` (RFC 6266), or ''. */
export function fileNameOf(disposition: string | undefined): string {
  const { parameters } = parseMediaType(disposition);
  const extended = /^[\w-]*'[\w-]*'(.+)/.exec(parameters.get('filename*') ?? '')?.[1];
  return extended === undefined ? fieldText(parameters.get('filename') ?? '') : escapedText(extended);
}

/** A name to offer for saving a body. The sender chose it, so it keeps nothing that a file system gives a meaning. */
export function suggestFileName(fields: readonly Field[], url: string): string {
  const path = url.replace(/[?#].*/s, '').replace(/^\w+:\/\/[^/]*/, '');
  const given = fileNameOf(fieldValue(fields, 'content-disposition')) || escapedText(path);
  const last = given.split(/[/\\]/).findLast((part) => part !== '') ?? '';
  const name =
    last
      .replace(/[\p{C}:*?"<>|]/gu, '_')
      .replace(/^[. ]+/, '')
      .slice(-100) || 'body';
  if (/\.[a-z]\w{0,7}$/i.test(name)) return name;
  const subtype = /(?:\/|\+|x-)([a-z]{2,10})(?:\+xml)?$/.exec(
    parseMediaType(fieldValue(fields, 'content-type')).essence,
  )?.[1];
  if (subtype === undefined) return name;
  return `${name}.${Object.hasOwn(EXTENSIONS, subtype) ? EXTENSIONS[subtype] : subtype}`;
}
