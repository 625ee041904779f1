import { readable } from '../byte-text.ts';
import { CurlVariables } from './curl-variables.ts';
import { type FlagMeaning, longFlag, type Switch, shortFlag, type ValueFlag } from './flag-table.ts';

/** The bytes of a file that a command names, or of its standard input for `-`. Undefined where they cannot be had. */
export type ReadInput = (name: string) => string | undefined;

/** The flags up to a `--next`, which hold for each of the URLs among them. */
export class CurlFlags {
  readonly given: Array<{ readonly name: ValueFlag; readonly value: string }> = [];
  /** In the order in which each was last given. */
  readonly switches = new Set<Switch>();
  readonly ignored = new Set<string>();

  all(name: ValueFlag): string[] {
    return this.given.filter((flag) => flag.name === name).map((flag) => flag.value);
  }

  last(name: ValueFlag): string | undefined {
    return this.given.findLast((flag) => flag.name === name)?.value;
  }

  lastOf<Name extends Switch>(...names: Name[]): Name | undefined {
    return [...this.switches].findLast((name): name is Name => (names as Switch[]).includes(name));
  }
}

const MAX_CONFIGS = 10;
const CONFIG_ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', v: '\v' };

/** The arguments that a `--config` file stands for. */
function configArguments(text: string): string[] {
  return text.split('\n').flatMap((line) => {
    const [start, flag] = /^\s*([^\s#=:][^\s=:]*)[\s=:]*/.exec(line) ?? [];
    if (start === undefined || flag === undefined) return [];
    const name = flag.startsWith('-') ? flag : `--${flag}`;
    const rest = line.slice(start.length);
    if (!rest.startsWith('"')) return rest === '' ? [name] : [name, rest.split(/\s/, 1)[0] ?? ''];
    const unquote = (_: string, letter = '') => CONFIG_ESCAPES[letter] ?? letter;
    return [name, rest.slice(1).replace(/\\(.)|".*/gs, unquote)];
  });
}

/** Reads curl's arguments, as one set of flags for each `--next`. */
export function parseCurlFlags(args: readonly string[], read: ReadInput, notes: string[]): CurlFlags[] {
  let flags = new CurlFlags();
  const operations = [flags];
  let pending = args.toReversed();
  let configs = 0;
  const variables = new CurlVariables(read, notes);

  /** Answers whether the flag took a value. */
  function apply(written: string, meaning: FlagMeaning, attached: string | undefined): boolean {
    if (meaning.kind === 'switch') {
      flags.switches.delete(meaning.name);
      if (meaning.name === 'next') {
        flags = new CurlFlags();
        operations.push(flags);
      } else if (meaning.on) flags.switches.add(meaning.name);
      return false;
    }
    if (meaning.kind === 'ignored') flags.ignored.add(readable(written));
    if (meaning.kind === 'ignored' && !meaning.takesValue) return false;
    const given = attached ?? pending.pop();
    if (given === undefined) throw new Error(`${readable(written)} needs a value`);
    if (meaning.kind === 'ignored') return true;
    const value = written.startsWith('--expand-') ? variables.expand(given) : given;
    if (meaning.name === 'variable') variables.define(value);
    else if (meaning.name !== 'config') flags.given.push({ name: meaning.name, value });
    else if (++configs > MAX_CONFIGS) throw new Error(`it reads more than ${MAX_CONFIGS} config files`);
    else pending = pending.concat(configArguments(read(value) ?? '').reverse());
    return true;
  }

  let onlyUrls = false;
  for (let word = pending.pop(); word !== undefined; word = pending.pop()) {
    if (/^\xe2\x80[\x93\x94]/.test(word)) throw new Error('it has a typographic dash: replace it with - or --');
    if (onlyUrls || !word.startsWith('-')) flags.given.push({ name: 'url', value: word });
    else if (word === '--') onlyUrls = true;
    else if (word.startsWith('--')) {
      const equals = word.indexOf('=');
      const written = equals < 0 ? word : word.slice(0, equals);
      apply(written, longFlag(written.replace(/^--(?:expand-)?/, '')), equals < 0 ? undefined : word.slice(equals + 1));
    } else {
      for (let at = 1; at < word.length; at++) {
        if (apply(`-${word.charAt(at)}`, shortFlag(word.charAt(at)), word.slice(at + 1) || undefined)) break;
      }
    }
  }
  return operations;
}
