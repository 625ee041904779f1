// biome-ignore-all lint/a11y/useSemanticElements: a virtual list cannot be a <table>.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row.
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid handles the keys.
import { ChevronDown, ChevronRight, Lock, X } from 'lucide-react';
import type { MouseEvent } from 'react';
import type { LaneRow } from '../../src-shared/ipc/capture-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import type { Session } from '../../src-shared/session.ts';
import { IconButton } from '../ui/button.tsx';
import { attempt } from '../ui/toast.tsx';
import { closeSession } from './lane-actions.ts';
import { shortDestination, standingOf } from './session-words.ts';

export const LANE_COLUMNS = ['#', 'Client → destination', 'Protocol', 'Uses', 'State'];

function LaneCells({ session, now }: { session: Session; now: number }) {
  const { word, tone, detail, since, urgent } = standingOf(session, now);
  const client = session.source === 'replay' ? 'replay' : session.clientName;
  return (
    <>
      <div role="gridcell" className="muted">
        {session.id}
      </div>
      <div role="gridcell" title={`${session.clientAddress}:${session.clientPort} → ${session.destination ?? ''}`}>
        <span className="muted">{session.destination === null ? client : `${client} → `}</span>
        {shortDestination(session)}
      </div>
      <div role="gridcell" className="lane-protocol muted">
        {session.protocol}
        {(session.clientTls ?? session.originTls) && <Lock role="img" aria-label="TLS" />}
      </div>
      <div role="gridcell" className="muted" title={formatCount(session.exchangeCount, 'exchange')}>
        {session.exchangeCount > 0 && `×${formatCount(session.exchangeCount)}`}
      </div>
      <div
        role="gridcell"
        className={`lane-state tone-${tone}`}
        data-urgent={urgent || undefined}
        data-open={session.closedAt === null || undefined}
      >
        <span className="lane-word">{word}</span>{' '}
        <span className="lane-detail grow" title={detail + since}>
          {session.closedAt === null && <span className="lane-waiting">waiting for </span>}
          <span className="truncate">{detail}</span>
          {since}
        </span>
        {session.closedAt === null && (
          <IconButton
            icon={X}
            label={`Close session ${session.id}`}
            tabIndex={-1}
            onClick={(event) => {
              event.stopPropagation();
              attempt(() => closeSession(session.id));
            }}
          />
        )}
      </div>
    </>
  );
}

interface SessionLaneProps {
  row: LaneRow;
  index: number;
  now: number;
  chosen: boolean;
  atCursor: boolean;
  collapsed: boolean;
  onPress(event: MouseEvent, index: number): void;
}

/** A lane's words, or a group's heading. The bars are drawn over its right-hand side by the timeline. */
export function SessionLane({ row, index, now, chosen, atCursor, collapsed, onPress }: SessionLaneProps) {
  const press = (event: MouseEvent) => onPress(event, index);
  const Arrow = collapsed ? ChevronRight : ChevronDown;
  return (
    <div
      id={`lane-${index}`}
      role="row"
      aria-rowindex={index + 2}
      aria-selected={chosen}
      className={`${row.kind === 'lane' ? 'lane' : 'lane-group'}${atCursor ? ' lane-cursor' : ''}`}
      onClick={press}
      onDoubleClick={press}
      onContextMenu={press}
    >
      {row.kind === 'lane' ? (
        <LaneCells session={row.session} now={now} />
      ) : (
        <div role="gridcell" aria-expanded={!collapsed} aria-colspan={LANE_COLUMNS.length} className="row">
          <Arrow aria-hidden className="muted" />
          <b className="truncate">{row.name}</b>{' '}
          <span className="muted">
            {formatCount(row.sessions, 'session')}
            {row.open > 0 && `, ${formatCount(row.open)} open`}
          </span>
        </div>
      )}
    </div>
  );
}
