// Many sends: a draft repeated, or a selection in order.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '../../src-shared/failure.ts';
import type { RunProgress } from '../../src-shared/ipc/replay-calls.ts';
import type { Latch } from '../http/raw/latch.ts';
import type { ReplayJar } from './replay-jar.ts';
import { closureOf, type ReplayServices, ReplaySession } from './replay-session.ts';
import { RunTally } from './run-tally.ts';
import { type Prepared, send } from './send.ts';

const PROGRESS_MS = 150;

export interface Run {
  readonly id: string;
  readonly total: number;
  readonly concurrency: number;
  /** A rejection counts as that send's failure. */
  prepare(index: number): Prepared | Promise<Prepared>;
  readonly jar: ReplayJar;
  readonly cancelled: Latch<void>;
  onProgress(progress: RunProgress): void;
}

/** Each of the `concurrency` senders is a session, which keeps its connections from one send to the next. */
export async function run(services: ReplayServices, plan: Run): Promise<RunProgress> {
  const { id, total, jar, cancelled } = plan;
  const started = performance.now();
  const tally = new RunTally();
  const progress = (state: RunProgress['state']): RunProgress => ({
    id,
    state,
    total,
    done: tally.done,
    elapsedMs: performance.now() - started,
    outcomes: tally.outcomes(),
    latencies: tally.latencies(),
  });
  let next = 0;

  async function sender(): Promise<void> {
    let session: ReplaySession | undefined;
    while (next < total && !cancelled.fired) {
      try {
        const prepared = await plan.prepare(next++);
        session ??= new ReplaySession(services);
        const { hops, durationMs, error } = await send(prepared, { session, jar, cancelled });
        if (error === null) tally.answered(hops.at(-1)?.status ?? 0, durationMs);
        else if (!cancelled.fired) tally.failed(error);
        // After bytes that may be malformed, a connection is in no known state.
        if (prepared.first.verbatim) {
          session.close(closureOf(cancelled));
          session = undefined;
        }
      } catch (error) {
        if (!cancelled.fired) tally.failed(messageOf(error));
      }
      // Sends that fail without touching the network would otherwise keep the proxy waiting.
      await nextTurn();
    }
    session?.close(closureOf(cancelled));
  }

  plan.onProgress(progress('running'));
  const timer = setInterval(() => plan.onProgress(progress('running')), PROGRESS_MS);
  await Promise.all(Array.from({ length: Math.min(plan.concurrency, total) }, sender));
  clearInterval(timer);
  return progress(tally.done < total ? 'cancelled' : 'finished');
}
