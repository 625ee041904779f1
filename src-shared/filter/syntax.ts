export const MAX_FILTER_LENGTH = 4096;
const MAX_DEPTH = 32;

/** A filter that cannot be read. `start` and `end` are offsets of the faulty part in its text. */
export class FilterError extends Error {
  readonly start: number;
  readonly end: number;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.name = 'FilterError';
    this.start = start;
    this.end = end;
  }
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Operator = ':' | '~' | '=' | '<' | '<=' | '>' | '>=';

export interface Term extends Span {
  readonly kind: 'term';
  /** In lower case; null for a bare word. */
  readonly field: string | null;
  readonly operator: Operator;
  readonly value: string;
  readonly valueStart: number;
  /** False where a quote is left open. */
  readonly closed: boolean;
}

export type Token = Term | (Span & { readonly kind: '(' | ')' | '-' | 'or' | 'and' });

export type Expression<Leaf> =
  | { readonly kind: 'leaf'; readonly leaf: Leaf }
  | { readonly kind: 'not'; readonly operand: Expression<Leaf> }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression<Leaf>[] };

const SPACE = /\s/;
const PREFIX = /([a-z]{0,32})(<=|>=|[:~=<>])/iy;
/** What follows the colon in `https://shop.test` and `localhost:3000`. */
const URL_AFTER_COLON = /\/\/|\d{2,5}(?![^\s/)])/y;

function readQuoted(text: string, from: number, regex: boolean) {
  let value = '';
  for (let at = from + 1; at < text.length; at++) {
    const char = text.charAt(at);
    const next = text.charAt(at + 1);
    if (char === '"') return { value, end: at + 1, closed: true };
    if (char === '\\' && (next === '"' || next === '\\')) {
      value += regex && next === '\\' ? '\\\\' : next;
      at++;
    } else value += char;
  }
  return { value, end: text.length, closed: false };
}

/** Ends at a space, or at a `)` that it did not open. */
function readBare(text: string, from: number, regex: boolean) {
  let depth = 0;
  let end = from;
  for (; end < text.length && !SPACE.test(text.charAt(end)); end++) {
    if (regex && text[end] === '\\' && end + 1 < text.length) end++;
    else if (text[end] === '(') depth++;
    else if (text[end] === ')' && --depth < 0) break;
  }
  return { value: text.slice(from, end), end, closed: true };
}

function readTerm(text: string, start: number, isField: (name: string) => boolean): Token {
  PREFIX.lastIndex = start;
  const [prefix = '', written = '', sign] = PREFIX.exec(text) ?? [];
  const name = written.toLowerCase();
  URL_AFTER_COLON.lastIndex = start + prefix.length;
  // An unknown name is kept as a field, to be refused, unless it is plainly part of a URL.
  const prefixed = sign === '~' || isField(name) || (name !== '' && sign !== '=' && !URL_AFTER_COLON.test(text));
  const operator = prefixed ? (sign as Operator) : ':';
  const valueStart = prefixed ? start + prefix.length : start;
  const read = (text[valueStart] === '"' ? readQuoted : readBare)(text, valueStart, operator === '~');
  const word = text.slice(start, read.end).toLowerCase();
  if (word === 'or' || word === 'and') return { kind: word, start, end: read.end };
  return { kind: 'term', field: prefixed && name !== '' ? name : null, operator, start, valueStart, ...read };
}

/** Never fails, so that a filter can be completed while it is half written. */
export function tokenize(text: string, isField: (name: string) => boolean): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length; ) {
    const char = text.charAt(start);
    if (SPACE.test(char)) start++;
    else if (char === '(' || char === ')' || char === '-') tokens.push({ kind: char, start, end: ++start });
    else {
      const token = readTerm(text, start, isField);
      tokens.push(token);
      start = token.end;
    }
  }
  return tokens;
}

/** `-` binds tightest, then a space, then `or`. No tokens give an `and` of nothing, which is true. */
export function parse<Leaf>(tokens: readonly Token[], leafOf: (term: Term) => Leaf): Expression<Leaf> {
  let at = 0;

  function operand(depth: number): Expression<Leaf> {
    const before = tokens[at - 1];
    const token = tokens[at++];
    if (token?.kind === 'term') {
      if (!token.closed) throw new FilterError('this quote is never closed', { ...token, start: token.valueStart });
      return { kind: 'leaf', leaf: leafOf(token) };
    }
    if (token?.kind === '-' || token?.kind === '(') {
      if (depth >= MAX_DEPTH) throw new FilterError(`a filter can be nested ${MAX_DEPTH} deep at most`, token);
      if (token.kind === '-') return { kind: 'not', operand: operand(depth + 1) };
      const inner = either(depth + 1);
      if (tokens[at++]?.kind !== ')') throw new FilterError('this "(" is never closed', token);
      return inner;
    }
    if (before !== undefined) throw new FilterError(`"${before.kind}" needs something after it`, before);
    if (token?.kind === ')') throw new FilterError('this ")" closes nothing', token);
    throw new FilterError(`"${token?.kind}" needs something before it`, token ?? { start: 0, end: 0 });
  }

  function both(depth: number): Expression<Leaf> {
    const first = operand(depth);
    const operands = [first];
    for (let next = tokens[at]; next !== undefined && next.kind !== 'or' && next.kind !== ')'; next = tokens[at]) {
      if (next.kind === 'and') at++;
      operands.push(operand(depth));
    }
    return operands.length === 1 ? first : { kind: 'and', operands };
  }

  function either(depth: number): Expression<Leaf> {
    const first = both(depth);
    const operands = [first];
    while (tokens[at]?.kind === 'or') {
      at++;
      operands.push(both(depth));
    }
    return operands.length === 1 ? first : { kind: 'or', operands };
  }

  if (tokens.length === 0) return { kind: 'and', operands: [] };
  const expression = either(0);
  const extra = tokens[at];
  if (extra !== undefined) throw new FilterError('this ")" closes nothing', extra);
  return expression;
}
