import type { Exchange } from '../../src-shared/exchange.ts';
import { EmptyState } from '../ui/empty-state.tsx';
import { Notice } from '../ui/notice.tsx';
import { FailureNotice } from './failure-notice.tsx';
import { ScrollRegion } from './scroll-region.tsx';

/** What must be said of an exchange whichever part of it is on show. */
export function ExchangeNotices({ exchange: { failure, rules, notes, host, sessionId } }: { exchange: Exchange }) {
  if (failure === null && rules.length + notes.length === 0) return null;
  return (
    <ScrollRegion className="detail-notices" label="Notes on the exchange">
      {failure && <FailureNotice failure={failure} host={host} sessionId={sessionId} />}
      {rules.length > 0 && (
        <Notice tone="special">
          Changed by the {rules.length === 1 ? 'rule' : 'rules'} {rules.map((rule) => `“${rule}”`).join(', ')}.
        </Notice>
      )}
      {[...new Set(notes)].map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
    </ScrollRegion>
  );
}

/** Stands in for an exchange that is still being fetched, is gone, or cannot be read. */
export function NoExchange({ gone, error }: { gone: boolean; error: string | undefined }) {
  if (error !== undefined) return <EmptyState title="This exchange cannot be read">{error}</EmptyState>;
  return gone ? <EmptyState title="This exchange is no longer in the capture" /> : null;
}
