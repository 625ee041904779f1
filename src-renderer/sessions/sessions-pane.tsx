// biome-ignore-all lint/a11y/useSemanticElements: a virtual list cannot be a <table>.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row.
import type { CSSProperties, KeyboardEvent, MouseEvent } from 'react';
import { contextMenuItems } from '../commands/registry.ts';
import { useSelection } from '../exchanges/selection.ts';
import { EXCHANGE_LIST, focusInTraffic } from '../shell/focus.ts';
import { EmptyState } from '../ui/empty-state.tsx';
import { isMenuKey, showMenu } from '../ui/menu.tsx';
import { rowAfterKey, rowsInSight } from '../ui/row-window.ts';
import { attempt } from '../ui/toast.tsx';
import { VirtualRows } from '../ui/virtual-rows.tsx';
import { moveCursor, pan, toggleGroup, zoom, zoomToSession } from './lane-actions.ts';
import {
  chooseSession,
  LANE_HEIGHT,
  rangeInSight,
  scrollLanes,
  sessionsInSight,
  setLanesHeight,
  useLanes,
} from './lane-rows.ts';
import { LANE_COLUMNS, SessionLane } from './session-lane.tsx';
import { SessionsBar } from './sessions-bar.tsx';
import { Timeline } from './timeline.tsx';
import { useClock } from './use-clock.ts';
import './sessions.css';

function onPress(event: MouseEvent, index: number): void {
  const { rows, offset } = useLanes.getState();
  const row = rows[index - offset];
  if (event.type === 'click' && !row) chooseSession(null);
  if (event.type === 'click' && row?.kind === 'group') toggleGroup(row.name);
  if (row?.kind !== 'lane') return;
  attempt(() => moveCursor(index));
  if (event.type === 'dblclick') attempt(() => zoomToSession(row.session.id));
  if (event.type === 'contextmenu') showMenu(event, contextMenuItems('session'));
}

function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { key } = event;
  const lanes = useLanes.getState();
  const atCursor = lanes.rows[lanes.cursor - lanes.offset];
  const next = rowAfterKey(key, lanes.cursor, lanes, LANE_HEIGHT);
  if (next !== undefined) attempt(() => moveCursor(next));
  else if (key === 'ArrowLeft' || key === 'ArrowRight') pan(key === 'ArrowLeft' ? -0.2 : 0.2);
  else if (key === '+') zoom(0.5);
  else if ((key === 'Enter' || key === ' ') && atCursor?.kind === 'group') toggleGroup(atCursor.name);
  else if (key === 'Enter') focusInTraffic(EXCHANGE_LIST);
  else if (key === 'Escape') {
    chooseSession(null);
    useLanes.setState({ cursor: -1 });
  } else if (isMenuKey(event))
    showMenu(event.currentTarget.querySelector('.lane-cursor') ?? event.currentTarget, contextMenuItems('session'));
  else return;
  event.preventDefault();
}

function Lanes() {
  const lanes = useLanes();
  const sessionId = useSelection((selection) => selection.sessionId);
  const moving = sessionsInSight(lanes).some((session) => session.closedAt === null);
  const following = lanes.axis.mode === 'follow' && lanes.endedAt === null;
  const clock = useClock((moving || following) && lanes.outdatedAt === null, lanes.changedAt);
  const now = lanes.outdatedAt ?? clock;
  const inSight = rowsInSight(lanes, LANE_HEIGHT);
  const placed = inSight.map(({ row, index }) => ({ row, y: (index + 1) * LANE_HEIGHT - lanes.top }));
  const highestId = Math.max(0, ...sessionsInSight(lanes).map((session) => session.id));
  return (
    <div className="pane lanes-body">
      <VirtualRows
        role="grid"
        aria-label="Sessions"
        aria-rowcount={lanes.count + 1}
        aria-activedescendant={inSight.some(({ index }) => index === lanes.cursor) ? `lane-${lanes.cursor}` : undefined}
        tabIndex={0}
        data-context="session"
        className="lanes"
        style={{ '--id-width': `${Math.max(44, 14 + 8 * String(highestId).length)}px` } as CSSProperties}
        rowsHeight={lanes.count * LANE_HEIGHT}
        headHeight={LANE_HEIGHT}
        top={lanes.top}
        onScroll={scrollLanes}
        onHeight={setLanesHeight}
        onKeyDown={onKeyDown}
      >
        <div role="row" aria-rowindex={1} className="lane lane-head">
          {LANE_COLUMNS.map((title) => (
            <div key={title} role="columnheader">
              {title}
            </div>
          ))}
        </div>
        <div role="rowgroup" style={{ marginTop: (placed[0]?.y ?? LANE_HEIGHT) - LANE_HEIGHT }}>
          {inSight.map(({ row, index }) => (
            <SessionLane
              key={row.kind === 'lane' ? row.session.id : `group ${row.name}`}
              row={row}
              index={index}
              now={now}
              chosen={row.kind === 'lane' && row.session.id === sessionId}
              atCursor={index === lanes.cursor}
              collapsed={row.kind === 'group' && lanes.collapsed.includes(row.name)}
              onPress={onPress}
            />
          ))}
        </div>
        <Timeline
          rows={placed}
          range={rangeInSight(lanes, now)}
          now={now}
          onLane={(event, y) => y > LANE_HEIGHT && onPress(event, Math.floor((y + lanes.top) / LANE_HEIGHT) - 1)}
        />
      </VirtualRows>
      {lanes.loaded && lanes.count === 0 && (
        <div className="lanes-empty">
          <EmptyState title={lanes.show === 'all' ? 'No sessions yet' : `No session is ${lanes.show}`}>
            {lanes.show === 'all'
              ? 'Each connection to the port becomes a lane here, with its exchanges on a time axis.'
              : `Only ${lanes.show} sessions are shown. Press the same button above to see them all.`}
          </EmptyState>
        </div>
      )}
    </div>
  );
}

export function SessionsPane() {
  return (
    <section className="pane" aria-label="Session lanes">
      <SessionsBar />
      <Lanes />
    </section>
  );
}
