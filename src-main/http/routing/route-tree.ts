import type { Handler } from '../server/handler.ts';
import type { Pattern } from './pattern.ts';

export interface MuxEntry {
  readonly pattern: Pattern;
  readonly handler: Handler;
}

/** The routes of one host and method, by path segment. With no conflicts among them, the first found is the best. */
export class RouteTree {
  readonly #literals = new Map<string, RouteTree>();
  #one: RouteTree | undefined;
  #rest: MuxEntry | undefined;
  #here: MuxEntry | undefined;

  add(route: MuxEntry, depth = 0): void {
    const segment = route.pattern.segments[depth];
    if (segment === undefined) this.#here = route;
    else if (segment.kind === 'literal') {
      const child = this.#literals.get(segment.text) ?? new RouteTree();
      this.#literals.set(segment.text, child);
      child.add(route, depth + 1);
    } else if (segment.kind === 'one') {
      this.#one ??= new RouteTree();
      this.#one.add(route, depth + 1);
    } else this.#rest = route;
  }

  /** `segments` are decoded, and a path that ends in a slash has an empty one last, which no `{name}` matches. */
  find(segments: readonly string[], depth = 0): MuxEntry | undefined {
    const segment = segments[depth];
    if (segment === undefined) return this.#here;
    return (
      this.#literals.get(segment)?.find(segments, depth + 1) ??
      (segment === '' && depth === segments.length - 1 ? undefined : this.#one?.find(segments, depth + 1)) ??
      this.#rest
    );
  }
}
