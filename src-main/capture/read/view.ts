import { performance } from 'node:perf_hooks';
import { messageOf } from '../../../src-shared/failure.ts';
import { compileFilter } from '../../../src-shared/filter/filter.ts';
import type { PageQuery, ViewPage, ViewQuery, ViewState } from '../../../src-shared/ipc/capture-calls.ts';
import type { CaptureReader } from '../capture-reader.ts';
import { type IdRange, within } from '../file/id-ranges.ts';
import { lastWrite } from '../file/interrupted.ts';
import type { Census } from './census.ts';
import { Pace } from './pace.ts';
import { Selector } from './selector.ts';
import { rowsSortedBy } from './sort-keys.ts';
import type { Rows } from './sorted-rows.ts';

const PROGRESS_MS = 50;
const KEYS_AT_ONCE = 10_000;
/** An open exchange that has grown past these is searched again only when it ends. */
const LIVE_SEARCH_BYTES = 1024 ** 2;
const LIVE_SEARCH_MESSAGES = 1000;

let revisions = 0;

/** A filtered and sorted list of exchanges that follows the capture. It holds their ids and keys, and nothing else. */
export class View {
  readonly query: ViewQuery;
  readonly #reader: CaptureReader;
  readonly #census: Census;
  readonly #tell: (state: ViewState) => void;
  readonly #cancel = new AbortController();
  readonly #selector: Selector;
  readonly #searchesContent: boolean;
  readonly #rows: Rows;
  readonly #touched = new Set<number>();
  /** Removals that came while rows were on their way in. */
  #lateRemovals: Array<(id: number) => boolean> = [];
  #scannedTo = 0;
  #running = false;
  #revision = ++revisions;
  #told = { revision: this.#revision, total: 0, at: 0 };
  #phase: ViewState['phase'] = 'searching';
  #progress = 0;
  #error: string | null = null;

  /** Throws on a bad filter. Nothing is read until `follow`. */
  constructor(reader: CaptureReader, census: Census, query: ViewQuery, tell: (state: ViewState) => void) {
    const filter = compileFilter(query.filter);
    this.query = query;
    this.#reader = reader;
    this.#census = census;
    this.#tell = tell;
    this.#selector = new Selector(reader, filter, query.sessionId, this.#cancel.signal);
    this.#searchesContent = filter.searches.length > 0;
    this.#rows = rowsSortedBy(reader.db, query.sort);
  }

  get state(): ViewState {
    const count = this.#rows.length;
    return {
      view: this.query.view,
      revision: this.#revision,
      count,
      total: this.#census.total,
      phase: this.#phase,
      progress: this.#progress,
      error: this.#error,
    };
  }

  page({ offset: wanted, limit, locate, anchor }: PageQuery): ViewPage {
    const anchored = anchor === null ? -1 : this.#indexOf(anchor.id);
    const shift = anchor === null || anchored < 0 ? 0 : anchored - anchor.index;
    const offset = Math.max(0, wanted === 'end' ? this.#rows.length - limit : wanted + shift);
    const rows = this.#reader.summaries(this.ids(offset, offset + limit));
    return { ...this.state, offset, shift, rows, located: locate.map((id) => this.#indexOf(id)) };
  }

  ids(from: number, to = Number.POSITIVE_INFINITY): number[] {
    const rows = this.#rows;
    if (!this.query.descending) return rows.slice(from, to);
    return rows.slice(Math.max(0, rows.length - to), Math.max(0, rows.length - from)).reverse();
  }

  /** Takes in what is new in the capture, and looks again at the exchanges that have changed. */
  follow(touched: readonly number[] = []): void {
    if (this.#phase === 'stopped') {
      if (touched.length > 0) this.#changed();
      this.#announce();
      return;
    }
    for (const id of touched) this.#touched.add(id);
    if (this.#running) return;
    this.#running = true;
    this.#catchUp().catch((error) => {
      if (!this.#cancel.signal.aborted) this.stop(messageOf(error));
    });
  }

  remove(gone: readonly IdRange[]): void {
    if (this.#running && this.#phase !== 'stopped') this.#lateRemovals.push(within(gone));
    if (this.#rows.remove(gone)) this.#changed();
    this.#announce();
  }

  stop(error: string | null = null): void {
    if (this.#phase !== 'searching' && error === null) return;
    this.close();
    this.#phase = 'stopped';
    this.#error = error;
    this.#changed();
    this.#announce();
  }

  close(): void {
    this.#cancel.abort();
  }

  #indexOf(id: number): number {
    const index = this.#rows.indexOf(id);
    return index >= 0 && this.query.descending ? this.#rows.length - 1 - index : index;
  }

  async #catchUp(): Promise<void> {
    for (;;) {
      this.#cancel.signal.throwIfAborted();
      const last = lastWrite(this.#reader.db).exchange;
      if (this.#phase === 'live' && last <= this.#scannedTo && this.#touched.size === 0) break;
      await this.#review();
      for await (const { ids, upTo } of this.#selector.scan(this.#scannedTo, last)) {
        const first = this.#rows.length === 0 && ids.length > 0;
        await this.#insert(ids);
        if (this.#phase !== 'searching') continue;
        this.#progress = upTo / last;
        this.#changed();
        if (first || performance.now() - this.#told.at > PROGRESS_MS) this.#announce();
      }
      this.#cancel.signal.throwIfAborted();
      this.#scannedTo = last;
      this.#lateRemovals = [];
      if (this.#phase === 'searching') this.#changed();
      this.#phase = 'live';
      this.#progress = 1;
      this.#announce();
      await new Pace(this.#cancel.signal).rest();
    }
    this.#running = false;
  }

  async #review(): Promise<void> {
    let ids = [...this.#touched].filter((id) => id <= this.#scannedTo);
    this.#touched.clear();
    if (ids.length === 0) return;
    if (this.#searchesContent) {
      this.#changed();
      ids = this.#reader.summaries(ids).flatMap(({ id, durationMs, requestSize, responseSize, messageCount }) => {
        const large = requestSize + responseSize > LIVE_SEARCH_BYTES || messageCount > LIVE_SEARCH_MESSAGES;
        return durationMs === null && large ? [] : [id];
      });
    }
    const matching = await this.#selector.among(ids);
    this.#cancel.signal.throwIfAborted();
    if (this.#rows.revise(ids, this.#remaining(matching))) this.#changed();
  }

  async #insert(ids: readonly number[]): Promise<void> {
    const pace = new Pace(this.#cancel.signal);
    const step = this.query.sort === 'id' ? 10 * KEYS_AT_ONCE : KEYS_AT_ONCE;
    for (let at = 0; at < ids.length; at += step) {
      if (pace.due) await pace.rest();
      this.#cancel.signal.throwIfAborted();
      this.#add(ids.slice(at, at + step));
    }
  }

  #add(ids: readonly number[]): void {
    const kept = this.#remaining(ids);
    if (kept.length === 0) return;
    this.#rows.insert(kept);
    this.#changed();
  }

  #remaining(ids: readonly number[]): readonly number[] {
    return this.#lateRemovals.reduce((left, gone) => left.filter((id) => !gone(id)), ids);
  }

  #changed(): void {
    this.#revision = ++revisions;
  }

  #announce(): void {
    const { state } = this;
    if (this.#told.revision === state.revision && this.#told.total === state.total) return;
    this.#told = { revision: state.revision, total: state.total, at: performance.now() };
    this.#tell(state);
  }
}
