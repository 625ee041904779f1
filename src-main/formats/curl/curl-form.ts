// The multipart body of `-F` and `--form-string`.

import { randomBytes } from 'node:crypto';
import { baseName } from '../../../src-shared/base-name.ts';
import { escapePartName } from '../../../src-shared/percent-escapes.ts';
import { excerpt } from '../../wire/syntax.ts';
import { readable } from '../byte-text.ts';
import { ShellText } from '../shell/shell-text.ts';
import type { CurlFlags, ReadInput } from './curl-flags.ts';

interface Part {
  name?: string | undefined;
  content: string;
  filename?: string | undefined;
  type?: string | undefined;
  encoder?: string | undefined;
  readonly fields: string[];
}

const TYPES = new Map([
  ['gif', 'image/gif'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['png', 'image/png'],
  ['svg', 'image/svg+xml'],
  ['txt', 'text/plain'],
  ['htm', 'text/html'],
  ['html', 'text/html'],
  ['pdf', 'application/pdf'],
  ['xml', 'application/xml'],
]);

function typeByName(name = ''): string | undefined {
  return TYPES.get(/\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? '');
}

/** A value up to the next `;`, or `,` among files, which only double quotes can hold. */
function readValue(source: ShellText, amongFiles: boolean): string {
  const bare = amongFiles ? /[^;,]*/y : /[^;]*/y;
  source.take(/\s*/y);
  const start = source.at;
  if (source.take(/"/y)) {
    let text = '';
    while (!source.done && !source.sees(/"/y)) {
      text += source.take(/\\(?=["\\])/y) === undefined ? (source.take(/[^"\\]+/y) ?? source.next()) : source.next();
    }
    if (source.take(/"/y) && source.take(bare) !== undefined) return text;
    source.at = start;
  }
  const text = source.take(bare) ?? '';
  let end = text.length;
  while (end > 0 && ' \t\r\n'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** A value and the `;type=…` and others after it. */
function readPart(source: ShellText, amongFiles: boolean): Part {
  const part: Part = { content: readValue(source, amongFiles), fields: [] };
  let inType = false;
  for (let gap = source.take(/;\s*/y); gap !== undefined; gap = source.take(/;\s*/y)) {
    const key = source.take(/(?:type|filename|headers|encoder)=/iy)?.toLowerCase();
    const value = key === undefined && inType ? source.take(/[^;]*/y) : readValue(source, amongFiles);
    if (key === 'type=') part.type = value;
    else if (key === 'filename=') part.filename = value;
    else if (key === 'encoder=') part.encoder = value?.toLowerCase();
    else if (key === 'headers=' && value) part.fields.push(value);
    else if (inType) part.type += gap + value;
    if (key !== undefined) inType = key === 'type=';
  }
  return part;
}

function withFile(part: Part, read: ReadInput): Part {
  const filename = part.filename ?? baseName(part.content);
  const guessed = typeByName(filename) ?? typeByName(part.content);
  const type = part.type ?? guessed ?? (part.content === '-' ? undefined : 'application/octet-stream');
  return { ...part, filename, type, content: read(part.content) ?? '' };
}

function encoded({ content, encoder }: Part): string {
  if (encoder === undefined || ['binary', '8bit', '7bit'].includes(encoder)) return content;
  if (encoder !== 'base64') throw new Error(`the form encoder ${excerpt(encoder)} is not supported`);
  return Buffer.from(content, 'latin1')
    .toString('base64')
    .replace(/.{76}(?!$)/g, '$&\r\n');
}

function multipart(parts: readonly Part[], type: string, backslashes: boolean): { type: string; content: string } {
  const boundary = '-'.repeat(24) + randomBytes(8).toString('hex');
  const disposition = /^multipart\/form-data/i.test(type) ? 'form-data' : 'attachment';
  const parameter = (key: string, value: string | undefined) =>
    value === undefined ? '' : `; ${key}="${backslashes ? value.replace(/["\\]/g, '\\$&') : escapePartName(value)}"`;
  let content = '';
  for (const part of parts) {
    const own = (name: string) => part.fields.some((field) => field.toLowerCase().startsWith(`${name}:`));
    const partType = part.type ?? typeByName(part.filename);
    const fields = [
      !own('content-disposition') &&
        `Content-Disposition: ${disposition}${parameter('name', part.name)}${parameter('filename', part.filename)}`,
      partType !== undefined && !own('content-type') && `Content-Type: ${partType}`,
      part.encoder !== undefined && `Content-Transfer-Encoding: ${part.encoder}`,
      ...part.fields,
    ];
    content += `--${boundary}\r\n${fields.filter(Boolean).join('\r\n')}\r\n\r\n${encoded(part)}\r\n`;
  }
  return { type: `${type}; boundary=${boundary}`, content: `${content}--${boundary}--\r\n` };
}

/** The body and its `Content-Type`, or undefined for a command with no form. `type` is the command's own. */
export function curlForm(flags: CurlFlags, read: ReadInput, type = 'multipart/form-data') {
  const backslashes = flags.switches.has('form-escape');
  const parts: Part[] = [];
  for (const { name: flag, value } of flags.given) {
    if (flag !== 'form' && flag !== 'form-string') continue;
    const equals = value.indexOf('=');
    if (equals < 0) throw new Error(`--${flag} needs name=content, not ${excerpt(readable(value))}`);
    const name = value.slice(0, equals) || undefined;
    const source = new ShellText(value.slice(equals + 1));
    if (flag === 'form-string') parts.push({ name, content: source.text, fields: [] });
    else if (source.sees(/\((?:;|$)/y)) throw new Error('a form with nested parts is not supported');
    else if (source.take(/@/y)) {
      const first = withFile(readPart(source, true), read);
      const files = [first];
      while (source.take(/,/y)) files.push(withFile(readPart(source, true), read));
      const whole = files.length === 1 ? first : { ...multipart(files, 'multipart/mixed', backslashes), fields: [] };
      parts.push({ ...whole, name });
    } else if (source.take(/</y)) {
      const part = readPart(source, false);
      parts.push({ ...part, name, filename: undefined, content: read(part.content) ?? '' });
    } else parts.push({ ...readPart(source, false), name });
  }
  return parts.length === 0 ? undefined : multipart(parts, type, backslashes);
}
