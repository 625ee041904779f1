import { ArrowDown, ArrowUp, Columns3, SearchX, X } from 'lucide-react';
import { useMemo, useRef } from 'react';
import { formatCount } from '../../src-shared/quantities.ts';
import { runCommand } from '../commands/registry.ts';
import { Welcome } from '../shell/welcome.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { showMenu } from '../ui/menu.tsx';
import { Notice } from '../ui/notice.tsx';
import { maxTopOf } from '../ui/row-window.ts';
import { useSize } from '../ui/use-size.ts';
import { columnMenu } from './column-heads.tsx';
import { columnChanges, shownColumns } from './columns.tsx';
import { ExchangeList } from './exchange-list.tsx';
import { followNewest, newestEnd, ROW_HEIGHT, requery, useListRows } from './list-rows.ts';
import { useSelection } from './selection.ts';
import './exchanges.css';

const BARE_WORD = /^(?:[^-\s:~<>=()"][^\s:~<>=()"]*|"[^"]+")$/;

function Count() {
  const count = useListRows((list) => list.count);
  const total = useListRows((list) => list.search?.total ?? 0);
  const narrowed = useSelection(({ filter, sessionId }) => filter !== '' || sessionId !== null);
  return (
    <span className="muted numeric">
      {formatCount(count)}
      {narrowed && ` of ${formatCount(total)}`}
    </span>
  );
}

function SearchProgress() {
  const phase = useListRows((list) => list.search?.phase);
  const progress = useListRows((list) => list.search?.progress);
  if (phase === 'stopped') {
    return (
      <>
        <span className="tone-warn">Search stopped</span>
        <Button variant="quiet" onClick={requery}>
          Search again
        </Button>
      </>
    );
  }
  return (
    phase === 'searching' && (
      <span className="row search-progress">
        <progress aria-label="Searching" value={progress} />
        <Button variant="quiet" onClick={() => runCommand('filter.stop')}>
          Stop
        </Button>
      </span>
    )
  );
}

function JumpToNewest() {
  const away = useListRows((list) => {
    const end = newestEnd();
    return end !== null && (end === 'top' ? list.top > 0 : list.top < maxTopOf(list, ROW_HEIGHT) - ROW_HEIGHT / 2);
  });
  return (
    away && (
      <Button icon={newestEnd() === 'top' ? ArrowUp : ArrowDown} className="jump-to-newest" onClick={followNewest}>
        Newest
      </Button>
    )
  );
}

function NoRows() {
  const empty = useListRows((list) => list.count === 0 && list.search !== null && list.search.phase !== 'searching');
  const { filter, sessionId } = useSelection();
  if (!empty) return null;
  const inUrlOnly = BARE_WORD.test(filter);
  const actions = (
    <>
      {inUrlOnly && (
        <Button variant="primary" onClick={() => useSelection.setState({ filter: `text:${filter}` })}>
          Search fields and bodies too
        </Button>
      )}
      <Button onClick={() => runCommand('filter.clear')}>Show all</Button>
    </>
  );
  return (
    <div className="exchanges-empty">
      {filter === '' && sessionId === null ? (
        <Welcome />
      ) : (
        <EmptyState
          icon={SearchX}
          title={filter ? 'Nothing matches' : 'This session has no exchanges'}
          actions={actions}
        >
          {inUrlOnly && 'A word alone is looked for in the URL. '}
          {filter && 'New traffic that matches the filter will show here.'}
        </EmptyState>
      )}
    </div>
  );
}

export function ExchangesPane() {
  const sessionId = useSelection((selection) => selection.sessionId);
  const error = useListRows((list) => list.search?.error);
  const pane = useRef<HTMLElement>(null);
  const { width } = useSize(pane);
  const changes = columnChanges.use();
  const columns = useMemo(() => shownColumns(changes, width), [changes, width]);
  return (
    <section ref={pane} className="pane exchanges" aria-label="Exchange list">
      <div className="bar">
        <h2 className="pane-title">Exchanges</h2>
        <Count />
        {sessionId !== null && (
          <button
            type="button"
            className="badge chip tone-accent"
            title="Show the exchanges of every session"
            onClick={() => useSelection.setState({ sessionId: null })}
          >
            Session {sessionId} only
            <X aria-hidden />
          </button>
        )}
        <span className="grow" />
        <SearchProgress />
        <IconButton
          icon={Columns3}
          label="Columns"
          aria-haspopup="menu"
          onClick={(event) => showMenu(event, columnMenu(columns))}
        />
      </div>
      {error && <Notice tone="danger">{error}</Notice>}
      <div className="pane exchanges-body">
        <ExchangeList columns={columns} />
        <NoRows />
        <JumpToNewest />
      </div>
    </section>
  );
}
