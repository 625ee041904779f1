import { useEffect, useState } from 'react';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { revealExchange } from '../exchanges/selection.ts';
import { Badge, statusTone } from '../ui/badge.tsx';
import { attempt } from '../ui/toast.tsx';
import { useCall, usePush } from '../use-call.ts';

const view = 'rule-preview';
const SHOWN_ROWS = 50;
const TYPING_MS = 200;

/** The latest exchanges in the capture that a filter matches. `filter` is null while it is not valid. */
export function MatchPreview({ filter }: { filter: string | null }) {
  const [open, setOpen] = useState(false);
  const { value: page, reload } = useCall('view.page', open ? { view, offset: 0, limit: SHOWN_ROWS } : null);
  usePush('view.changed', (state) => state.view === view && reload());
  useEffect(() => {
    if (filter === null) return;
    async function search(valid: string) {
      await call('view.set', { view, filter: valid, descending: true });
      setOpen(true);
      reload();
    }
    const timer = setTimeout(() => attempt(() => search(filter)), TYPING_MS);
    return () => clearTimeout(timer);
  }, [filter, reload]);
  useEffect(() => () => attempt(() => call('view.close', { view })), []);

  const shown = filter === null ? undefined : page;
  const searching = shown?.phase === 'searching' ? ' so far' : '';
  return (
    <section className="pane" aria-label="What it matches">
      <div className="bar">
        <h2 className="caption">
          {shown === undefined
            ? 'What it matches'
            : `Matches ${formatCount(shown.count)} of ${formatCount(shown.total)} in this capture${searching}`}
        </h2>
      </div>
      <div className="scroll">
        {filter === null && <p className="padded muted">The matches show once the filter is whole.</p>}
        {shown?.total === 0 && <p className="padded muted">Capture some traffic to try the filter on it.</p>}
        {shown?.count === 0 && shown.total > 0 && shown.phase !== 'searching' && (
          <p className="padded muted">Nothing captured so far would have met this rule.</p>
        )}
        {shown?.rows.map(({ id, status, method, url }) => (
          <button key={id} type="button" className="row rule-matched" onClick={() => revealExchange(id)}>
            <Badge tone={statusTone(status)}>{status ?? '–'}</Badge>
            <code>{fieldText(method)}</code>
            <code className="truncate">{fieldText(url)}</code>
          </button>
        ))}
      </div>
    </section>
  );
}
