import type { ExchangeSummary } from '../exchange.ts';
import { describeFailure } from '../failure.ts';
import type { Field } from '../field.ts';
import { fieldText } from '../field-text.ts';

/** Looks for one value of a filter in text that is in lower case. */
export type TextSearch = (lowered: string) => boolean;

/**
 * An exchange as a filter sees it, with its text in lower case. What is undefined is not known yet, and what is null is
 * known to be absent.
 */
export interface Subject {
  host?: string | undefined;
  method?: string | undefined;
  url?: string | undefined;
  /** Without the query. */
  path?: string | undefined;
  version?: string | undefined;
  requestFields?: readonly Field[] | undefined;
  status?: number | null | undefined;
  type?: string | null | undefined;
  responseFields?: readonly Field[] | undefined;
  /** What is known only of a recorded exchange. */
  summary?: ExchangeSummary | undefined;
  /** Its session's device name and address. */
  client?: readonly string[] | undefined;
  /** Whether a search finds anything in the decoded bodies. */
  inBody?: ((search: TextSearch) => boolean | undefined) | undefined;
  inMessages?: ((search: TextSearch) => boolean | undefined) | undefined;
}

/** The Latin-1 view of some bytes as a filter compares it. */
function lowered(latin1: string): string {
  return fieldText(latin1).toLowerCase();
}

/** Where the path starts in a URL. */
export function pathStart(url: string): number {
  const scheme = url.indexOf('://');
  if (scheme < 0 || url.startsWith('/')) return 0;
  let at = scheme + 3;
  while (at < url.length && url[at] !== '/' && url[at] !== '?') at++;
  return at;
}

/** Make it once and test it with every filter. When the response comes, set `status`, `type` and `responseFields`. */
export function requestSubject(
  head: { readonly method: string; readonly version: string; readonly fields?: readonly Field[] },
  written: string,
  host: string,
): Subject {
  const url = lowered(written);
  const start = pathStart(url);
  const query = url.indexOf('?', start);
  return {
    host: host.toLowerCase(),
    method: head.method.toLowerCase(),
    url,
    path: url.slice(start, query < 0 ? undefined : query) || '/',
    version: head.version.toLowerCase(),
    requestFields: head.fields,
    status: undefined,
    type: undefined,
    responseFields: undefined,
    summary: undefined,
    client: undefined,
    inBody: undefined,
    inMessages: undefined,
  };
}

/** Adds a response's head to the subject of its request. */
export function addResponse(subject: Subject, status: number, fields: readonly Field[]): void {
  subject.status = status;
  subject.responseFields = fields;
  subject.type = fields.find(([name]) => name.toLowerCase() === 'content-type')?.[1].toLowerCase() ?? null;
}

export function summarySubject(summary: ExchangeSummary): Subject {
  const subject = requestSubject({ method: summary.method, version: summary.httpVersion }, summary.url, summary.host);
  subject.status = summary.status;
  subject.type = summary.contentType?.toLowerCase() ?? null;
  subject.summary = summary;
  return subject;
}

interface FieldLines {
  readonly fields: readonly Field[];
  readonly lines: readonly string[];
}

/** Filters ask about one request's fields and one response's in turn, so the last two are all that is worth keeping. */
let latest: FieldLines = { fields: [], lines: [] };
let before = latest;

/** Searches each `name: value`. The lines are made once for all the filters that ask. */
export function inFields(fields: readonly Field[] | undefined, search: TextSearch): boolean | undefined {
  if (fields === undefined) return undefined;
  if (fields.length === 0) return false;
  if (fields !== latest.fields && fields !== before.fields) {
    before = latest;
    latest = { fields, lines: fields.map(([name, value]) => `${lowered(name)}: ${lowered(value)}`) };
  }
  return (fields === latest.fields ? latest : before).lines.some(search);
}

export function inTrailers({ requestTrailers, responseTrailers }: ExchangeSummary, search: TextSearch): boolean {
  return inFields(requestTrailers, search) === true || inFields(responseTrailers, search) === true;
}

export function inFailure({ failure }: ExchangeSummary, search: TextSearch): boolean {
  return failure !== null && (search(failure.code) || search(describeFailure(failure).toLowerCase()));
}
