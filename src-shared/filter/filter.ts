import type { Condition, Need, Test } from './condition.ts';
import { FILTER_FIELDS, fieldNamed, URL_FIELD } from './fields.ts';
import type { TextSearch } from './subject.ts';
import { type Expression, FilterError, MAX_FILTER_LENGTH, parse, type Term, tokenize } from './syntax.ts';
import { valueError } from './text-search.ts';

export { FilterError };

export interface Filter {
  /** Answers as soon as what is known decides it: `method:GET status:500` is false for a POST with no response yet. */
  readonly test: Test;
  readonly needs: ReadonlySet<Need>;
  /** Everything that `test` may ask a subject's `inBody` and `inMessages` for. */
  readonly searches: readonly TextSearch[];
  readonly expression: Expression<Condition>;
  mightMatchHost(host: string): boolean;
}

function testOf(expression: Expression<Condition>): Test {
  if (expression.kind === 'leaf') return expression.leaf.test;
  if (expression.kind === 'not') {
    const test = testOf(expression.operand);
    return (subject) => {
      const answer = test(subject);
      return answer === undefined ? undefined : !answer;
    };
  }
  const tests = expression.operands.map(testOf);
  const deciding = expression.kind === 'or';
  return (subject) => {
    let result: boolean | undefined = !deciding;
    for (const test of tests) {
      const answer = test(subject);
      if (answer === deciding) return deciding;
      if (answer === undefined) result = undefined;
    }
    return result;
  };
}

function unknownField(term: Term): FilterError {
  const names = FILTER_FIELDS.map(({ name }) => name).join(', ');
  const message = `there is no field "${term.field}"; use one of ${names}, or quotes to search the URL`;
  return new FilterError(message, { start: term.start, end: term.valueStart });
}

/** Throws a `FilterError`. An empty filter matches everything. */
export function compileFilter(text: string): Filter {
  if (text.length > MAX_FILTER_LENGTH) {
    const span = { start: MAX_FILTER_LENGTH, end: text.length };
    throw new FilterError(`a filter can have ${MAX_FILTER_LENGTH} characters at most`, span);
  }
  const needs = new Set<Need>();
  const searches: TextSearch[] = [];
  const tokens = tokenize(text, (name) => fieldNamed(name) !== undefined);
  const expression = parse(tokens, (term) => {
    const field = term.field === null ? URL_FIELD : fieldNamed(term.field);
    if (field === undefined) throw unknownField(term);
    if (term.value === '') throw valueError(term, `a value is missing, as in ${field.example}`);
    const condition = field.compile(term);
    for (const need of field.needs) needs.add(need);
    if (condition.search !== undefined) searches.push(condition.search);
    return condition;
  });
  const test = testOf(expression);
  return { test, needs, searches, expression, mightMatchHost: (host) => test({ host: host.toLowerCase() }) !== false };
}
