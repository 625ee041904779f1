// The pairs of a query or of a URL-encoded form. Each keeps its spelling until it is edited.

export interface WrittenPair {
  readonly name: string;
  readonly value: string;
  /** As it stands in the text. A new pair has none. */
  readonly written?: string;
}

/** Undefined for escapes that are not UTF-8. Those are shown, and edited, as they are written. */
function decoded(written: string): string | undefined {
  try {
    return decodeURIComponent(written.replaceAll('+', ' '));
  } catch {
    return undefined;
  }
}

function halves(written: string): [name: string, value: string | undefined] {
  const equals = written.indexOf('=');
  return equals < 0 ? [written, undefined] : [written.slice(0, equals), written.slice(equals + 1)];
}

export function readPairs(text: string): WrittenPair[] {
  return (text === '' ? [] : text.split('&')).map((written) => {
    const [name, value = ''] = halves(written);
    return { name: decoded(name) ?? name, value: decoded(value) ?? value, written };
  });
}

function spelled(text: string, was: string, space: string): string {
  const readable = decoded(was);
  if (text === (readable ?? was)) return was;
  const whole = text.replace(/\p{Surrogate}/gu, '\ufffd');
  if (readable === undefined) return whole.replace(/[^!-~]|[&=#]/gu, encodeURIComponent);
  return encodeURIComponent(whole).replaceAll('%20', space);
}

/** `space` is how a space is written in what was edited. */
export function writePairs(pairs: readonly WrittenPair[], space: '+' | '%20'): string {
  return pairs
    .map((pair) => {
      const [name, value] = halves(pair.written ?? '=');
      const start = spelled(pair.name, name, space);
      return value === undefined && pair.value === '' ? start : `${start}=${spelled(pair.value, value ?? '', space)}`;
    })
    .join('&');
}

const QUERY = /^([^?#]*)(?:\?([^#]*))?(.*)$/s;

export function queryOf(url: string): string {
  return QUERY.exec(url)?.[2] ?? '';
}

export function withQuery(url: string, query: string): string {
  const [, before = '', , after = ''] = QUERY.exec(url) ?? [];
  return before + (query === '' ? '' : `?${query}`) + after;
}
