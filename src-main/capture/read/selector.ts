import { performance } from 'node:perf_hooks';
import type { SqlCondition } from '../../../src-shared/filter/condition.ts';
import type { Filter } from '../../../src-shared/filter/filter.ts';
import { type Subject, summarySubject } from '../../../src-shared/filter/subject.ts';
import { ResponseHead } from '../../wire/head.ts';
import type { CaptureReader, ExchangeContents } from '../capture-reader.ts';
import { ContentSearch } from './content-search.ts';
import { filterSql } from './filter-sql.ts';
import { type Kind, kindsIn } from './kinds.ts';
import { Pace } from './pace.ts';

const FIRST_STRIDE = 2000;
const COUNTED_STRIDE = 100_000;
const STRIDE_MS = 20;
const PAGE_ROWS = 200;
/** What a summary does not have. */
const DEEP_NEEDS = ['fields', 'body', 'messages', 'client'] as const;

/** Matching ids in rising order, and the id up to which the capture has now been gone through. */
export interface Findings {
  readonly ids: readonly number[];
  readonly upTo: number;
}

/** One way to list candidates: the text after FROM, to which a range of ids is added. */
interface Probe extends SqlCondition {
  readonly table: string;
}

function probe(table: string, where: string, values: SqlCondition['values'], rest: SqlCondition | true): Probe {
  if (rest === true) return { table, text: where, values, exact: true };
  return { table, text: `${where} AND (${rest.text})`, values: [...values, ...rest.values], exact: rest.exact };
}

function kindSubject([host, method, status]: Kind): Subject {
  return { host: host.toLowerCase(), method: method.toLowerCase(), status: status === 0 ? null : status };
}

/** Sorts in place. Ids come in a few rising runs, which the engine merges quickly. */
function rising(ids: number[]): number[] {
  return ids.sort((a, b) => a - b);
}

/** Finds the exchanges that a filter matches. SQLite narrows them down, and the filter itself decides what it cannot. */
export class Selector {
  readonly #reader: CaptureReader;
  readonly #filter: Filter;
  readonly #sessionId: number | null;
  readonly #pace: Pace;

  constructor(reader: CaptureReader, filter: Filter, sessionId: number | null, signal: AbortSignal | undefined) {
    this.#reader = reader;
    this.#filter = filter;
    this.#sessionId = sessionId;
    this.#pace = new Pace(signal);
  }

