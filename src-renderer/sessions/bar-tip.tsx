import { createPortal } from 'react-dom';
import type { LaneBar } from '../../src-shared/ipc/capture-calls.ts';
import { PHASES, type Phase, phasesOf } from '../../src-shared/phases.ts';
import { formatDuration } from '../../src-shared/quantities.ts';
import { pathLabel, shownUrl } from '../exchanges/row-text.ts';
import { statusTone } from '../ui/badge.tsx';

const WIDTH = 260;
const GREATEST_HEIGHT = 170;

export function PhaseName({ phase }: { phase: Phase }) {
  return (
    <span className="phase-name">
      <i style={{ background: `var(--phase-${phase})` }} />
      {PHASES[phase]}
    </span>
  );
}

/** What a bar stands for, beside the pointer. */
export function BarTip({ bar, x, y, now }: { bar: LaneBar; x: number; y: number; now: number }) {
  const elapsed = Math.max(0, now - bar.startedAt);
  const fitsBelow = y + GREATEST_HEIGHT < innerHeight;
  return createPortal(
    <div
      role="tooltip"
      className="bar-tip"
      style={{
        width: WIDTH,
        left: Math.min(x + 12, innerWidth - WIDTH - 12),
        ...(fitsBelow ? { top: y + 16 } : { bottom: innerHeight - y + 16 }),
      }}
    >
      {bar.denseUntil !== null ? (
        'Many exchanges. Zoom in to tell them apart.'
      ) : (
        <>
          <div className="row">
            <b className={`tone-${bar.failed ? 'danger' : statusTone(bar.status)}`}>
              {bar.status ?? (bar.failed ? 'ERR' : '···')}
            </b>
            <span className="truncate grow">
              {bar.method} {pathLabel(bar.method, shownUrl(bar.url).path)}
            </span>
            <b>{formatDuration(bar.durationMs ?? elapsed)}</b>
          </div>
          {phasesOf(bar, elapsed).map(({ phase, from, to }) => (
            <div key={phase} className="row muted">
              <PhaseName phase={phase} />
              <span className="grow" />
              {formatDuration(to - from)}
            </div>
          ))}
        </>
      )}
    </div>,
    document.body,
  );
}
