import { statusText } from '../../wire/status-text.ts';
import { percentDecode } from '../message/percent-encoding.ts';
import { type Request, requestInternals } from '../message/request.ts';
import {
  type Handler,
  type HandlerFunc,
  type HandlerLike,
  handlerFunc,
  type ResponseWriter,
} from '../server/handler.ts';
import { cleanPath } from './clean-path.ts';
import { conflictBetween, type Pattern, parsePattern } from './pattern.ts';
import { error, notFoundHandler, redirectHandler } from './replies.ts';
import { type MuxEntry, RouteTree } from './route-tree.ts';

interface Choice {
  readonly handler: Handler;
  readonly pattern?: Pattern | undefined;
  /** The path that `pattern` matched, unless the handler only redirects to it. */
  readonly segments?: readonly string[];
}

/** Decoded. Cutting by hand is several times as fast as `split`. */
function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (let slash = path.indexOf('/'); slash >= 0; ) {
    const start = slash + 1;
    slash = path.indexOf('/', start);
    segments.push(percentDecode(slash < 0 ? path.slice(start) : path.slice(start, slash)));
  }
  return segments;
}

/** Whether the route names the path itself, and does not just hold it in a subtree. */
function isExact(route: MuxEntry | undefined, segments: readonly string[]): boolean {
  const own = route?.pattern.segments;
  return own !== undefined && (own.at(-1)?.kind !== 'rest' || (own.length === segments.length && !segments.at(-1)));
}

/**
 * Routes by patterns of the form `[METHOD ][HOST]/[PATH]`, as Go 1.22 does. The most specific pattern wins, whatever
 * the order in which they were added.
 */
export class ServeMux implements Handler {
  /** By host and then by method, where an empty string stands for any. */
  readonly #trees = new Map<string, Map<string, RouteTree>>();
  readonly #patterns: Pattern[] = [];
  #hasHosts = false;

  /** Throws if the pattern is malformed or conflicts with an earlier one. */
  handle(text: string, handler: HandlerLike): void {
    const route = { pattern: parsePattern(text), handler: handlerFunc(handler) };
    const { pattern } = route;
    for (const earlier of this.#patterns) {
      const conflict = conflictBetween(pattern, earlier);
      if (conflict === undefined) continue;
      throw new Error(
        `the pattern ${JSON.stringify(text)} conflicts with ${JSON.stringify(earlier.text)}: ${conflict}`,
      );
    }
    const methods = this.#trees.get(pattern.host) ?? new Map<string, RouteTree>();
    const tree = methods.get(pattern.method) ?? new RouteTree();
    this.#trees.set(pattern.host, methods.set(pattern.method, tree));
    tree.add(route);
    this.#patterns.push(pattern);
    this.#hasHosts ||= pattern.host !== '';
  }

  handleFunc(pattern: string, handler: HandlerFunc): void {
    this.handle(pattern, handler);
  }

  /** The handler that would answer, which may be a redirect, a 404 or a 405, and its pattern or an empty string. */
  handler(r: Request): { handler: Handler; pattern: string } {
    const { handler, pattern } = this.#choose(r);
    return { handler, pattern: pattern?.text ?? '' };
  }

  serveHTTP(w: ResponseWriter, r: Request): unknown {
    if (r.requestUri === '*') {
      if (r.protoAtLeast(1, 1)) w.header.set('Connection', 'close');
      return w.writeHeader(400);
    }
    const { handler, pattern, segments } = this.#choose(r);
    r.pattern = pattern?.text ?? '';
    if (segments !== undefined) {
      pattern?.segments.forEach((segment, at) => {
        if (segment.kind === 'literal' || segment.name === '') return;
        r.setPathValue(segment.name, segment.kind === 'one' ? (segments[at] ?? '') : segments.slice(at).join('/'));
      });
    }
    return handler.serveHTTP(w, r);
  }

  #choose(r: Request): Choice {
    const { method } = r;
    const written = requestInternals.rawPath(r);
    const path = method === 'CONNECT' ? written : cleanPath(written);
    let host = this.#hasHosts ? (r.host || r.url.host).toLowerCase() : '';
    if (host !== '' && method !== 'CONNECT') host = host.replace(/:\d*$/, '');
    const segments = segmentsOf(path);
    const route = this.#find(host, method, segments);

    const slashed = path === '' || path.endsWith('/') || isExact(route, segments) ? undefined : [...segments, ''];
    const subtree = slashed && this.#find(host, method, slashed);
    if (slashed && isExact(subtree, slashed)) return { handler: moveTo(`${path}/`, r), pattern: subtree?.pattern };
    if (path !== written) return { handler: moveTo(path, r), pattern: route?.pattern };
    if (route !== undefined) return { handler: route.handler, pattern: route.pattern, segments };

    const allowed = this.#methodsFor(host, slashed ? [segments, slashed] : [segments]);
    if (allowed.length === 0) return { handler: notFoundHandler() };
    return {
      handler: handlerFunc((w) => {
        w.header.set('Allow', allowed.join(', '));
        error(w, statusText(405), 405);
      }),
    };
  }

  #find(host: string, method: string, segments: readonly string[]): MuxEntry | undefined {
    const methods = this.#trees.get(host);
    return (
      methods?.get(method)?.find(segments) ??
      (method === 'HEAD' ? methods?.get('GET')?.find(segments) : undefined) ??
      methods?.get('')?.find(segments) ??
      (host === '' ? undefined : this.#find('', method, segments))
    );
  }

  #methodsFor(host: string, paths: ReadonlyArray<readonly string[]>): string[] {
    const trees = [...(this.#trees.get(host) ?? []), ...(this.#trees.get('') ?? [])];
    const methods = trees.filter(([, tree]) => paths.some((path) => tree.find(path))).map(([method]) => method);
    return [...new Set(methods.includes('GET') ? [...methods, 'HEAD'] : methods)].sort();
  }
}

function moveTo(path: string, { url }: Request): Handler {
  // CONNECT paths are not cleaned, and one that starts with two slashes would name another host.
  return redirectHandler(path.replace(/^\/+/, '/') + (url.rawQuery ? `?${url.rawQuery}` : ''), 301);
}

/** What a server uses when it is given no handler. */
export const DefaultServeMux: ServeMux = new ServeMux();

/** Adds to `DefaultServeMux`. */
export function handle(pattern: string, handler: HandlerLike): void {
  DefaultServeMux.handle(pattern, handler);
}

/** Adds to `DefaultServeMux`. */
export function handleFunc(pattern: string, handler: HandlerFunc): void {
  DefaultServeMux.handle(pattern, handler);
}
