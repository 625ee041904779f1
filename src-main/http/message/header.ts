import { type Field, withoutBlanks } from '../../../src-shared/field.ts';
import { fieldLines } from '../../wire/head-writer.ts';
import { isToken } from '../../wire/syntax.ts';
import { type Writer, writeTo } from './writer.ts';

const MAX_REMEMBERED_NAMES = 1000;
const MAX_REMEMBERED_LENGTH = 64;
const canonicalNames = new Map<string, string>();

/** `content-type` becomes `Content-Type`. What is not a valid field name is returned as it is. */
export function canonicalHeaderKey(name: string): string {
  let canonical = canonicalNames.get(name);
  if (canonical !== undefined) return canonical;
  if (!isToken(name)) return name;
  canonical = name.toLowerCase().replace(/(?:^|-)[a-z]/g, (start) => start.toUpperCase());
  if (name.length <= MAX_REMEMBERED_LENGTH) {
    if (canonicalNames.size >= MAX_REMEMBERED_NAMES) canonicalNames.clear();
    canonicalNames.set(name, canonical);
  }
  return canonical;
}

export type HeaderInit =
  Iterable<readonly [string, string | readonly string[]]> | Readonly<Record<string, string | readonly string[]>>;

/**
 * The fields of a message, by canonical name. A value has one character for each byte, as in `node:http` and `fetch`;
 * one that holds a character above U+00FF is sent as UTF-8.
 */
export class Header {
  readonly #values = new Map<string, string[]>();

  constructor(init?: HeaderInit) {
    if (init === undefined) return;
    for (const [name, value] of Symbol.iterator in init ? init : Object.entries(init)) {
      if (!Array.isArray(value)) this.add(name, String(value));
      else this.set(name, [...this.values(name), ...value]);
    }
  }

  /** The number of different names. */
  get size(): number {
    return this.#values.size;
  }

  /** The first value. */
  get(name: string): string | undefined {
    return this.#values.get(canonicalHeaderKey(name))?.[0];
  }

  values(name: string): readonly string[] {
    return this.#values.get(canonicalHeaderKey(name)) ?? [];
  }

  has(name: string): boolean {
    return this.#values.has(canonicalHeaderKey(name));
  }

  /** An empty list sends nothing, and keeps a default such as `Date` from being added. */
  set(name: string, value: string | readonly string[]): void {
    this.#values.set(canonicalHeaderKey(name), Array.isArray(value) ? value.map(String) : [String(value)]);
  }

  add(name: string, value: string): void {
    const key = canonicalHeaderKey(name);
    const values = this.#values.get(key);
    if (values === undefined) this.#values.set(key, [String(value)]);
    else values.push(String(value));
  }

  delete(name: string): void {
    this.#values.delete(canonicalHeaderKey(name));
  }

  keys(): IterableIterator<string> {
    return this.#values.keys();
  }

  [Symbol.iterator](): IterableIterator<[string, readonly string[]]> {
    return this.#values.entries();
  }

  clone(): Header {
    const copy = new Header();
    for (const [name, values] of this.#values) copy.#values.set(name, values.slice());
    return copy;
  }

  /** Writes the field lines, sorted by name. */
  write(writer: Writer): Promise<void> {
    return this.writeSubset(writer, []);
  }

  writeSubset(writer: Writer, exclude: Iterable<string>): Promise<void> {
    const fields = wireFields(this, new Set(Array.from(exclude, canonicalHeaderKey)));
    return writeTo(writer, Buffer.from(fieldLines(fields), 'latin1'));
  }

  toJSON(): Record<string, readonly string[]> {
    return Object.fromEntries(this.#values);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): Record<string, readonly string[]> {
    return this.toJSON();
  }
}

const NEEDS_CARE = /[\0\r\n\u0100-\uffff]|^[ \t]|[ \t]$/;
const WIDE = /[\u0100-\uffff]/;

/** A value that cannot leave its line: line breaks become spaces. */
export function wireValue(value: string): string {
  if (!NEEDS_CARE.test(value)) return value;
  const bytes = WIDE.test(value) ? Buffer.from(value).toString('latin1') : value;
  return withoutBlanks(bytes.replace(/[\0\r\n]/g, ' '));
}

/** The fields to send, sorted by name. A name that is not valid is left out. */
export function wireFields(header: Header, exclude?: ReadonlySet<string>): Field[] {
  const fields: Field[] = [];
  for (const [name, values] of header) {
    if (exclude?.has(name) || !isToken(name)) continue;
    for (const value of values) fields.push([name, wireValue(value)]);
  }
  return fields.length > 1 ? fields.sort((a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0)) : fields;
}

/** The members of a comma-separated field, across all its lines. */
export function listMembers(values: readonly string[]): string[] {
  return values
    .flatMap((value) => value.split(',').map((member) => withoutBlanks(member)))
    .filter((member) => member !== '');
}

/** Whether a comma-separated field has this member, which must be given in lower case. */
export function hasMember(values: readonly string[], member: string): boolean {
  return values.length > 0 && listMembers(values).some((found) => found.toLowerCase() === member);
}
