import type { Latencies, Outcome } from '../../src-shared/ipc/replay-calls.ts';

const BUCKETS = 24;

/** Counts how the sends of a run ended, and how long those that were answered took. */
export class RunTally {
  readonly #outcomes = new Map<string, Outcome>();
  readonly #durations: number[] = [];
  #done = 0;

  get done(): number {
    return this.#done;
  }

  answered(status: number, durationMs: number): void {
    this.#durations.push(durationMs);
    this.#count(String(status), status);
  }

  failed(cause: string): void {
    this.#count(cause, null);
  }

  #count(label: string, status: number | null): void {
    this.#done++;
    this.#outcomes.set(label, { label, status, count: (this.#outcomes.get(label)?.count ?? 0) + 1 });
  }

  /** By status, and then the failures. */
  outcomes(): Outcome[] {
    return [...this.#outcomes.values()].sort((a, b) => (a.status ?? 1000) - (b.status ?? 1000));
  }

  /** Buckets widen by a constant factor, so that one slow answer does not squeeze the others into one bar. */
  latencies(): Latencies | null {
    const sorted = Float64Array.from(this.#durations).sort();
    if (sorted.length === 0) return null;
    const rank = (share: number) => sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)] ?? 0;
    const low = Math.max(rank(0), 0.01);
    const step = Math.log(Math.max(rank(1) / low, 1.1)) / BUCKETS;
    const buckets = Array.from({ length: BUCKETS }, (_, index) => ({
      fromMs: low * Math.exp(step * index),
      toMs: low * Math.exp(step * (index + 1)),
      count: 0,
    }));
    for (const ms of sorted) {
      const bucket = buckets[Math.min(BUCKETS - 1, Math.floor(Math.log(Math.max(ms, low) / low) / step))];
      if (bucket !== undefined) bucket.count++;
    }
    return { minMs: rank(0), p50Ms: rank(0.5), p95Ms: rank(0.95), p99Ms: rank(0.99), maxMs: rank(1), buckets };
  }
}