  /** Goes through the ids above `after` and up to `last`, in steps that leave the thread free for other calls. */
  async *scan(after: number, last: number): AsyncGenerator<Findings> {
    const run = last - after > FIRST_STRIDE ? this.#unbrokenRun() : undefined;
    if (run !== undefined) {
      yield* this.#countOff(Math.max(after + 1, run.first), Math.min(last, run.last));
      return;
    }
    const probes = last - after > FIRST_STRIDE ? this.#indexedProbes() : this.#tableProbes();
    const whole = this.#sessionId !== null || probes.length === 0;
    // Each probe costs a statement at every step, however few rows it finds.
    const budgetMs = STRIDE_MS + probes.length / 20;
    for (let from = after, stride = whole ? last : FIRST_STRIDE; from < last; ) {
      const began = performance.now();
      const to = Math.min(last, from + stride);
      const { sure, unsure } = this.#candidates(probes, 'id > ? AND id <= ?', from, to);
      const tookMs = performance.now() - began;
      stride = Math.max(FIRST_STRIDE, Math.floor(stride * Math.min(4, budgetMs / tookMs)));
      from = to;
      if (unsure.length === 0) yield { ids: rising(sure), upTo: to };
      else yield* this.#sift(rising([...sure, ...unsure]), new Set(sure), to);
      if (this.#pace.due) await this.#pace.rest();
    }
  }

  /** Those of `ids` that match, in rising order. */
  async among(ids: readonly number[]): Promise<number[]> {
    const among = 'id IN (SELECT value FROM json_each(?))';
    const { sure, unsure } = this.#candidates(this.#tableProbes(), among, JSON.stringify(ids));
    for await (const found of this.#sift(unsure, new Set(), 0)) sure.push(...found.ids);
    return rising(sure);
  }

  /** Where everything matches and no id is missing, the ids are known without reading them. */
  #unbrokenRun(): { first: number; last: number } | undefined {
    if (this.#sessionId !== null || this.#filter.test({}) !== true) return undefined;
    const [count, first = 0, last = 0] =
      this.#reader.db.row<number[]>(
        'SELECT (SELECT count(*) FROM exchanges), (SELECT min(id) FROM exchanges), (SELECT max(id) FROM exchanges)',
      ) ?? [];
    return count === last - first + 1 ? { first, last } : undefined;
  }

  async *#countOff(first: number, last: number): AsyncGenerator<Findings> {
    for (let from = first; from <= last; from += COUNTED_STRIDE) {
      const removed = this.#reader.removed('exchange');
      const upTo = Math.min(last, from + COUNTED_STRIDE - 1);
      const ids: number[] = [];
      for (let id = from; id <= upTo; id++) if (!removed(id)) ids.push(id);
      yield { ids, upTo };
      if (this.#pace.due) await this.#pace.rest();
    }
  }

  #tableProbes(): Probe[] {
    const rest = filterSql(this.#filter.expression, {});
    if (rest === false) return [];
    const table = 'exchanges NOT INDEXED';
    return [
      this.#sessionId === null ? probe(table, '1', [], rest) : probe(table, 'session_id = ?', [this.#sessionId], rest),
    ];
  }

  #indexedProbes(): Probe[] {
    if (this.#sessionId !== null) {
      return this.#tableProbes().map((each) => ({ ...each, table: 'exchanges INDEXED BY exchanges_by_session' }));
    }
    const { kinds, whole } = kindsIn(this.#reader.db);
    const rests = kinds.map((kind) => filterSql(this.#filter.expression, kindSubject(kind)));
    // Where every row has to be read anyway, reading them in order is faster.
    if (!whole || rests.every((rest) => typeof rest !== 'boolean' && rest.text !== '1')) return this.#tableProbes();
    const table = 'exchanges INDEXED BY exchanges_by_kind';
    return kinds.flatMap((kind, index) => {
      const rest = rests[index] ?? false;
      return rest === false ? [] : [probe(table, 'host = ? AND method = ? AND status = ?', kind, rest)];
    });
  }

  #candidates(probes: readonly Probe[], range: string, ...bounds: (number | string)[]) {
    const reader = this.#reader;
    const removed = reader.removed('exchange');
    const sure: number[] = [];
    const unsure: number[] = [];
    for (const { table, text, values, exact } of probes) {
      const ids = reader.db.list('id', `${table} WHERE ${range} AND ${text}`, ...bounds, ...values);
      for (const id of ids) if (!removed(id)) (exact ? sure : unsure).push(id);
    }
    return { sure, unsure };
  }

  async *#sift(candidates: readonly number[], sure: ReadonlySet<number>, last: number): AsyncGenerator<Findings> {
    const inDepth = DEEP_NEEDS.some((need) => this.#filter.needs.has(need));
    let ids: number[] = [];
    for (let at = 0; at < candidates.length; at += PAGE_ROWS) {
      const page = candidates.slice(at, at + PAGE_ROWS);
      for (const row of inDepth ? this.#reader.contents(page) : this.#reader.summaries(page)) {
        const summary = 'exchange' in row ? row.exchange : row;
        const subject = summarySubject(summary);
        const answer = sure.has(summary.id) || this.#filter.test(subject);
        if (answer ?? ('exchange' in row && (await this.#lookCloser(subject, row)))) ids.push(summary.id);
        if (!this.#pace.due && !this.#pace.rested) continue;
        yield { ids, upTo: summary.id };
        ids = [];
        await this.#pace.rest();
        this.#pace.rested = false;
      }
    }
    yield { ids, upTo: last };
  }

  /** Reads more and more of an exchange, until the filter has its answer. */
  async #lookCloser(subject: Subject, contents: ExchangeContents): Promise<boolean> {
    const { needs, test, searches } = this.#filter;
    const reader = this.#reader;
    const { exchange } = contents;
    const { id, sessionId, messageCount } = exchange;
    if (needs.has('client')) {
      const session = reader.session(sessionId);
      subject.client = session ? [session.clientName.toLowerCase(), session.clientAddress.toLowerCase()] : [];
    }
    if (needs.has('fields')) {
      const { request, sentRequest, response, originalResponse } = exchange.slots;
      const fieldsOf = (messages: ({ head: string } | undefined)[]) =>
        messages.flatMap((message) => (message === undefined ? [] : new ResponseHead(message.head).fields));
      subject.requestFields = fieldsOf([request, sentRequest]);
      subject.responseFields = fieldsOf([response, originalResponse, ...exchange.interims]);
    }
    const early = test(subject);
    if (early !== undefined) return early;

    const messages = new ContentSearch(searches, this.#pace);
    if (messageCount > 0) await messages.inMessages(reader, id);
    subject.inMessages = (search) => messages.found.has(search);
    const later = test(subject);
    if (later !== undefined) return later;

    const bodies = new ContentSearch(searches, this.#pace);
    try {
      await bodies.inBodies(contents);
    } catch (error) {
      // It may have been deleted while its body was being read.
      if (reader.exchange(id) !== undefined) throw error;
      return false;
    }
    subject.inBody = (search) => bodies.found.has(search);
    return test(subject) === true;
  }
}
