import { phasesOf } from '../../src-shared/phases.ts';
import { formatDuration } from '../../src-shared/quantities.ts';
import type { Session } from '../../src-shared/session.ts';
import { ROW_HEIGHT, useListRows } from '../exchanges/list-rows.ts';
import { pathLabel, shownUrl } from '../exchanges/row-text.ts';
import { revealExchange } from '../exchanges/selection.ts';
import { rowsInSight } from '../ui/row-window.ts';

/** Less is drawn as nothing but noise, such as a tunnel that failed at once. */
const LEAST_SPAN_MS = 0.1;

/** Each exchange of the session that the list beside it shows, on a line of its own: an HTTP/2 session's streams. */
export function SessionWaterfall({ session, now }: { session: Session; now: number }) {
  const lines = rowsInSight(useListRows(), ROW_HEIGHT)
    .filter(({ row }) => row.sessionId === session.id)
    .map(({ row }) => ({ row, phases: phasesOf(row, Math.max(0, now - row.startedAt)) }));
  const times = lines.flatMap(({ row, phases }) =>
    phases.flatMap(({ from, to }) => [row.startedAt + from, row.startedAt + to]),
  );
  const start = Math.min(...times);
  const span = Math.max(...times) - start;
  if (span < LEAST_SPAN_MS) return null;
  const which = lines.length < session.exchangeCount ? 'The exchanges in sight in the list' : 'Its exchanges';
  return (
    <div>
      <h3 className="caption session-heading">
        {which}, over {formatDuration(span)}
      </h3>
      {lines.map(({ row, phases }) => (
        <button
          key={row.id}
          type="button"
          tabIndex={-1}
          className="waterfall-line"
          onClick={() => revealExchange(row.id)}
        >
          <span className="truncate">
            <span className="muted">{row.method.slice(0, 20)}</span> {pathLabel(row.method, shownUrl(row.url).path)}
          </span>
          <span className="waterfall-track">
            {phases.map(({ phase, from, to }) => (
              <i
                key={phase}
                data-phase={phase}
                style={{
                  left: `${((row.startedAt + from - start) / span) * 100}%`,
                  width: `${((to - from) / span) * 100}%`,
                  background: `var(--phase-${phase})`,
                }}
              />
            ))}
          </span>
        </button>
      ))}
    </div>
  );
}
