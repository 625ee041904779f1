// Every field of the filter language. Its help, its completion and its matching all come from here.
import type { ExchangeSummary } from '../exchange.ts';
import { type Condition, comparison, type Need, recorded, sqlContains } from './condition.ts';
import { inFailure, inFields, inTrailers, pathStart, type Subject, type TextSearch } from './subject.ts';
import type { Term } from './syntax.ts';
import { textSearch, valueError } from './text-search.ts';

export interface FilterField {
  readonly name: string;
  readonly help: string;
  readonly example: string;
  /** Offered by completion. */
  readonly values?: readonly string[];
  readonly needs: readonly Need[];
  compile(term: Term): Condition;
}

const DURATION_UNITS = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };
const SIZE_UNITS = { b: 1, k: 1024, kb: 1024, m: 1024 ** 2, mb: 1024 ** 2, g: 1024 ** 3, gb: 1024 ** 3 };

/** Each is a test, and an SQL condition that holds at least where the test does. */
const TRAITS = new Map<string, readonly [(summary: ExchangeSummary) => boolean, string]>([
  ['trailers', [(x) => x.requestTrailers.length + x.responseTrailers.length > 0, 'extras IS NOT NULL']],
  ['error', [(x) => x.failure !== null, 'extras IS NOT NULL OR duration_ms IS NULL']],
  ['body', [(x) => x.requestSize + x.responseSize > 0, 'request_size + response_size > 0']],
  ['response', [(x) => x.status !== null, 'status > 0']],
  ['messages', [(x) => x.messageCount > 0, 'extras IS NOT NULL']],
  ['rule', [(x) => x.rules.length > 0, 'extras IS NOT NULL']],
  ['note', [(x) => x.comment !== '', "comment <> ''"]],
]);

const STATES: typeof TRAITS = new Map([
  ['open', [(x) => x.durationMs === null, 'duration_ms IS NULL']],
  ['pinned', [(x) => x.pinned, 'pinned']],
  ['replay', [(x) => x.parentId !== null, 'parent_id IS NOT NULL']],
]);

function oneOf(choices: typeof TRAITS): Pick<FilterField, 'values' | 'needs' | 'compile'> {
  const values = [...choices.keys()];
  function compile(term: Term): Condition {
    const choice = term.operator === ':' ? choices.get(term.value.toLowerCase()) : undefined;
    if (choice === undefined) throw valueError(term, `${term.field}: takes one of ${values.join(', ')}`);
    return recorded(choice[0], { text: choice[1], values: [], exact: false });
  }
  return { values, needs: ['record'], compile };
}

function numeric(
  example: string,
  column: string,
  read: (summary: ExchangeSummary) => number | null,
  units?: Record<string, number>,
): Pick<FilterField, 'example' | 'needs' | 'compile'> {
  function compile(term: Term): Condition {
    const { holds, sql } = comparison(term, example, units);
    // A crash leaves no duration in the row, though the reader gives one.
    return recorded((summary) => holds(read(summary)), column === 'duration_ms' ? orOpen(sql(column)) : sql(column));
  }
  return { example, needs: ['record'], compile };
}

function orOpen(sql: NonNullable<Condition['sql']>): Condition['sql'] {
  return { text: `${sql.text} OR duration_ms IS NULL`, values: sql.values, exact: false };
}

function inRecord(
  look: (summary: ExchangeSummary, search: TextSearch) => boolean,
  where: string,
): Pick<FilterField, 'needs' | 'compile'> {
  function compile(term: Term): Condition {
    const search = textSearch(term, 'part');
    return recorded((summary) => look(summary, search), { text: where, values: [], exact: false });
  }
  return { needs: ['record'], compile };
}

