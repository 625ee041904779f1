import { performance } from 'node:perf_hooks';
import type { EventBatch } from '../../src-shared/events.ts';
import type { ViewState } from '../../src-shared/ipc/capture-calls.ts';
import { Thread } from '../threads/thread.ts';
import type { CaptureWriter } from './capture-writer.ts';
import type { ReaderCalls } from './read/reader-thread.ts';
import threadPath from './read/reader-thread.ts?modulePath';
import { Changes, MAX_EVENTS } from './write/changes.ts';

const FRAME_MS = 16;

export interface BrowserListener {
  events(batch: EventBatch): void;
  view(state: ViewState): void;
}

/** The reader thread, kept in step with a writer. Until it is first asked something, it does not exist. */
export class CaptureBrowser {
  readonly #writer: CaptureWriter;
  readonly #listener: BrowserListener;
  readonly #thread = new Thread<ReaderCalls, ViewState>(threadPath, {
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
  });
  #opened: Promise<void> | undefined;
  #watched: Promise<void> | undefined;
  #closed = false;
  #untold = new Changes();
  #toldAt = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(writer: CaptureWriter, listener: BrowserListener) {
    this.#writer = writer;
    this.#listener = listener;
    this.#thread.onNotice = listener.view;
    writer.onRestocked = () => void this.reopen(true);
    writer.onRemoved = (removal) => {
      if (this.#opened !== undefined) this.#thread.call('remove', removal).catch(() => {});
      this.#tellAll();
    };
  }

  async ask<Name extends keyof ReaderCalls>(
    name: Name,
    args: Parameters<ReaderCalls[Name]>[0],
  ): Promise<Awaited<ReturnType<ReaderCalls[Name]>>> {
    if (this.#closed) throw new Error('the capture is closed');
    this.#opened ??= this.#open(true);
    await this.#opened;
    return this.#thread.call(name, args);
  }

  /** Starts the events, which views and lanes need to stay up to date. */
  watch(): Promise<void> {
    if (this.#watched === undefined) {
      this.#writer.journal.watch((changes) => this.#changed(changes));
      this.#watched = this.#writer.flush();
    }
    return this.#watched;
  }

  /** Tells that these exchanges have another pin or note. */
  async annotated(ids: readonly number[]): Promise<void> {
    if (this.#watched === undefined) return;
    const changes = new Changes();
    for (const id of ids) changes.exchanges.push(id);
    for (const { id, sessionId } of await this.ask('summaries', ids.slice(0, MAX_EVENTS + 1))) {
      changes.tell({ type: 'annotated', sessionId, exchangeId: id });
    }
    this.#changed(changes);
  }

  /** Reads the writer's file anew. */
  async reopen(sameIds: boolean): Promise<void> {
    if (this.#opened === undefined || this.#closed) return;
    this.#opened = this.#open(sameIds);
    this.#tellAll();
    await this.#opened.catch(() => {});
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    if (this.#opened !== undefined) await this.#thread.call('close', undefined).catch(() => {});
    await this.#thread.stop();
  }

  #open(sameIds: boolean): Promise<void> {
    const { path, held } = this.#writer;
    return this.#thread.call('open', { path, held, sameIds }).catch((error) => {
      this.#opened = undefined;
      throw error;
    });
  }

  #tellAll(): void {
    const changes = new Changes();
    changes.events = null;
    this.#changed(changes);
  }

  #changed(changes: Changes): void {
    if (this.#watched === undefined || this.#closed) return;
    // At once, so that whatever the window asks in answer to a push comes after it.
    const { exchanges, sessions } = changes;
    if (this.#opened !== undefined) this.#thread.call('follow', { exchanges, sessions }).catch(() => {});

    const untold = this.#untold;
    untold.newExchanges += changes.newExchanges;
    untold.newSessions += changes.newSessions;
    if (changes.events === null) untold.events = null;
    else for (const event of changes.events) untold.tell(event);
    const waitMs = this.#toldAt + FRAME_MS - performance.now();
    if (waitMs <= 0) this.#tell();
    else this.#timer ??= setTimeout(() => this.#tell(), waitMs);
  }

  #tell(): void {
    const { events, newExchanges, newSessions } = this.#untold;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#untold = new Changes();
    this.#toldAt = performance.now();
    this.#listener.events({ events, newExchanges, newSessions, openSessions: this.#writer.journal.openSessions.size });
  }
}
