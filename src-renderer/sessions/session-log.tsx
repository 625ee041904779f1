import { useState } from 'react';
import { fieldText } from '../../src-shared/field-text.ts';
import type { SessionLogEntry } from '../../src-shared/ipc/capture-calls.ts';
import { formatClock, formatCount, formatDuration } from '../../src-shared/quantities.ts';
import type { Session } from '../../src-shared/session.ts';
import { revealExchange } from '../exchanges/selection.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { useCall } from '../use-call.ts';
import { useSessionChanges } from './use-session-changes.ts';

/** Exchanges on a page. Each gives several lines. */
const PAGE = 40;

/** Shorter gaps between events are left out, so that the long ones stand out. */
const LEAST_GAP_MS = 10;

function gapBefore(entries: readonly SessionLogEntry[], index: number): string {
  const gap = (entries[index]?.at ?? 0) - (entries[index - 1]?.at ?? Number.POSITIVE_INFINITY);
  return gap >= LEAST_GAP_MS ? `+${formatDuration(gap)}` : '';
}

/** Every event of a session, in order of time. */
export function SessionLog({ session }: { session: Session }) {
  const [offset, setOffset] = useState(0);
  const { value: log, error, reload } = useCall('session.log', { id: session.id, offset, limit: PAGE });
  useSessionChanges(session, reload);
  const last = Math.floor(Math.max(0, session.exchangeCount - 1) / PAGE) * PAGE;
  return (
    <>
      {error && <Notice tone="danger">{error}</Notice>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it. */}
      <div role="tabpanel" className="scroll" aria-label="Events" tabIndex={0} key={offset}>
        <table className="session-log">
          <tbody>
            {log?.entries.map(({ at, text, exchangeId }, index) => (
              <tr key={index}>
                <td className="muted" title={`${formatDuration(at - session.openedAt)} after it opened`}>
                  {formatClock(at)}
                </td>
                <td className="muted session-gap">{gapBefore(log.entries, index)}</td>
                <td>
                  {exchangeId !== null && (
                    <button
                      type="button"
                      tabIndex={-1}
                      className="tone-accent"
                      onClick={() => revealExchange(exchangeId)}
                    >
                      #{exchangeId}
                    </button>
                  )}
                </td>
                <td className="mono">{fieldText(text.slice(0, 2000))}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {last > 0 && (
        <div className="bar session-pages">
          <span className="muted grow numeric">
            Exchanges {formatCount(offset + 1)} to {formatCount(Math.min(offset + PAGE, session.exchangeCount))} of{' '}
            {formatCount(session.exchangeCount)}
          </span>
          <Button variant="quiet" disabled={offset === 0} onClick={() => setOffset(offset - PAGE)}>
            Earlier
          </Button>
          <Button variant="quiet" disabled={offset >= last} onClick={() => setOffset(offset + PAGE)}>
            Later
          </Button>
          <Button variant="quiet" disabled={offset >= last} onClick={() => setOffset(last)}>
            Latest
          </Button>
        </div>
      )}
    </>
  );
}
