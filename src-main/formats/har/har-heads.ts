import type { Field } from '../../../src-shared/field.ts';
import { withEscapes } from '../../../src-shared/percent-escapes.ts';
import { excerpt, isToken } from '../../wire/syntax.ts';
import { toByteText } from '../byte-text.ts';
import type { HarEntry, HarFields, HarRequest, HarResponse } from './har-schema.ts';

const URL_PARTS = /^([a-z][a-z\d+.-]*):(\/\/[^/?#]*)?([^#]*)/i;
/** A `data:` URL can be megabytes long, and is whole in the exchange's URL. */
const MAX_OPAQUE_TARGET = 2048;

function versionNamed(label = ''): string | undefined {
  if (/^h3|quic|^http\/3/i.test(label)) return 'HTTP/3';
  if (/^h2|^spdy|^http\/2|^2/i.test(label)) return 'HTTP/2';
  return /1\.0$/.test(label) ? 'HTTP/1.0' : /1\.1$/.test(label) ? 'HTTP/1.1' : undefined;
}

/** Pseudo-fields outweigh the label, which is empty or a default where the exporter did not know. */
export function versionsOf({ request, response }: Pick<HarEntry, 'request' | 'response'>): [string, string] {
  const asked = versionNamed(request.httpVersion);
  const answered = versionNamed(response?.httpVersion);
  const named = asked ?? answered ?? 'HTTP/1.1';
  if (named.startsWith('HTTP/1') && request.headers?.some(({ name }) => name.startsWith(':'))) {
    const version = answered === 'HTTP/3' ? answered : 'HTTP/2';
    return [version, version];
  }
  return [named, answered ?? named];
}

/** Firefox and Safari join the values of a repeated field with line breaks. */
export function fieldsFrom(headers: HarFields, notes: string[]): Field[] {
  const fields: Field[] = [];
  for (const { name, value, _encoding } of headers ?? []) {
    if (!/^:?[^\s:\0]+$/.test(name.trim())) {
      notes.push(`a field named ${excerpt(name)} was left out, because no head can hold that name`);
      continue;
    }
    const text = value ?? '';
    const bytes = _encoding === 'latin1' && !/[\u0100-\uffff]/.test(text) ? text : toByteText(text);
    const lines = bytes
      .replaceAll('\0', ' ')
      .replace(/\r?\n[ \t]/g, ' ')
      .split(/[\r\n]+/);
    if (lines.length > 1 && lines.at(-1) === '') lines.pop();
    for (const line of lines) fields.push([toByteText(name.trim()), line]);
  }
  return fields;
}

function headText(startLine: string, fields: readonly Field[]): string {
  let text = `${startLine}\r\n`;
  for (const [name, value] of fields) text += `${name}: ${value}\r\n`;
  return `${text}\r\n`;
}

function targetOf({ method, url }: HarRequest): string {
  const [, scheme, authority, rest = ''] = URL_PARTS.exec(url) ?? [];
  if (method === 'CONNECT' && url !== '') return authority?.slice(2) ?? url;
  if (scheme === undefined || (authority === '//' && scheme !== 'file'))
    throw new Error(`${excerpt(url)} is not an absolute URL`);
  if (authority === undefined) return url.slice(0, MAX_OPAQUE_TARGET);
  return rest.startsWith('/') ? rest : `/${rest}`;
}

export function requestHeadFrom(request: HarRequest, version: string, fields: readonly Field[]): string {
  if (!isToken(request.method)) throw new Error(`${excerpt(request.method)} is not a method`);
  const target = withEscapes(toByteText(targetOf(request)), /[^!-~]/g);
  return headText(`${request.method} ${target} ${version}`, fields);
}

export function responseHeadFrom(response: HarResponse, version: string, fields: readonly Field[]): string {
  const reason = toByteText(response.statusText ?? '').replace(/[\r\n\0]/g, ' ');
  return headText(`${version} ${response.status} ${reason}`, fields);
}
