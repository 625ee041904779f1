import { percentDecode } from '../message/percent-encoding.ts';

export interface StrictMediaType {
  /** In lower case. */
  readonly type: string;
  /** By lower-cased name. */
  readonly parameters: ReadonlyMap<string, string>;
}

const PARAMETER = /[ \t]*;[ \t]*([^\s=;]+)[ \t]*=[ \t]*(?:"((?:[^"\\]|\\.)*)"|([^\s;"]*))/gy;

/** Reads a `Content-Type` or `Content-Disposition` value, up to the first parameter that is malformed. */
export function parseStrictMediaType(value: string): StrictMediaType {
  const end = value.includes(';') ? value.indexOf(';') : value.length;
  const parameters = new Map<string, string>();
  for (const [, written = '', quoted, plain = ''] of value.slice(end).matchAll(PARAMETER)) {
    const name = written.toLowerCase();
    // Browsers do not escape the backslashes of a Windows path, so only these two count as escapes.
    const text = quoted?.replace(/\\(["\\])/g, '$1') ?? plain;
    // RFC 8187: `filename*` wins over `filename`.
    const extended = name.endsWith('*') ? /^(?:utf-8|us-ascii)'[^']*'(.*)$/i.exec(text)?.[1] : undefined;
    if (extended !== undefined) parameters.set(name.slice(0, -1), percentDecode(extended));
    else if (!parameters.has(name)) parameters.set(name, text);
  }
  return { type: value.slice(0, end).trim().toLowerCase(), parameters };
}
