import { RE2JS } from 're2js';
import { messageOf } from './failure.ts';

/** The work for each character of the text grows with this. */
const MAX_REGEX_STEPS = 1200;

/** What JavaScript has and a linear-time engine cannot. */
function unsupportedIn(source: string): string | undefined {
  for (const [found] of source.matchAll(/\\.|\[(?:\\.|[^\]\\])*\]?|\(\?<?[=!]/gs)) {
    if (found.startsWith('(')) return 'lookahead and lookbehind are not supported in a regex';
    if (/^\\[1-9k]/.test(found)) return 'backreferences are not supported in a regex';
  }
  return undefined;
}

/** A typed regex, for an engine whose time is in proportion to its input. Throws with the cause if it cannot be one. */
export function safeRegex(source: string, flags: number): RE2JS {
  const unsupported = unsupportedIn(source);
  if (unsupported !== undefined) throw new Error(unsupported);
  let regex: RE2JS;
  try {
    regex = RE2JS.compile(RE2JS.translateRegExp(source), flags);
  } catch (error) {
    throw new Error(`this is not a valid regex: ${messageOf(error).replace(/^error parsing regexp: |: `.*$/gs, '')}`);
  }
  if (regex.programSize() > MAX_REGEX_STEPS) throw new Error('this regex is too large');
  return regex;
}
