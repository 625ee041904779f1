import type { Exchange } from '../../src-shared/exchange.ts';
import { PHASES, type Phase, phasesOf } from '../../src-shared/phases.ts';
import { formatClock, formatDuration, formatSize } from '../../src-shared/quantities.ts';
import { useClock } from '../sessions/use-clock.ts';
import { Facts } from '../ui/facts.tsx';
import { ScrollRegion } from './scroll-region.tsx';

interface Bar {
  readonly title: string;
  readonly phase: Phase;
  readonly from: number;
  readonly to: number;
}

/** The exchange as the client lived it. */
function clientBars({ timings: { requestReceived, responseStart } }: Exchange, end: number): Bar[] {
  const bars: Bar[] = [{ title: 'Request', phase: 'send', from: 0, to: requestReceived ?? responseStart ?? end }];
  if (requestReceived !== undefined && requestReceived <= (responseStart ?? end)) {
    bars.push({ title: 'Wait', phase: 'wait', from: requestReceived, to: responseStart ?? end });
  }
  if (responseStart !== undefined) bars.push({ title: 'Response', phase: 'receive', from: responseStart, to: end });
  return bars;
}

function Waterfall({ title, bars, first, last }: { title: string; bars: readonly Bar[]; first: number; last: number }) {
  const share = (ms: number) => `${(100 * ms) / Math.max(last - first, 0.001)}%`;
  return (
    <table className="timing">
      <caption className="caption">{title}</caption>
      <tbody>
        {bars.map(({ title: name, phase, from, to }) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td>
              <div
                style={{
                  marginLeft: share(from - first),
                  width: share(to - from),
                  background: `var(--phase-${phase})`,
                }}
              />
            </td>
            <td className="numeric selectable">{formatDuration(to - from)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function connectionOf({ timings: { connectStart }, originAddress }: Exchange): string | null {
  if (connectStart === undefined) return originAddress === null ? null : 'reused';
  return connectStart < 0 ? 'opened before the request came' : 'opened for this request';
}

export function TimingView({ exchange }: { exchange: Exchange }) {
  const { startedAt, durationMs, requestSize, responseSize } = exchange;
  const now = useClock(durationMs === null);
  const end = durationMs ?? Math.max(0, now - startedAt);
  const client = clientBars(exchange, end);
  const origin = phasesOf(exchange, end).map((span) => ({ ...span, title: PHASES[span.phase] }));
  const all = [...client, ...origin];
  const scale = { first: Math.min(...all.map(({ from }) => from)), last: Math.max(...all.map(({ to }) => to)) };
  return (
    <ScrollRegion className="scroll padded stack" label="Timing of the exchange">
      <Waterfall title="With the client" bars={client} {...scale} />
      <Waterfall title="With the origin" bars={origin} {...scale} />
      <Facts
        facts={{
          Total: `${formatDuration(end)}${durationMs === null ? ' so far' : ''}`,
          Started: `${new Date(startedAt).toLocaleDateString('sv')} ${formatClock(startedAt)}`,
          Origin: exchange.originAddress,
          Connection: connectionOf(exchange),
          Bodies: `${formatSize(requestSize)} sent, ${formatSize(responseSize)} received`,
          Session: `#${exchange.sessionId}, ${exchange.httpVersion}`,
        }}
      />
    </ScrollRegion>
  );
}
