import { FILTER_FIELDS, fieldNamed } from './fields.ts';
import { type Span, tokenize } from './syntax.ts';

const MAX_OPTIONS = 50;

export interface CompletionOption {
  readonly label: string;
  /** Takes the place of the text from `start` to `end`. */
  readonly insert: string;
  readonly help: string;
}

export interface Completion extends Span {
  readonly options: readonly CompletionOption[];
}

/** A value as it must be written in a filter to stand for itself. */
export function quoteValue(value: string): string {
  return /^[^\s"()]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`;
}

function fieldOptions(typed: string): CompletionOption[] {
  return FILTER_FIELDS.filter(({ name }) => name.startsWith(typed)).map(({ name, help, example }) => {
    const label = example.slice(0, name.length + 1);
    return { label, insert: label, help };
  });
}

/** What could be typed at `cursor`. `known` has values from the capture, by field name. */
export function completeFilter(
  text: string,
  cursor: number,
  known: Readonly<Record<string, readonly string[] | undefined>> = {},
): Completion {
  const token = tokenize(text, (name) => fieldNamed(name) !== undefined).find(
    ({ kind, start, end }) => start < cursor && cursor <= end && kind !== '(' && kind !== '-',
  );
  if (token === undefined) return { start: cursor, end: cursor, options: fieldOptions('') };
  const { start, end } = token;
  if (token.kind !== 'term') return { start, end, options: [] };
  if (token.field === null || cursor < token.valueStart) {
    const options = fieldOptions(text.slice(start, cursor).toLowerCase());
    return { start, end: token.field === null ? end : token.valueStart, options };
  }
  const field = token.operator === ':' ? fieldNamed(token.field) : undefined;
  const typed = token.value.toLowerCase();
  const values = new Set(field === undefined ? [] : [...(field.values ?? []), ...(known[field.name] ?? [])]);
  const starts = (value: string) => Number(value.toLowerCase().startsWith(typed));
  const options = [...values]
    .filter((value) => value.toLowerCase().includes(typed) && value.toLowerCase() !== typed)
    .sort((a, b) => starts(b) - starts(a))
    .slice(0, MAX_OPTIONS)
    .map((value) => ({ label: value, insert: `${quoteValue(value)}${end < text.length ? '' : ' '}`, help: '' }));
  return { start: token.valueStart, end, options };
}
