import { ChevronDown, ChevronRight, Hourglass, Layers, ScrollText, ZoomIn, ZoomOut } from 'lucide-react';
import { PHASES, type Phase } from '../../src-shared/phases.ts';
import { formatCount, formatDuration } from '../../src-shared/quantities.ts';
import { runCommand } from '../commands/registry.ts';
import { useCapture } from '../shell/capture-status.ts';
import { lanesShown } from '../shell/layout.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { showMenu } from '../ui/menu.tsx';
import { PhaseName } from './bar-tip.tsx';
import { GROUPING_NAMES, groupBy } from './lane-actions.ts';
import { GROUPINGS, laneGrouping, useLanes } from './lane-rows.ts';
import { useStallCount } from './stall-count.ts';

function AxisControls() {
  const axis = useLanes((lanes) => lanes.axis);
  return (
    <div className="row lane-controls">
      {axis.mode !== 'fit' && (
        <output aria-label="Time in sight" className="muted numeric">
          {formatDuration(axis.mode === 'follow' ? axis.spanMs : axis.to - axis.from)}
        </output>
      )}
      <IconButton icon={ZoomOut} label="Zoom out" onClick={() => runCommand('lanes.zoomOut')} />
      <IconButton icon={ZoomIn} label="Zoom in" onClick={() => runCommand('lanes.zoomIn')} />
      <Button
        variant="quiet"
        title="Fit the lanes in sight"
        aria-pressed={axis.mode === 'fit'}
        onClick={() => runCommand('lanes.fit')}
      >
        Fit
      </Button>
      <Button
        variant="quiet"
        title="Keep this zoom, and move with the clock"
        aria-pressed={axis.mode === 'follow'}
        onClick={() => runCommand('lanes.follow')}
      >
        Follow
      </Button>
    </div>
  );
}

function LaneChoices() {
  const grouping = laneGrouping.use();
  const openOnly = useLanes((lanes) => lanes.show === 'open');
  const items = GROUPINGS.map((id) => ({
    title: GROUPING_NAMES[id],
    checked: id === grouping,
    run: () => groupBy(id),
  }));
  return (
    <div className="row lane-controls">
      <Button variant="quiet" icon={Layers} aria-haspopup="menu" onClick={(event) => showMenu(event, items)}>
        {grouping === 'none' ? 'Group' : GROUPING_NAMES[grouping]}
      </Button>
      <Button variant="quiet" aria-pressed={openOnly} onClick={() => runCommand('lanes.openOnly')}>
        Open only
      </Button>
      <Button variant="quiet" icon={ScrollText} onClick={() => runCommand('sessions.dump')}>
        Dump
      </Button>
    </div>
  );
}

function StallCount() {
  const count = useStallCount();
  const only = useLanes((lanes) => lanes.show === 'stalled');
  return (
    (count > 0 || only) && (
      <Button
        variant="quiet"
        icon={Hourglass}
        className="sessions-stalled numeric"
        title={only ? 'Show every session' : 'Show only the stalled sessions'}
        aria-pressed={only}
        onClick={() => runCommand('lanes.stalledOnly')}
      >
        {formatCount(count)} stalled
      </Button>
    )
  );
}

export function SessionsBar() {
  const shown = lanesShown.use();
  const open = useCapture((state) => state.openSessions);
  return (
    <div className="bar sessions-bar">
      <h2 className="pane-title">
        <button type="button" className="row" aria-expanded={shown} onClick={() => runCommand('window.lanes')}>
          Sessions
          {shown ? <ChevronDown aria-hidden className="muted" /> : <ChevronRight aria-hidden className="muted" />}
        </button>
      </h2>
      <span className="muted numeric sessions-open">{formatCount(open)} open</span>
      {shown && <LaneChoices />}
      <StallCount />
      {shown && (
        <>
          <span className="grow" />
          <div className="row phase-legend muted">
            {(Object.keys(PHASES) as Phase[]).map((phase) => (
              <PhaseName key={phase} phase={phase} />
            ))}
          </div>
          <AxisControls />
        </>
      )}
    </div>
  );
}
