import type { Draft, SendOptions } from '../../src-shared/draft.ts';
import type { Push } from '../../src-shared/ipc/contract.ts';
import type { RunProgress, Send } from '../../src-shared/ipc/replay-calls.ts';
import { type CaptureReader, withReader } from '../capture/capture-reader.ts';
import type { Recorder, SessionRecording } from '../capture/recording.ts';
import { Latch } from '../http/raw/latch.ts';
import { Drafter } from './drafter.ts';
import { parentOf, storedBytes } from './exchange-draft.ts';
import { ReplayJar } from './replay-jar.ts';
import { closureOf, type ReplayServices, ReplaySession } from './replay-session.ts';
import { type Run, run } from './run.ts';
import { type Prepared, prepare, type SentHop, send } from './send.ts';

/** The capture that is being recorded. `generation` changes when its ids stop meaning what they did. */
export interface OpenCapture {
  flush(): Promise<void>;
  status(): { readonly path: string; readonly generation: number };
}

interface ReplayJob {
  /** The capture that was open when it began. */
  readonly path: string;
  readonly cancelled: Latch<void>;
  readonly services: ReplayServices;
  readonly sessions: SessionRecording[];
}

/** The window's replays: each has a name by which it is reported and can be cancelled. */
export class Replayer {
  readonly jar = new ReplayJar();
  readonly #services: ReplayServices;
  readonly #capture: OpenCapture;
  readonly #push: Push;
  readonly #drafter = new Drafter();
  readonly #jobs = new Map<string, Omit<ReplayJob, 'path'> & { over: Promise<unknown> }>();

  constructor(services: ReplayServices, capture: OpenCapture, push: Push) {
    this.#services = services;
    this.#capture = capture;
    this.#push = push;
  }

  async draft(exchangeId: number): Promise<Draft> {
    return this.#drafter.call('draft', { path: await this.#flushed(), subject: exchangeId });
  }

  async raw(draft: Draft): Promise<NonNullable<Draft['raw']>> {
    return this.#drafter.call('raw', { path: await this.#flushed(), subject: draft });
  }

  send(id: string, draft: Draft): Promise<Send> {
    return this.#job(id, async (reader, job) => {
      const { cancelled, services } = job;
      const prepared = await this.#prepare(reader, job, draft);
      const startedAt = Date.now();
      let over = false;
      const onHops = async (hops: readonly SentHop[]) => {
        const recorded = await this.#recorded(hops);
        if (!over) this.#push('replay.sending', { id, startedAt, hops: recorded.hops, durationMs: null, error: null });
      };
      const session = new ReplaySession(services);
      const { hops, durationMs, error } = await send(prepared, { session, jar: this.jar, cancelled, onHops });
      session.close(closureOf(cancelled));
      over = true;
      const recorded = await this.#recorded(hops);
      const sent = { id, startedAt, hops: recorded.hops, durationMs: recorded.durationMs ?? durationMs, error };
      this.#push('replay.sending', sent);
      return sent;
    });
  }

  repeat(id: string, draft: Draft, total: number, concurrency: number): Promise<RunProgress> {
    return this.#job(id, async (reader, job) => {
      const prepared = await this.#prepare(reader, job, draft);
      return this.#run(job, { id, total, concurrency, prepare: () => prepared });
    });
  }

  inOrder(id: string, exchangeIds: readonly number[], options: SendOptions): Promise<RunProgress> {
    return this.#job(id, (reader, job) => {
      const here = this.#whileSameCapture();
      const began = new Map(reader.summaries(exchangeIds).map((summary) => [summary.id, summary.startedAt]));
      const ids = exchangeIds.toSorted((a, b) => (began.get(a) ?? 0) - (began.get(b) ?? 0) || a - b);
      const prepareNext = async (index: number): Promise<Prepared> => {
        const subject = ids[index] ?? 0;
        const { request, content } = await this.#drafter.call('unedited', { path: job.path, subject }, job.cancelled);
        const stored = storedBytes({ reader }, subject);
        return prepare({ request, raw: null, options }, { stored, content, parentId: () => here(subject) });
      };
      return this.#run(job, { id, total: ids.length, concurrency: 1, prepare: prepareNext });
    });
  }

  cancel(id: string): void {
    this.#jobs.get(id)?.cancelled.fire();
  }

  closeSession(id: number): boolean {
    const job = [...this.#jobs.values()].find(({ sessions }) => sessions.some((session) => session.id === id));
    job?.cancelled.fire();
    return job !== undefined;
  }

  /** Cancels everything, and resolves when that has been recorded. */
  async close(): Promise<void> {
    const jobs = [...this.#jobs.values()];
    for (const { cancelled } of jobs) cancelled.fire();
    await Promise.allSettled(jobs.map(({ over }) => over));
    await this.#drafter.close();
  }

  async #run(
    { services, cancelled }: ReplayJob,
    plan: Omit<Run, 'jar' | 'cancelled' | 'onProgress'>,
  ): Promise<RunProgress> {
    const onProgress = (progress: RunProgress) => this.#push('replay.running', progress);
    const result = await run(services, { ...plan, cancelled, jar: this.jar, onProgress });
    await this.#capture.flush();
    return result;
  }

  async #prepare(reader: CaptureReader, { path, cancelled }: ReplayJob, draft: Draft): Promise<Prepared> {
    const here = this.#whileSameCapture();
    const { parentId, stored } = parentOf({ reader }, draft);
    const content = await this.#drafter.call('content', { path, subject: draft }, cancelled);
    return prepare(draft, { stored, content, parentId: () => here(parentId) });
  }

  /** Gives an id back for as long as the capture stays the one that is open now. */
  #whileSameCapture(): (id: number | undefined) => number | undefined {
    const { generation } = this.#capture.status();
    return (id) => (this.#capture.status().generation === generation ? id : undefined);
  }

  /** The hops as the capture has them, and their time if it has them all. A send goes on whether or not it is recorded. */
  async #recorded(sent: readonly SentHop[]): Promise<Pick<Send, 'hops' | 'durationMs'>> {
    const ids = sent.map(({ exchangeId }) => exchangeId);
    const found = await this.#flushed()
      .then((path) => withReader(path, (reader) => reader.summaries(ids)))
      .catch(() => []);
    const refs = new Map(found.map(({ id, startedAt }) => [id, { id, startedAt }]));
    const times = found.flatMap(({ durationMs }) => durationMs ?? []);
    return {
      hops: sent.map(({ exchangeId, ...hop }) => ({ ...hop, exchange: refs.get(exchangeId) ?? null })),
      durationMs: times.length === sent.length ? times.reduce((sum, ms) => sum + ms, 0) : null,
    };
  }

  /** The path of the capture, once all that has been recorded can be read there. */
  async #flushed(): Promise<string> {
    await this.#capture.flush();
    return this.#capture.status().path;
  }

  #job<Result>(id: string, work: (reader: CaptureReader, job: ReplayJob) => Promise<Result>): Promise<Result> {
    if (this.#jobs.has(id)) return Promise.reject(new Error(`the replay ${id} is already under way`));
    const { recorder, routes } = this.#services;
    const openSession: Recorder['openSession'] = (client) => {
      const session = recorder.openSession(client);
      job.sessions.push(session);
      return session;
    };
    const job: Omit<ReplayJob, 'path'> = {
      cancelled: new Latch(),
      services: { recorder: { openSession }, routes },
      sessions: [],
    };
    const over = this.#flushed()
      .then((path) => withReader(path, (reader) => work(reader, { ...job, path })))
      .finally(() => this.#jobs.delete(id));
    this.#jobs.set(id, { ...job, over });
    return over;
  }
}
