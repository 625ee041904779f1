import { RE2JS } from 're2js';
import { messageOf } from '../failure.ts';
import { safeRegex } from '../safe-regex.ts';
import { requiredText } from './required-text.ts';
import type { TextSearch } from './subject.ts';
import { FilterError, type Term } from './syntax.ts';

export function valueError(term: Term, message: string): FilterError {
  return new FilterError(message, { start: term.value === '' ? term.start : term.valueStart, end: term.end });
}

function regexSearch(term: Term): TextSearch {
  let regex: RE2JS;
  try {
    regex = safeRegex(term.value, RE2JS.CASE_INSENSITIVE);
  } catch (error) {
    throw valueError(term, messageOf(error));
  }
  const required = requiredText(term.value);
  return (text) => text.includes(required) && regex.test(text);
}

/** Taking each part at its first place is enough, so nothing is tried twice. */
function wildcardSearch(pattern: string): TextSearch {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return (text) => text === first;
  if (middle.length === 0 && last === '') return (text) => text.startsWith(first);
  if (middle.length === 0 && first === '') return (text) => text.endsWith(last);
  return (text) => {
    if (!text.startsWith(first)) return false;
    let at = first.length;
    for (const part of middle) {
      const found = text.indexOf(part, at);
      if (found < 0) return false;
      at = found + part.length;
    }
    return text.length - last.length >= at && text.endsWith(last);
  };
}

/** `whole` and `start` take `*` as a wildcard; `part` is literal. A regex always matches any part. */
export function textSearch(term: Term, reach: 'whole' | 'start' | 'part'): TextSearch {
  if (term.operator === '~') return regexSearch(term);
  if (term.operator !== ':') throw new FilterError(`${term.field} is followed by ":" or "~"`, term);
  const value = term.value.toLowerCase();
  if (reach === 'part') return (text) => text.includes(value);
  return wildcardSearch(reach === 'start' && !value.endsWith('*') ? `${value}*` : value);
}
