import { setImmediate as nextTurn } from 'node:timers/promises';
import { compileFilter } from '../../src-shared/filter/filter.ts';
import type { ExportReport, ExportSelection, SnippetFormat } from '../../src-shared/ipc/format-calls.ts';
import type { CaptureReader } from '../capture/capture-reader.ts';
import { findExchangeIds } from '../capture/find-exchanges.ts';
import { writeHar } from './har/write-har.ts';
import type { JobOptions } from './import-batches.ts';
import { maskExchange } from './masking/mask-exchange.ts';
import { Masker } from './masking/masker.ts';
import { type OutgoingExchange, readOutgoing } from './outgoing-exchange.ts';
import { writeSnippets } from './snippets/write-snippets.ts';
import { WarningList } from './warning-list.ts';

/** How long a job goes on before it reports progress and lets a cancellation in. */
const TURN_MS = 50;
const WRITE_CHARS = 256 * 1024;
const MAX_COPIED_CHARS = 64 * 1024 ** 2;

/** In the order of recording, which is the file's own order for what was imported, and has parents before replays. */
export async function selectedIds(reader: CaptureReader, selection: ExportSelection, signal?: AbortSignal) {
  if ('ids' in selection) return [...new Set(selection.ids)].sort((a, b) => a - b);
  const ids = await findExchangeIds(reader, compileFilter(selection.filter), { order: 'id', signal });
  const { sessionId } = selection;
  if (sessionId === null) return ids;
  const inSession: number[] = [];
  for (let at = 0; at < ids.length; at += 1000) {
    for (const row of reader.summaries(ids.slice(at, at + 1000)))
      if (row.sessionId === sessionId) inSession.push(row.id);
  }
  return inSession;
}

/** One export of some exchanges. Read one of its streams to the end, and then its report. */
export class ExportJob {
  readonly #reader: CaptureReader;
  readonly #ids: readonly number[];
  readonly #options: JobOptions;
  readonly #masker: Masker | undefined;
  readonly #warnings = new WarningList();
  #written = 0;
  #done = 0;
  #turnEnds = 0;

  constructor(reader: CaptureReader, ids: readonly number[], mask: boolean, options: JobOptions = {}) {
    this.#reader = reader;
    this.#ids = ids;
    this.#options = options;
    this.#masker = mask ? new Masker() : undefined;
  }

  async #pace(): Promise<void> {
    if (performance.now() < this.#turnEnds) return;
    this.#options.onProgress?.(this.#done / (Math.max(1, this.#ids.length) * (this.#masker ? 2 : 1)));
    await nextTurn();
    this.#options.signal?.throwIfAborted();
    this.#turnEnds = performance.now() + TURN_MS;
  }

  async *#read(): AsyncGenerator<OutgoingExchange> {
    for (const id of this.#ids) {
      await this.#pace();
      const exchange = readOutgoing(this.#reader, id);
      if (exchange !== undefined) yield exchange;
      this.#done++;
    }
  }

  async *exchanges(requestsOnly = false): AsyncGenerator<OutgoingExchange> {
    const masker = this.#masker;
    if (masker !== undefined) {
      // A token in a request's path may show for what it is only in the response that gave it out.
      for await (const exchange of this.#read()) {
        for (const _ of (await maskExchange(exchange, masker, false)).messages());
      }
      masker.startCounting();
    }
    for await (const exchange of this.#read()) {
      yield masker ? await maskExchange(exchange, masker, requestsOnly) : exchange;
      if (!requestsOnly) this.#written++;
    }
  }

  async *#snippets(format: SnippetFormat): AsyncGenerator<string> {
    for await (const snippet of writeSnippets(this.exchanges(true), format, this.#warnings.add)) {
      this.#written++;
      yield snippet;
    }
  }

  /** In pieces that are worth a write each. */
  async *text(format: 'har' | SnippetFormat): AsyncGenerator<string> {
    let pending = '';
    for await (const piece of format === 'har' ? writeHar(this.exchanges()) : this.#snippets(format)) {
      pending += piece;
      if (pending.length < WRITE_CHARS) continue;
      yield pending;
      pending = '';
      await this.#pace();
    }
    if (pending !== '') yield pending;
  }

  async clipboardText(format: SnippetFormat, maxChars = MAX_COPIED_CHARS): Promise<string> {
    let text = '';
    for await (const piece of this.text(format)) {
      text += piece;
      if (text.length > maxChars) throw new Error('that is too much for the clipboard: export it to a file');
    }
    return text;
  }

  report(): ExportReport {
    return { exchanges: this.#written, warnings: this.#warnings.report(), mask: this.#masker?.report() ?? null };
  }
}
