import { type DraftField, isSentAs, type RequestDraft } from '../../src-shared/draft.ts';
import { fieldValues } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { cookiePair, parseSetCookie } from '../http/cookies/cookie.ts';
import { MemoryCookieJar } from '../http/cookies/cookie-jar.ts';
import type { ResponseHead } from '../wire/head.ts';
import { libraryUrl } from './request-url.ts';

const nameOf = (pair: string) => pair.split('=', 1)[0]?.trim() ?? '';

/** Changes the pairs of the `Cookie` fields one by one. A field that is left with none is dropped. */
export function withCookiePairs(
  fields: readonly DraftField[],
  change: (name: string, pair: string) => string | undefined,
): DraftField[] {
  return fields.flatMap((field) => {
    if (!isSentAs(field, 'cookie')) return [field];
    const pairs = field.value.split(';').flatMap((pair) => change(nameOf(pair), pair) ?? []);
    return pairs.length === 0 ? [] : [{ ...field, value: pairs.join(';').trimStart() }];
  });
}

/** The cookies that replays have been given. */
export class ReplayJar {
  #jar = new MemoryCookieJar();

  clear(): void {
    this.#jar = new MemoryCookieJar();
  }

  /** As `name=value`. */
  pairsFor(url: string): string[] {
    return this.#jar.cookies(libraryUrl(url)).map((cookie) => fieldText(cookiePair(cookie)));
  }

  keep(url: string, head: ResponseHead): void {
    const cookies = fieldValues(head.fields, 'set-cookie').flatMap((line) => parseSetCookie(line) ?? []);
    this.#jar.setCookies(libraryUrl(url), cookies);
  }

  /** The jar's cookies take the place of the request's own of the same name, and the others go last. */
  addTo(request: RequestDraft): RequestDraft {
    const left = this.pairsFor(request.url);
    const fields = withCookiePairs(request.fields, (name, pair) => {
      const at = left.findIndex((other) => nameOf(other) === name);
      return at < 0 ? pair : pair.replace(/\S.*/s, () => left.splice(at, 1).join());
    });
    if (left.length === 0) return { ...request, fields };
    const last = fields.findLastIndex((field) => isSentAs(field, 'cookie'));
    const field = fields[last];
    if (field === undefined) fields.push({ name: 'Cookie', value: left.join('; ') });
    else fields[last] = { ...field, value: [field.value, ...left].join('; ') };
    return { ...request, fields };
  }
}
