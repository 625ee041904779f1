import { MousePointerClick } from 'lucide-react';
import { DetailPane } from '../detail/detail-pane.tsx';
import { ExchangesPane } from '../exchanges/exchanges-pane.tsx';
import { useListRows } from '../exchanges/list-rows.ts';
import { NoteStrip } from '../exchanges/note.tsx';
import { useSelection } from '../exchanges/selection.ts';
import { SessionPanel } from '../sessions/session-panel.tsx';
import { SessionsBar } from '../sessions/sessions-bar.tsx';
import { SessionsPane } from '../sessions/sessions-pane.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Split } from '../ui/split.tsx';
import { useCapture } from './capture-status.ts';
import { detailBelow, lanesShown } from './layout.ts';
import { PaneBoundary } from './pane-boundary.tsx';

function Details() {
  const exchangeId = useSelection((selection) => selection.focusedId);
  const sessionId = useSelection((selection) => selection.sessionId);
  const generation = useCapture((state) => state.status?.generation);
  return (
    <section key={generation} className="pane details" aria-label="Details">
      <PaneBoundary showing={`${exchangeId} ${sessionId}`}>
        {exchangeId !== null ? (
          <>
            <div className="pane">
              <DetailPane exchangeId={exchangeId} />
            </div>
            <NoteStrip id={exchangeId} />
          </>
        ) : sessionId !== null ? (
          <SessionPanel id={sessionId} />
        ) : (
          <EmptyState icon={MousePointerClick} title="Nothing is selected">
            Choose an exchange to read and replay it, or a session to see its connection.
          </EmptyState>
        )}
      </PaneBoundary>
    </section>
  );
}

export function TrafficView() {
  const lanes = lanesShown.use();
  const direction = detailBelow.use() ? 'column' : 'row';
  const noRows = useListRows((list) => list.count === 0);
  const narrowed = useSelection(
    ({ filter, sessionId, focusedId }) => filter !== '' || (sessionId ?? focusedId) !== null,
  );
  return (
    <>
      {!lanes && <SessionsBar />}
      <Split id="lanes" label="Height of the sessions" direction="column" share={30} least={110}>
        {lanes && <SessionsPane />}
        <Split
          key={direction}
          id={`details-${direction}`}
          label="Size of the details"
          direction={direction}
          share={direction === 'row' ? 53 : 38}
          least={direction === 'row' ? 320 : 100}
        >
          <ExchangesPane />
          {(!noRows || narrowed) && <Details />}
        </Split>
      </Split>
    </>
  );
}
