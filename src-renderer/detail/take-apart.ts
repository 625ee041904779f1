import { type Field, fieldValues } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { indentJson } from '../../src-shared/json-indenter.ts';
import { escapedText, formPairs } from '../../src-shared/url-encoding.ts';
import type { ShownHead } from './read-head.ts';

export type Pair = readonly [name: string, value: string];

/** Something inside a head, as readable names and values. */
export interface Part {
  /** The heading under which it is found among the others. */
  readonly kind: 'Query' | 'Cookies' | 'Credentials' | 'JWT';
  readonly title: string;
  readonly pairs: readonly Pair[];
}

const MOST_PARTS = 100;
/** A JSON object in Base64 starts with "ey". */
const JWT = /(?<![\w-])(ey[\w-]{6,})\.([\w-]+)\.([\w-]*)/g;
const TIME_CLAIMS = { iat: 'Issued', nbf: 'Not before', exp: 'Expires' };

function fromBase64(text: string): string | undefined {
  try {
    return fieldText(atob(text.replaceAll('-', '+').replaceAll('_', '/')));
  } catch {
    return undefined;
  }
}

/** Splits at the first `separator`. Without one, all of it is the name. */
function splitPair(text: string, separator: string): Pair {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

function cookiePairs(value: string): Pair[] {
  return value
    .split(';')
    .filter((one) => one.trim() !== '')
    .map((one) => splitPair(one, '='))
    .map(([name, content]) => [fieldText(name).trim(), escapedText(content).trim()]);
}

function setCookiePart(value: string): Part {
  const [[name, content] = ['', ''], ...attributes] = cookiePairs(value);
  return { kind: 'Cookies', title: `Sets the cookie ${name}`, pairs: [['Value', content], ...attributes] };
}

function basicPart(name: string, value: string): Part[] {
  const credentials = fromBase64(/^basic\s+(\S+)$/i.exec(value)?.[1] ?? '!');
  if (credentials === undefined) return [];
  const [user, password] = splitPair(credentials, ':');
  const pairs: Pair[] = [
    ['User', user],
    ['Password', password],
  ];
  return [{ kind: 'Credentials', title: `Basic credentials in ${name}`, pairs }];
}

function parseObject(text: string | undefined): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text ?? '');
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** `sentAt` is what the token's times are held against: whether it has expired since says nothing of this exchange. */
function* jwtParts(place: string, value: string, sentAt = Number.NEGATIVE_INFINITY): Generator<Part> {
  for (const [, ...segments] of value.matchAll(JWT)) {
    const [header, payload] = segments.map(fromBase64);
    if (header === undefined || payload === undefined || parseObject(header)?.alg === undefined) continue;
    const claims = parseObject(payload);
    const pairs: Pair[] = [
      ['Header', indentJson(header)],
      ['Claims', claims ? indentJson(payload) : payload],
    ];
    for (const [claim, title] of Object.entries(TIME_CLAIMS)) {
      const seconds = claims?.[claim];
      const date = new Date(typeof seconds === 'number' ? seconds * 1000 : Number.NaN);
      if (Number.isNaN(date.getTime())) continue;
      const expired = claim === 'exp' && date.getTime() <= sentAt ? ' (it had expired when it was sent)' : '';
      pairs.push([title, date.toISOString().replace('.000', '') + expired]);
    }
    pairs.push(['Signature', segments[2] ? 'present, not verified' : 'none']);
    yield { kind: 'JWT', title: `JWT in ${place}`, pairs };
  }
}

/** The query, the cookies, basic credentials and JWTs of a head. */
export function takeApart({ startLine, fields }: ShownHead, sentAt: number): Part[] {
  const query = formPairs(/^\S+ [^?\s]*\?([^# ]*)/.exec(startLine)?.[1] ?? '');
  const cookies = fieldValues(fields, 'cookie').flatMap(cookiePairs);
  const places: Field[] = [
    ...query.map(([name, value]): Field => [`the query's ${name}`, value]),
    ...cookies.map(([name, value]): Field => [`the cookie ${name}`, value]),
    ...fields.filter(([name]) => !/^(?:cookie|:path)$/i.test(name)),
  ];
  const parts: Part[] = [
    { kind: 'Query', title: 'Query', pairs: query },
    { kind: 'Cookies', title: 'Cookies', pairs: cookies },
    ...fieldValues(fields, 'set-cookie').map(setCookiePart),
    ...fields.flatMap(([name, value]) => (/^(?:proxy-)?authorization$/i.test(name) ? basicPart(name, value) : [])),
    ...places.flatMap(([place, value]) => [...jwtParts(place, value, sentAt)]),
  ];
  return parts.filter(({ pairs }) => pairs.length > 0).slice(0, MOST_PARTS);
}

/** The JWTs in the text of a body, each named for the member or the form field that holds it. */
export function tokensIn(text: string): Part[] {
  const found = [...text.matchAll(JWT)].slice(0, MOST_PARTS);
  return found.flatMap(({ 0: token, index }) => {
    const holder = /([\w-]+)"?\s*[:=]\s*"?(?:Bearer )?$/.exec(text.slice(Math.max(0, index - 80), index))?.[1];
    return [...jwtParts(holder ?? 'the body', token)];
  });
}
