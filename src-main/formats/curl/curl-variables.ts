// curl 8's own variables: `--variable name=text`, used as `{{name:function}}` in a flag that starts with `--expand-`.
import { withEscapes } from '../../../src-shared/percent-escapes.ts';
import { excerpt } from '../../wire/syntax.ts';
import { readable } from '../byte-text.ts';
import type { ReadInput } from './curl-flags.ts';

/** For all the flags of a command together. curl allows this much for each. */
const MAX_EXPANDED = 10_000_000;
const DEFINITION = /^(%?)(\w{1,127})(?:\[(\d+)-(\d*)\])?(?:([=@])(.*))?$/s;
const USE = /\\\{\{|\{\{(\w{1,127})((?::\w{1,9}){0,99})\}\}/g;
const BASE64 = /^[a-z\d+/]+={0,2}$/i;

const FUNCTIONS = new Map<string, (bytes: string) => string>([
  ['trim', (bytes) => bytes.replace(/^[ \t-\r]+|(?<![ \t-\r])[ \t-\r]+$/g, '')],
  ['json', (bytes) => JSON.stringify(bytes).slice(1, -1)],
  ['url', (bytes) => withEscapes(bytes, /[^\w.~-]/g)],
  ['b64', (bytes) => Buffer.from(bytes, 'latin1').toString('base64')],
  [
    '64dec',
    (bytes) =>
      bytes === '' || (bytes.length % 4 === 0 && BASE64.test(bytes))
        ? Buffer.from(bytes, 'base64').toString('latin1')
        : '[64dec-fail]',
  ],
]);

export class CurlVariables {
  /** Null for one whose content cannot be had. */
  readonly #contents = new Map<string, string | null>();
  readonly #read: ReadInput;
  readonly #notes: string[];
  #expanded = 0;

  constructor(read: ReadInput, notes: string[]) {
    this.#read = read;
    this.#notes = notes;
  }

  define(definition: string): void {
    const [, imported, name, from = '0', to, sign, rest = ''] = DEFINITION.exec(definition) ?? [];
    if (name === undefined || (!sign && !imported)) {
      this.#notes.push(`ignored --variable ${excerpt(readable(definition))}, which sets no variable`);
      return;
    }
    if (imported) this.#notes.push(`--variable %${name} was not looked up in the environment`);
    const content = sign === '@' ? this.#read(rest) : sign && rest;
    this.#contents.set(name, content?.slice(Number(from), to ? Number(to) + 1 : undefined) ?? null);
  }

  expand(text: string): string {
    return text.replace(USE, (written, name: string | undefined, functions: string) => {
      if (name === undefined) return '{{';
      let content = this.#contents.get(name);
      if (content === null) {
        this.#notes.push(`${written} is not known, and was kept as it is written`);
        return written;
      }
      content = this.#counted(content ?? '');
      for (const each of functions.split(':').slice(1)) {
        const apply = FUNCTIONS.get(each);
        if (apply === undefined) throw new Error(`${written} names a function that curl does not have`);
        content = this.#counted(apply(content));
      }
      if (content.includes('\0')) throw new Error(`${written} holds a zero byte`);
      return content;
    });
  }

  #counted(content: string): string {
    this.#expanded += content.length;
    if (this.#expanded > MAX_EXPANDED) throw new Error('its --variable flags expand to more than 10 MB');
    return content;
  }
}
