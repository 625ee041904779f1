import type { ExchangeSummary } from '../exchange.ts';
import type { Subject, TextSearch } from './subject.ts';
import type { Term } from './syntax.ts';
import { valueError } from './text-search.ts';

/** Undefined where the answer depends on something that is not known yet. */
export type Test = (subject: Subject) => boolean | undefined;

/**
 * What a filter can need besides the request's line: the fields of either head, the response's status or type, decoded
 * bodies, WebSocket messages, the session's client, or what only a `record`ed exchange has, such as its duration.
 */
export type Need = 'fields' | 'response' | 'body' | 'messages' | 'client' | 'record';

/** A condition on a row of a capture's `exchanges`. Unless it is exact, it also holds for some that do not match. */
export interface SqlCondition {
  readonly text: string;
  readonly values: readonly (string | number)[];
  readonly exact: boolean;
}

/** One term of a filter, ready to run. */
export interface Condition {
  readonly test: Test;
  readonly sql?: SqlCondition | undefined;
  /** What it will ask `inBody` and `inMessages` for. */
  readonly search?: TextSearch;
}

export function recorded(test: (summary: ExchangeSummary) => boolean, sql?: SqlCondition): Condition {
  return { test: ({ summary }) => summary && test(summary), sql };
}

/** SQLite folds the case of ASCII only, so other text is left to the test. */
export function sqlContains(column: string, term: Term, exact = true): SqlCondition | undefined {
  if (term.operator !== ':' || /[^ -~]/.test(term.value)) return undefined;
  const pattern = term.value.replace(/[\\%_]/g, '\\$&');
  const values = [`%${exact ? pattern : pattern.replaceAll('*', '%')}%`];
  return { text: `${column} LIKE ? ESCAPE '\\'`, values, exact };
}

const COMPARISONS = {
  '=': (a: number, b: number) => a === b,
  '<': (a: number, b: number) => a < b,
  '<=': (a: number, b: number) => a <= b,
  '>': (a: number, b: number) => a > b,
  '>=': (a: number, b: number) => a >= b,
};

/** Reads `>500ms`, `:>500ms` or `:500`. `units` gives each suffix's factor. */
export function comparison(term: Term, example: string, units: Readonly<Record<string, number>> = {}) {
  const written = term.operator === ':' ? term.value : term.operator + term.value;
  const [, sign = '=', digits, unit = ''] =
    /^([<>]=?|=)?(\d{1,15}(?:\.\d+)?|\.\d+)([a-z]*)$/.exec(written.toLowerCase()) ?? [];
  const factor = unit === '' ? 1 : Object.hasOwn(units, unit) ? units[unit] : undefined;
  if (digits === undefined || factor === undefined) {
    const suffixes = Object.keys(units).join(', ');
    throw valueError(term, `${term.field} takes a number${suffixes && ` (${suffixes})`}, as in ${example}`);
  }
  const bound = Number(digits) * factor;
  const compare = COMPARISONS[sign as keyof typeof COMPARISONS];
  return {
    holds: (value: number | null) => value !== null && compare(value, bound),
    sql: (column: string): SqlCondition => ({ text: `${column} ${sign} ?`, values: [bound], exact: true }),
  };
}
