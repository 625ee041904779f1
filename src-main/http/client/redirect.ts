import { cookiePair } from '../cookies/cookie.ts';
import { EMPTY_BODY, toBody } from '../message/body.ts';
import { messageInternals } from '../message/message.ts';
import { Request, requestInternals } from '../message/request.ts';
import type { Response } from '../message/response.ts';
import { Url } from '../message/url.ts';
import { isBodyField, isCredentialField, redirectRule, sharesCredentials } from './redirect-rules.ts';

function endpoint(url: Url): { host: string; port: number } {
  return { host: url.hostname.toLowerCase(), port: Number(url.port) || (url.scheme === 'https' ? 443 : 80) };
}

function referer(from: Url, to: Url): string | undefined {
  if (from.scheme === 'https' && to.scheme === 'http') return undefined;
  return String(Object.assign(new Url(from), { username: undefined, password: undefined, fragment: undefined }));
}

/**
 * The request that follows `response`, or undefined if it is to be returned as it is. What a hop drops, such as the
 * credentials or the body, no later hop brings back.
 */
export function nextHop(first: Request, last: Request, response: Response, hasJar: boolean): Request | undefined {
  const rule = redirectRule(last.method, response.status);
  if (rule === undefined) return undefined;
  const resends = rule.keepsBody && last.body !== EMPTY_BODY;
  if (resends && last.getBody === undefined) return undefined;
  const url = response.location();
  if (url === undefined) return undefined;

  const next = new Request(rule.method, url);
  const downgraded = last.url.scheme === 'https' && url.scheme !== 'https';
  const trusted = !downgraded && sharesCredentials(endpoint(first.url), endpoint(url));
  for (const [name, values] of last.header) {
    if ((trusted || !isCredentialField(name)) && (rule.keepsBody || !isBodyField(name))) next.header.set(name, values);
  }
  if (hasJar && next.header.has('Cookie')) dropReplacedCookies(next, response);
  const from = referer(last.url, url);
  if (from === undefined) next.header.delete('Referer');
  else if (!first.header.has('Referer')) next.header.set('Referer', from);

  if (resends) {
    messageInternals.setBody(next, toBody(last.getBody?.()));
    next.contentLength = last.contentLength;
    next.getBody = last.getBody;
    next.trailer = last.trailer;
  }
  if (url.host === last.url.host) next.host = last.host;
  next.response = response;
  next.context = first.context;
  next.trace = first.trace;
  requestInternals.setLifetime(next, requestInternals.lifetime(first));
  return next;
}

/** The jar will supply the new value of a cookie that the caller set by hand and the response has changed. */
function dropReplacedCookies(next: Request, response: Response): void {
  const replaced = new Set(response.cookies().map(({ name }) => name));
  const cookies = next.cookies();
  const kept = cookies.filter(({ name }) => !replaced.has(name));
  if (kept.length === 0) next.header.delete('Cookie');
  else if (kept.length < cookies.length) next.header.set('Cookie', kept.map(cookiePair).join('; '));
}
