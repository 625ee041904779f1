import { excerpt } from '../../wire/syntax.ts';
import { ProtocolError } from '../message/errors.ts';
import { hasBrokenEscape, percentDecode } from '../message/percent-encoding.ts';

export interface ParsedQuery {
  readonly values: URLSearchParams;
  /** What was wrong with the first pair that was left out. */
  readonly fault: ProtocolError | undefined;
}

/** Reads `a=1&b=2`. A pair with a semicolon is left out, because servers disagree on whether that separates pairs. */
export function parseQuery(text: string): ParsedQuery {
  const values = new URLSearchParams();
  let fault: ProtocolError | undefined;
  for (const pair of text.split('&')) {
    if (pair.includes(';')) fault ??= new ProtocolError(`the form pair ${excerpt(pair)} holds a semicolon`);
    else if (hasBrokenEscape(pair)) fault ??= new ProtocolError(`the form pair ${excerpt(pair)} holds a broken escape`);
    else if (pair !== '') {
      const spaced = pair.replaceAll('+', ' ');
      const equals = spaced.includes('=') ? spaced.indexOf('=') : spaced.length;
      values.append(percentDecode(spaced.slice(0, equals)), percentDecode(spaced.slice(equals + 1)));
    }
  }
  return { values, fault };
}
