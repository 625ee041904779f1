// Small ready-made responses. None ends the handler, which should write nothing after it.

import { statusText } from '../../wire/status-text.ts';
import { type Cookie, cookieString } from '../cookies/cookie.ts';
import { escapeMarkup } from '../message/markup.ts';
import { escapeNonAscii } from '../message/percent-encoding.ts';
import type { Request } from '../message/request.ts';
import type { Handler, ResponseWriter } from '../server/handler.ts';
import { cleanPath } from './clean-path.ts';

/** Answers with `message` as a line of plain text. */
export function error(w: ResponseWriter, message: string, status: number): void {
  w.header.delete('Content-Length');
  w.header.set('Content-Type', 'text/plain; charset=utf-8');
  w.header.set('X-Content-Type-Options', 'nosniff');
  w.writeHeader(status);
  void w.write(`${message}\n`);
}

export function notFound(w: ResponseWriter, _r?: Request): void {
  error(w, '404 page not found', 404);
}

export function notFoundHandler(): Handler {
  return { serveHTTP: notFound };
}

/** A path with no host is made absolute from that of the request. */
function absoluteLocation(url: string, r: Request): string {
  if (/^(?:[a-z][a-z\d+.-]*:|\/\/[^/])/i.test(url)) return url;
  const end = url.search(/[?#]|$/);
  const base = r.url.rawPath;
  const path = url.startsWith('/') ? url.slice(0, end) : base.slice(0, base.lastIndexOf('/') + 1) + url.slice(0, end);
  // Browsers read `/\host` as another site.
  return cleanPath(path).replace(/^\/\\/, '/%5C') + url.slice(end);
}

/** Redirects to `url`, which may be relative to the request's path. A GET also gets a link, unless a type is set. */
export function redirect(w: ResponseWriter, r: Request, url: string, status: number): void {
  const location = absoluteLocation(url, r);
  const described = !w.header.has('Content-Type') && (r.method === 'GET' || r.method === 'HEAD');
  w.header.set('Location', escapeNonAscii(location));
  if (described) w.header.set('Content-Type', 'text/html; charset=utf-8');
  w.writeHeader(status);
  if (described && r.method === 'GET')
    void w.write(`<a href="${escapeMarkup(location)}">${statusText(status)}</a>.\n\n`);
}

export function redirectHandler(url: string, status: number): Handler {
  return { serveHTTP: (w, r) => redirect(w, r, url, status) };
}

/** Adds a `Set-Cookie` field, unless the cookie's name is not valid. */
export function setCookie(w: ResponseWriter, cookie: Cookie): void {
  const line = cookieString(cookie);
  if (line !== '') w.header.add('Set-Cookie', line);
}
