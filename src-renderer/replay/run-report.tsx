import type { Latencies, RunProgress } from '../../src-shared/ipc/replay-calls.ts';
import { formatCount, formatDuration } from '../../src-shared/quantities.ts';
import { Badge, statusTone } from '../ui/badge.tsx';

const STATES = { running: 'Sending', finished: 'Finished', cancelled: 'Cancelled' } as const;

/** The progress of many sends, how they ended, and how long they took. */
export function RunReport({ run }: { run: RunProgress }) {
  const rate = run.elapsedMs > 0 ? (run.done * 1000) / run.elapsedMs : 0;
  return (
    <div className="stack replay-run">
      <div className="row numeric">
        <h2 className="grow" aria-live={run.state === 'running' ? 'off' : 'polite'}>
          {STATES[run.state]}: {formatCount(run.done)} of {formatCount(run.total)}
        </h2>
        <span className="muted">
          {formatDuration(run.elapsedMs)}, {rate < 10 ? rate.toFixed(1) : formatCount(Math.round(rate))} a second
        </span>
      </div>
      <progress aria-label="Progress" value={run.done} max={run.total} />
      <div className="replay-run-figures">
        <section>
          <h3 className="caption">By status</h3>
          <ul className="replay-outcomes" aria-label="By status">
            {run.outcomes.map(({ label, status, count }) => (
              <li key={label}>
                <span className="grow selectable">
                  <Badge tone={status === null ? 'danger' : statusTone(status)}>{status ?? 'Failed'}</Badge>{' '}
                  {status === null && label}
                </span>{' '}
                <span className="numeric">{formatCount(count)}</span>
              </li>
            ))}
          </ul>
        </section>
        {run.latencies !== null && <LatencyHistogram latencies={run.latencies} />}
      </div>
    </div>
  );
}

function LatencyHistogram({ latencies }: { latencies: Latencies }) {
  const { buckets, minMs, p50Ms, p95Ms, p99Ms, maxMs } = latencies;
  const tallest = Math.max(...buckets.map(({ count }) => count));
  const ticks = [buckets[0]?.fromMs, buckets[buckets.length / 2]?.fromMs, buckets.at(-1)?.toMs];
  return (
    <section>
      <h3 className="caption">Latency, on a logarithmic scale</h3>
      <ul className="replay-histogram" aria-label="Latency histogram">
        {buckets.map(({ fromMs, toMs, count }) => {
          const text = `${formatDuration(fromMs)} to ${formatDuration(toMs)}: ${formatCount(count)}`;
          return (
            <li key={fromMs} title={text} aria-label={text}>
              {count > 0 && <span style={{ height: `${(100 * count) / tallest}%` }} />}
            </li>
          );
        })}
      </ul>
      <div className="replay-ticks muted numeric" aria-hidden>
        {ticks.map((ms = 0) => (
          <span key={ms}>{formatDuration(ms)}</span>
        ))}
      </div>
      <dl className="replay-percentiles numeric">
        {Object.entries({ Fastest: minMs, Median: p50Ms, '95%': p95Ms, '99%': p99Ms, Slowest: maxMs }).map(
          ([name, ms]) => (
            <div key={name}>
              <dt className="caption">{name}</dt>
              <dd>{formatDuration(ms)}</dd>
            </div>
          ),
        )}
      </dl>
    </section>
  );
}