function statusTest(term: Term): (status: number) => boolean {
  const value = term.value.toLowerCase();
  if (term.operator === '~' || (term.operator === ':' && /^(?:[\dx]{3}|\d{0,2}\*)$/.test(value))) {
    const search = textSearch(term.operator === '~' ? term : { ...term, value: value.replaceAll('x', '*') }, 'whole');
    return (status) => search(String(status));
  }
  const range = term.operator === ':' ? /^(\d{3})-(\d{3})$/.exec(value) : null;
  if (range !== null) return (status) => status >= Number(range[1]) && status <= Number(range[2]);
  if (term.operator === ':' && !/^[<>=]/.test(value)) {
    throw valueError(term, 'a status is written as 404, 4xx or 400-499, or as status>=400');
  }
  return comparison(term, 'status>=400').holds;
}

function any(a: boolean | undefined, b: boolean | undefined): boolean | undefined {
  return a || b || (a === undefined ? undefined : b);
}

function inHeads(subject: Subject, search: TextSearch): boolean | undefined {
  return any(inFields(subject.requestFields, search), inFields(subject.responseFields, search));
}

/** A bare word is looked for in the URL. */
export const URL_FIELD: FilterField = {
  name: 'url',
  help: 'Any part of the URL',
  example: 'url:page=2',
  needs: [],
  compile(term) {
    const search = textSearch(term, 'part');
    return { test: ({ url }) => (url === undefined ? undefined : search(url)), sql: sqlContains('url', term) };
  },
};

