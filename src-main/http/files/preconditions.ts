// Conditional requests, in the order of RFC 9110 §13.2.2.
import type { Request } from '../message/request.ts';
import { parseTime } from '../message/time.ts';

export interface Validators {
  readonly etag: string | undefined;
  /** In whole seconds, which is all that a field can say. */
  readonly modified: number | undefined;
}

const LISTED_TAG = /[ \t,]*(\*|(?:W\/)?"[^"\s]*")/gy;

function listedTags(field: string): string[] {
  return Array.from(field.matchAll(LISTED_TAG), (match) => match[1] ?? '');
}

function matchesStrongly(tag: string, etag: string | undefined): boolean {
  return tag === etag && tag.startsWith('"');
}

function matchesWeakly(tag: string, etag: string | undefined): boolean {
  return tag.replace(/^W\//, '') === etag?.replace(/^W\//, '');
}

export function inSeconds(time: Date | undefined): number | undefined {
  return time === undefined || Number.isNaN(time.getTime()) ? undefined : Math.floor(time.getTime() / 1000);
}

/** Undefined where either time is unknown, so that the condition is ignored. */
function changedSince(field: string | undefined, modified: number | undefined): boolean | undefined {
  const since = inSeconds(parseTime(field ?? ''));
  return since === undefined || modified === undefined ? undefined : modified > since;
}

/** The status that the request's conditions call for in place of the content. */
export function failedCondition({ method, header }: Request, { etag, modified }: Validators): 304 | 412 | undefined {
  const ifMatch = header.values('If-Match').join(',');
  const stale = ifMatch
    ? !listedTags(ifMatch).some((tag) => tag === '*' || matchesStrongly(tag, etag))
    : changedSince(header.get('If-Unmodified-Since'), modified);
  if (stale) return 412;

  const reads = method === 'GET' || method === 'HEAD';
  const ifNoneMatch = header.values('If-None-Match').join(',');
  if (ifNoneMatch) {
    if (!listedTags(ifNoneMatch).some((tag) => tag === '*' || matchesWeakly(tag, etag))) return undefined;
    return reads ? 304 : 412;
  }
  return reads && changedSince(header.get('If-Modified-Since'), modified) === false ? 304 : undefined;
}

/** The `Range` field, or an empty string where `If-Range` says that the client's part is out of date. */
export function wantedRange({ method, header }: Request, { etag, modified }: Validators): string {
  const ifRange = header.get('If-Range');
  const current =
    !ifRange ||
    (method !== 'GET' && method !== 'HEAD') ||
    matchesStrongly(ifRange, etag) ||
    (modified !== undefined && inSeconds(parseTime(ifRange)) === modified);
  return current ? (header.get('Range') ?? '') : '';
}
