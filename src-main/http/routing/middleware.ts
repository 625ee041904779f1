import { limitBody } from '../forms/max-bytes-body.ts';
import type { Body, BodyInit } from '../message/body.ts';
import { escapePath } from '../message/percent-encoding.ts';
import { type Request, requestInternals } from '../message/request.ts';
import { Url } from '../message/url.ts';
import { type Handler, type HandlerLike, handlerFunc, type ResponseWriter } from '../server/handler.ts';
import { notFound } from './replies.ts';

function withUrl(r: Request, changes: Partial<Pick<Url, 'rawPath' | 'rawQuery'>>): Request {
  const copy = requestInternals.shallowCopy(r);
  copy.url = Object.assign(new Url(r.url), changes);
  return copy;
}

/** Takes `prefix` off the path, and answers 404 for a path that lacks it or spells it with needless escapes. */
export function stripPrefix(prefix: string, handler: HandlerLike): Handler {
  const next = handlerFunc(handler);
  if (prefix === '') return next;
  const spellings = [escapePath(prefix), ...(prefix.includes('%') ? [] : [prefix])];
  return handlerFunc((w, r) => {
    const { rawPath } = r.url;
    const found = spellings.find((spelling) => rawPath.startsWith(spelling));
    return found === undefined ? notFound(w) : next.serveHTTP(w, withUrl(r, { rawPath: rawPath.slice(found.length) }));
  });
}

/** Treats a semicolon in the query as an ampersand. */
export function allowQuerySemicolons(handler: HandlerLike): Handler {
  const next = handlerFunc(handler);
  return handlerFunc((w, r) => {
    const { rawQuery } = r.url;
    return next.serveHTTP(w, rawQuery?.includes(';') ? withUrl(r, { rawQuery: rawQuery.replaceAll(';', '&') }) : r);
  });
}

/** A body whose reads fail with a `MaxBytesError` past `limit`. The response then closes the connection. */
export function maxBytesReader(w: ResponseWriter | undefined, body: BodyInit, limit: number): Body {
  return limitBody(body, limit, () => w?.header.set('Connection', 'close'));
}

/** Puts `maxBytesReader` on the body of every request. */
export function maxBytesHandler(handler: HandlerLike, limit: number): Handler {
  const next = handlerFunc(handler);
  return handlerFunc((w, r) => {
    const copy = requestInternals.shallowCopy(r);
    copy.body = maxBytesReader(w, r.body, limit);
    return next.serveHTTP(w, copy);
  });
}