export const FILTER_FIELDS: readonly FilterField[] = [
  {
    name: 'host',
    help: 'The whole host name, without the port',
    example: 'host:*.shop.test',
    needs: [],
    compile(term) {
      const bracketed = term.operator === ':' && /^\[.*\]$/.test(term.value);
      const search = textSearch(bracketed ? { ...term, value: term.value.slice(1, -1) } : term, 'whole');
      return { test: ({ host }) => (host === undefined ? undefined : search(host)) };
    },
  },
  {
    name: 'method',
    help: 'The whole method',
    example: 'method:POST',
    values: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'],
    needs: [],
    compile(term) {
      const search = textSearch(term, 'whole');
      return { test: ({ method }) => (method === undefined ? undefined : search(method)) };
    },
  },
  {
    name: 'status',
    help: 'A status, a class, a range or a comparison',
    example: 'status:5xx',
    values: ['2xx', '3xx', '4xx', '5xx'],
    needs: ['response'],
    compile(term) {
      const holds = statusTest(term);
      return { test: ({ status }) => (status === undefined ? undefined : status !== null && holds(status)) };
    },
  },
  {
    name: 'path',
    help: 'The start of the path',
    example: 'path:/api/*/orders',
    needs: [],
    compile(term) {
      const search = textSearch(term, 'start');
      // The path "/" need not be written in a URL.
      const sql = sqlContains('url', { ...term, value: term.value.replace(/^[*/]+/, '') }, false);
      if (term.operator === ':' && term.value.includes('?')) {
        const target = (url: string) => url.slice(pathStart(url)).replace(/^\?/, '/?');
        return { test: ({ url }) => (url === undefined ? undefined : search(target(url))), sql };
      }
      return { test: ({ path }) => (path === undefined ? undefined : search(path)), sql };
    },
  },
  URL_FIELD,
  {
    name: 'type',
    help: "Any part of the response's Content-Type",
    example: 'type:json',
    values: ['json', 'html', 'javascript', 'css', 'image', 'xml', 'grpc', 'event-stream'],
    needs: ['response'],
    compile(term) {
      const search = textSearch(term, 'part');
      return {
        test: ({ type }) => (type === undefined ? undefined : type !== null && search(type)),
        sql: sqlContains('content_type', term),
      };
    },
  },
  {
    name: 'header',
    help: 'Any part of a "name: value" in either head',
    example: 'header:x-trace',
    needs: ['fields'],
    compile(term) {
      const search = textSearch(term, 'part');
      return { test: (subject) => inHeads(subject, search) };
    },
  },
  {
    name: 'trailer',
    help: 'Any part of a "name: value" in the trailers',
    example: 'trailer:grpc-status',
    ...inRecord(inTrailers, 'extras IS NOT NULL'),
  },
  {
    name: 'body',
    help: 'Any part of a decoded body or a WebSocket message',
    example: 'body:"out of stock"',
    needs: ['body'],
    compile(term) {
      const search = textSearch(term, 'part');
      return {
        search,
        test: ({ inBody, inMessages }) => any(inBody?.(search), inMessages ? inMessages(search) : false),
      };
    },
  },
  {
    name: 'message',
    help: 'Any part of a WebSocket message',
    example: 'message:subscribe',
    needs: ['messages'],
    compile(term) {
      const search = textSearch(term, 'part');
      const sql = { text: 'extras IS NOT NULL', values: [], exact: false };
      return { search, sql, test: ({ inMessages }) => inMessages?.(search) };
    },
  },
  {
    name: 'text',
    help: 'Anywhere: URL, fields, trailers, bodies and messages',
    example: 'text:4111',
    needs: ['fields', 'body', 'messages', 'record'],
    compile(term) {
      const search = textSearch(term, 'part');
      function test(subject: Subject): boolean | undefined {
        const { url, summary, inBody, inMessages } = subject;
        const inLines = [url === undefined ? url : search(url), summary && inTrailers(summary, search)];
        return [...inLines, inHeads(subject, search), inBody?.(search), inMessages?.(search)].reduce(any);
      }
      return { search, test };
    },
  },
  { name: 'has', help: 'Something that the exchange has', example: 'has:trailers', ...oneOf(TRAITS) },
  { name: 'is', help: 'Open, pinned or a replay', example: 'is:pinned', ...oneOf(STATES) },
  {
    name: 'duration',
    help: 'From the request head to the end, in ms, s, m or h',
    ...numeric('duration>500ms', 'duration_ms', (x) => x.durationMs, DURATION_UNITS),
  },
  {
    name: 'size',
    help: "The response body's bytes as sent, in B, KB, MB or GB",
    ...numeric('size>1MB', 'response_size', (x) => x.responseSize, SIZE_UNITS),
  },
  {
    name: 'version',
    help: "Any part of the request's HTTP version",
    example: 'version:HTTP/2',
    values: ['HTTP/1.0', 'HTTP/1.1', 'HTTP/2'],
    needs: [],
    compile(term) {
      const search = textSearch(term, 'part');
      return {
        test: ({ version }) => (version === undefined ? undefined : search(version)),
        sql: sqlContains('http_version', term),
      };
    },
  },
  {
    name: 'error',
    help: "Any part of a failure's text or code",
    example: 'error:certificate',
    ...inRecord(inFailure, 'extras IS NOT NULL OR duration_ms IS NULL'),
  },
  {
    name: 'rule',
    help: 'Any part of the name of a rule that changed it',
    example: 'rule:mock',
    ...inRecord((x, search) => x.rules.some((rule) => search(rule.toLowerCase())), 'extras IS NOT NULL'),
  },
  {
    name: 'note',
    help: 'Any part of your note',
    example: 'note:todo',
    ...inRecord((x, search) => x.comment !== '' && search(x.comment.toLowerCase()), "comment <> ''"),
  },
  {
    name: 'device',
    help: "The client's whole name or address",
    example: 'device:pixel*',
    needs: ['client'],
    compile(term) {
      const search = textSearch(term, 'whole');
      return { test: ({ client }) => client?.some(search) };
    },
  },
  { name: 'session', help: "Its session's id", ...numeric('session:12', 'session_id', (x) => x.sessionId) },
  { name: 'id', help: 'Its id', ...numeric('id>=100', 'id', (x) => x.id) },
];

const byName = new Map(FILTER_FIELDS.map((field) => [field.name, field]));

export function fieldNamed(name: string): FilterField | undefined {
  return byName.get(name);
}
