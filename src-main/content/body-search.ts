import { RE2JS } from 're2js';
import type { Found, Span } from '../../src-shared/content.ts';
import type { BodyQuery } from '../../src-shared/ipc/content-calls.ts';
import { safeRegex } from '../../src-shared/safe-regex.ts';
import { NOT_HEX, typedHex } from '../../src-shared/typed-hex.ts';
import type { LiveBytes } from './open-body/live-bytes.ts';

/** How far a window reaches into the next, and so the longest match that is sure to be found. */
const OVERLAP_BYTES = 4096;
const MAX_MATCHES = 1000;
/** How long one call searches before it answers. */
export const SLICE_MS = 40;

interface Searcher {
  readonly windowBytes: number;
  /** Gives a function that finds the first match in `bytes` from a place on. */
  over(bytes: Buffer, last: boolean): (from: number) => Span | undefined;
}

function escapeBytes(bytes: Buffer): string {
  return bytes.toString('hex').replace(/../g, '\\x$&');
}

/** `source` is only ever fixed bytes and their other case, which the built-in engine cannot run away on. */
function literalSearcher(source: string): Searcher {
  const pattern = new RegExp(source, 'g');
  return {
    windowBytes: 1024 ** 2,
    over(bytes) {
      const text = bytes.toString('latin1');
      return (from) => {
        pattern.lastIndex = from;
        const found = pattern.exec(text);
        return found ? [found.index, pattern.lastIndex] : undefined;
      };
    },
  };
}

function characterPattern(character: string, matchCase: boolean): string {
  const cases = matchCase ? [character] : [character, character.toLowerCase(), character.toUpperCase()];
  const forms = [...new Set(cases)]
    .filter((form) => [...form].length === 1)
    .map((form) => escapeBytes(Buffer.from(form)));
  return forms.every((form) => form.length === 4) ? `[${forms.join('')}]` : `(?:${forms.join('|')})`;
}

function regexSearcher(source: string, matchCase: boolean): Searcher {
  const pattern = safeRegex(source, RE2JS.MULTILINE | (matchCase ? 0 : RE2JS.CASE_INSENSITIVE));
  return {
    windowBytes: 32 * 1024,
    over(bytes, last) {
      // One more byte keeps $ from taking the end of a window for the end of the body.
      const matcher = pattern.matcher(last ? bytes : Buffer.concat([bytes, Buffer.of(0xff)]));
      return (from) => (matcher.find(from) ? [matcher.start(), Math.min(matcher.end(), bytes.length)] : undefined);
    },
  };
}

function searcherFor({ text, mode, matchCase }: BodyQuery): Searcher {
  if (mode === 'regex') return regexSearcher(text, matchCase);
  if (mode === 'text') return literalSearcher([...text].map((one) => characterPattern(one, matchCase)).join(''));
  const bytes = typedHex(text);
  if (!bytes?.length) throw new Error(NOT_HEX);
  return literalSearcher(escapeBytes(Buffer.from(bytes)));
}

/** A test of whether some bytes have a match anywhere. Throws on a query that is not valid. */
export function matcherFor(query: BodyQuery): (bytes: Buffer) => boolean {
  const searcher = searcherFor(query);
  return (bytes) => searcher.over(bytes, true)(0) !== undefined;
}

/** Searches on from `from` for a moment. Throws on a query that is not valid. */
export function searchBytes(bytes: LiveBytes, query: BodyQuery, from: number): Found {
  const searcher = searcherFor(query);
  const working = bytes.working();
  const { size } = bytes.extent();
  // While decoding goes on, a match could lie across the present end.
  const limit = working ? size - OVERLAP_BYTES : size;
  const deadline = performance.now() + SLICE_MS;
  const matches: Span[] = [];
  let at = from;
  const spent = () => at > from && (matches.length >= MAX_MATCHES || performance.now() > deadline);
  while (at < limit && !spent()) {
    // The byte before the window tells ^ and \b where they are.
    const base = Math.max(0, at - 1);
    const end = Math.min(limit, at + searcher.windowBytes);
    const find = searcher.over(bytes.read(base, Math.min(size, end + OVERLAP_BYTES)), end + OVERLAP_BYTES >= size);
    do {
      const found = find(at - base);
      if (found === undefined || base + found[0] >= end) at = end;
      else {
        if (found[1] > found[0]) matches.push([base + found[0], base + found[1]]);
        at = base + Math.max(found[1], found[0] + 1);
      }
    } while (at < end && !spent());
  }
  return { matches, next: at < size || working ? at : null, size };
}
