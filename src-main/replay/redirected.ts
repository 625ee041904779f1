import { isSentAs, type RequestDraft } from '../../src-shared/draft.ts';
import { fieldValues } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { isBodyField, isCredentialField, redirectRule, sharesCredentials } from '../http/client/redirect-rules.ts';
import { parseSetCookie } from '../http/cookies/cookie.ts';
import { sameOrigin } from '../http/raw/origin.ts';
import type { ResponseHead } from '../wire/head.ts';
import { excerpt } from '../wire/syntax.ts';
import type { EditedRequest } from './edited-message.ts';
import { withCookiePairs } from './replay-jar.ts';
import { libraryUrl, readRequestUrl } from './request-url.ts';

const ADDRESSING = /^(?:host|:authority|:scheme|:path|:method)$/i;

/**
 * The request that `response` sends a client on to, or undefined if it is no redirect. `sent` is what `request` became.
 * Throws where the location cannot be followed.
 */
export function redirected(
  request: RequestDraft,
  sent: EditedRequest,
  response: ResponseHead,
  usesJar: boolean,
): RequestDraft | undefined {
  const rule = redirectRule(request.method, response.status);
  const location = response.get('location');
  if (rule === undefined || !location) return undefined;
  const next = libraryUrl(request.url).resolve(fieldText(location));
  if (!/^https?$/.test(next.scheme) || next.host === '')
    throw new Error(`${excerpt(location)} is not an http or https URL`);
  const url = next.toString();
  const { origin } = readRequestUrl(url);
  const moved = !sameOrigin(origin, sent.origin);

  let fields = request.fields.map((field) =>
    ADDRESSING.test(field.name) && (moved || /^:(?:path|method)$/.test(field.name))
      ? { ...field, value: '', auto: true }
      : field,
  );
  // One that was made from the first URL's user name and password.
  const authorization = sent.head.get('authorization');
  if (authorization !== undefined && !fields.some((field) => isSentAs(field, 'authorization'))) {
    fields.push({ name: 'Authorization', value: authorization });
  }
  if (usesJar) {
    const renewed = fieldValues(response.fields, 'set-cookie').map((line) => parseSetCookie(line)?.name);
    fields = withCookiePairs(fields, (name, pair) => (renewed.includes(name) ? undefined : pair));
  }
  const trusted = sharesCredentials(sent.origin, origin);
  return {
    ...request,
    method: rule.method,
    url,
    // Nothing says that another cleartext origin speaks HTTP/2.
    version: moved && origin.scheme === 'http' && request.version === 'HTTP/2' ? 'HTTP/1.1' : request.version,
    fields: fields.filter(
      ({ name }) => (trusted || !isCredentialField(name)) && (rule.keepsBody || !isBodyField(name)),
    ),
    ...(!rule.keepsBody && { body: { kind: 'none' }, trailers: [] }),
  };
}
