import { phasesOf } from '../../src-shared/phases.ts';
import { formatDuration } from '../../src-shared/quantities.ts';
import { ROW_HEIGHT, useListRows } from '../exchanges/list-rows.ts';
import { splitUrl } from '../exchanges/row-text.ts';
import { revealExchange } from '../exchanges/selection.ts';
import { rowsInSight } from '../ui/row-window.ts';

/** Each exchange of the session that the list beside it shows, on a line of its own: an HTTP/2 session's streams. */
export function SessionWaterfall({ sessionId, now }: { sessionId: number; now: number }) {
  const lines = rowsInSight(useListRows(), ROW_HEIGHT)
    .filter(({ row }) => row.sessionId === sessionId)
    .map(({ row }) => ({ row, phases: phasesOf(row, Math.max(0, now - row.startedAt)) }));
  if (lines.length === 0) return null;
  const times = lines.flatMap(({ row, phases }) =>
    phases.flatMap(({ from, to }) => [row.startedAt + from, row.startedAt + to]),
  );
  const start = Math.min(...times);
  const span = Math.max(...times) - start || 1;
  return (
    <div>
      <h3 className="caption session-heading">The exchanges that the list shows, over {formatDuration(span)}</h3>
      {lines.map(({ row, phases }) => (
        <button
          key={row.id}
          type="button"
          tabIndex={-1}
          className="waterfall-line"
          onClick={() => revealExchange(row.id)}
        >
          <span className="truncate">
            <span className="muted">{row.method.slice(0, 20)}</span> {splitUrl(row.url).path}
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
