import { isToken } from '../../wire/syntax.ts';
import { percentDecode } from '../message/percent-encoding.ts';
import { cleanPath } from './clean-path.ts';

/** `one` is `{name}`. `rest` is `{name...}`, or with no name a closing slash. `{$}` is an empty literal. */
export type Segment =
  { readonly kind: 'literal'; readonly text: string } | { readonly kind: 'one' | 'rest'; readonly name: string };

/** `[METHOD ][HOST]/[PATH]` */
export interface Pattern {
  readonly text: string;
  readonly method: string;
  readonly host: string;
  readonly segments: readonly Segment[];
}

const WILDCARD = /^\{([\p{L}_][\p{L}\p{Nd}_]*)(\.\.\.)?\}$/u;

export function parsePattern(text: string): Pattern {
  const refuse = (why: string) => new Error(`the pattern ${JSON.stringify(text)} ${why}`);
  const [, method = '', host = '', path] = /^(?:([^ \t/]+)[ \t]+)?([^/]*)(\/.*)?$/s.exec(text) ?? [];
  if (path === undefined) throw refuse('has no path that starts with a slash');
  if (method !== '' && !isToken(method)) throw refuse('does not start with a valid method');
  if (/[{\s]/.test(host)) throw refuse('has a wildcard or a space in its host');
  if (method !== '' && method !== 'CONNECT' && path !== cleanPath(path)) {
    throw refuse('has a path that is not clean, so it can never match');
  }
  const names = new Set<string>();
  const segments = path
    .slice(1)
    .split('/')
    .map((written, index, all): Segment => {
      const last = index === all.length - 1;
      if (written === '' && last) return { kind: 'rest', name: '' };
      if (!written.includes('{')) return { kind: 'literal', text: percentDecode(written) };
      const [, name, dots] = WILDCARD.exec(written) ?? [];
      if ((written === '{$}' || dots) && !last) throw refuse(`has ${written} before its end`);
      if (written === '{$}') return { kind: 'literal', text: '' };
      if (name === undefined) throw refuse(`has ${written}, where a wildcard is a whole segment such as {name}`);
      if (names.has(name)) throw refuse(`has the wildcard ${name} twice`);
      names.add(name);
      return { kind: dots ? 'rest' : 'one', name };
    });
  return { text, method, host: host.toLowerCase(), segments };
}

/** How two sets of requests lie to each other, as flags for what only the first or only the second has. */
const SAME = 0;
const FIRST_WIDER = 1;
const SECOND_WIDER = 2;
const CROSSING = FIRST_WIDER | SECOND_WIDER;
const APART = 4;

function compareMethods(a: string, b: string): number {
  if (a === b) return SAME;
  if (a === '' || (a === 'GET' && b === 'HEAD')) return FIRST_WIDER;
  return b === '' || (b === 'GET' && a === 'HEAD') ? SECOND_WIDER : APART;
}

/** `{$}`, as opposed to an empty segment inside a path that is not cleaned. */
function isClosingSlash(segments: readonly Segment[], at: number): boolean {
  const segment = segments[at];
  return at === segments.length - 1 && segment?.kind === 'literal' && segment.text === '';
}

function comparePaths(first: readonly Segment[], second: readonly Segment[]): number {
  let relation = SAME;
  for (let at = 0; at < Math.max(first.length, second.length); at++) {
    const a = first[at];
    const b = second[at];
    if (a === undefined || b === undefined) return APART;
    if (a.kind === 'rest' || b.kind === 'rest') {
      return relation | (a.kind === b.kind ? SAME : a.kind === 'rest' ? FIRST_WIDER : SECOND_WIDER);
    }
    if (a.kind === 'literal' && b.kind === 'literal') {
      if (a.text !== b.text) return APART;
    } else if (a.kind === 'literal') relation |= isClosingSlash(first, at) ? APART : SECOND_WIDER;
    else if (b.kind === 'literal') relation |= isClosingSlash(second, at) ? APART : FIRST_WIDER;
  }
  return relation;
}

/** Why both cannot be registered: some request matches both, and neither is the more specific. */
export function conflictBetween(a: Pattern, b: Pattern): string | undefined {
  if (a.host !== b.host) return undefined;
  const relation = compareMethods(a.method, b.method) | comparePaths(a.segments, b.segments);
  if (relation === SAME) return 'they match the same requests';
  return relation === CROSSING ? 'some requests match both, and neither is more specific' : undefined;
}
