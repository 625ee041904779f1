import { CornerDownRight, MessageSquareText, Pin, TriangleAlert, WandSparkles } from 'lucide-react';
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { describeFailure } from '../../src-shared/failure.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { Badge, statusTone } from '../ui/badge.tsx';
import { pathLabel, shownUrl } from './row-text.ts';

export function StatusCell({ row: { status, failure, durationMs } }: { row: ExchangeSummary }) {
  if (failure) {
    return (
      <span className="exchange-status tone-danger" title={describeFailure(failure)}>
        {status ?? 'ERR'}
        <TriangleAlert role="img" aria-label="failed" />
      </span>
    );
  }
  if (status === null) return <span className="exchange-status muted">{durationMs === null ? '···' : '–'}</span>;
  return <span className={`exchange-status tone-${statusTone(status)}`}>{status}</span>;
}

/** The path, and the marks of whatever is special about the exchange. */
export function PathCell({ row }: { row: ExchangeSummary }) {
  const { path, query } = shownUrl(row.url);
  const label = pathLabel(row.method, path);
  const trailers = row.requestTrailers.length + row.responseTrailers.length;
  return (
    <span className="exchange-path">
      {row.parentId !== null && <CornerDownRight aria-hidden className="tone-accent" />}
      <span className="truncate" title={path + query}>
        {label === path ? path : <span className="muted">{label}</span>}
        <span className="muted">{query}</span>
        {row.failure && <span className="exchange-aside tone-danger">{row.failure.cause}</span>}
      </span>
      {row.parentId !== null && (
        <Badge tone="accent" title={`A replay of exchange ${row.parentId}`}>
          replay
        </Badge>
      )}
      {row.rules.length > 0 && (
        <Badge tone="special" title={`Changed by ${row.rules.join(', ')}`}>
          <WandSparkles aria-hidden />
          rule
        </Badge>
      )}
      {row.messageCount > 0 && <Badge data-minor>{formatCount(row.messageCount, 'message')}</Badge>}
      {trailers > 0 && <Badge data-minor>trailers</Badge>}
      {row.comment !== '' && (
        <span role="img" aria-label="has a note" title={row.comment.slice(0, 1000)} className="exchange-mark muted">
          <MessageSquareText aria-hidden />
        </span>
      )}
      {row.pinned && (
        <span role="img" aria-label="pinned" title="Pinned" className="exchange-mark tone-warn">
          <Pin aria-hidden fill="currentColor" />
        </span>
      )}
    </span>
  );
}
