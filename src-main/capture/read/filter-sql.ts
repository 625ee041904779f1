import type { Condition, SqlCondition } from '../../../src-shared/filter/condition.ts';
import type { Subject } from '../../../src-shared/filter/subject.ts';
import type { Expression } from '../../../src-shared/filter/syntax.ts';

const UNKNOWN: SqlCondition = { text: '1', values: [], exact: false };

/** What is left of a filter for SQLite to check, among exchanges of which `known` is true; or the answer for them all. */
export function filterSql(expression: Expression<Condition>, known: Subject): SqlCondition | boolean {
  if (expression.kind === 'leaf') return expression.leaf.test(known) ?? expression.leaf.sql ?? UNKNOWN;
  if (expression.kind === 'not') {
    const inner = filterSql(expression.operand, known);
    if (typeof inner === 'boolean') return !inner;
    return inner.exact ? { ...inner, text: `(${inner.text}) IS NOT TRUE` } : UNKNOWN;
  }
  const deciding = expression.kind === 'or';
  const parts: SqlCondition[] = [];
  for (const operand of expression.operands) {
    const part = filterSql(operand, known);
    if (part === deciding) return deciding;
    if (typeof part !== 'boolean') parts.push(part);
  }
  return parts.length === 0 ? !deciding : joined(parts, deciding ? 'OR' : 'AND');
}

/** In halves, because SQLite limits the depth of an expression. */
function joined(parts: readonly SqlCondition[], word: string): SqlCondition {
  if (parts.length <= 1) return parts[0] ?? UNKNOWN;
  const left = joined(parts.slice(0, parts.length >> 1), word);
  const right = joined(parts.slice(parts.length >> 1), word);
  const text = `(${left.text}) ${word} (${right.text})`;
  return { text, values: [...left.values, ...right.values], exact: left.exact && right.exact };
}
