import type { ReactNode } from 'react';
import { formatCount, formatSize } from '../../src-shared/quantities.ts';
import { useSelection } from '../exchanges/selection.ts';
import { useCapture } from './capture-status.ts';

export function StatusLine({ children }: { children: ReactNode }) {
  const { status, openSessions } = useCapture();
  const selected = useSelection((selection) => selection.ids.length);
  return (
    <footer className="status-line numeric">
      {status && (
        <>
          {status.fault ? (
            <span className="tone-danger">Recording has stopped</span>
          ) : status.paused ? (
            <span className="tone-warn">Paused: traffic passes and is not recorded</span>
          ) : (
            <span>Recording</span>
          )}
          <span className="truncate" title={status.path}>
            {status.name}
          </span>
          <span>{formatSize(status.sizeBytes)}</span>
        </>
      )}
      <span>{formatCount(openSessions, 'open session')}</span>
      {selected > 1 && <span>{formatCount(selected)} selected</span>}
      <div className="grow" />
      {children}
    </footer>
  );
}
