import type { Exchange } from '../../src-shared/exchange.ts';
import { formatClock } from '../../src-shared/quantities.ts';
import { timelineOf } from './exchange-timeline.ts';
import { formatOffset } from './format-offset.ts';
import { ScrollRegion } from './scroll-region.tsx';

export function EventsView({ exchange }: { exchange: Exchange }) {
  return (
    <ScrollRegion className="scroll padded" label="Events of the exchange">
      <table className="detail-events selectable" aria-label="Events">
        <tbody>
          {timelineOf(exchange).map(({ atMs, title, detail }, index) => (
            <tr key={index}>
              <td className="muted numeric" title={formatClock(exchange.startedAt + atMs)}>
                {formatOffset(atMs)}
              </td>
              <th scope="row" className={title === 'Failed' ? 'tone-danger' : undefined}>
                {title}
              </th>
              <td className="mono">{detail}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {exchange.durationMs === null && <p className="muted detail-absence">Still open.</p>}
    </ScrollRegion>
  );
}
