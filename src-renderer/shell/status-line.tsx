import type { ReactNode } from 'react';
import { formatCount, formatSize } from '../../src-shared/quantities.ts';
import { useSelection } from '../exchanges/selection.ts';
import { useCapture } from './capture-status.ts';
import { useListening } from './listening.ts';

export function StatusLine({ children }: { children: ReactNode }) {
  const { status, openSessions } = useCapture();
  const listening = useListening(({ state }) => state === 'listening');
  const selected = useSelection((selection) => selection.ids.length);
  return (
    <footer className="status-line">
      {status && (
        <>
          {status.fault ? (
            <span className="tone-danger">Recording has stopped</span>
          ) : status.paused ? (
            <span className="tone-warn">Paused: traffic passes and is not recorded</span>
          ) : (
            <span>{listening ? 'Recording' : 'Not listening'}</span>
          )}
          <span className="truncate" title={status.path}>
            {status.name}
          </span>
          <span className="numeric">{formatSize(status.sizeBytes)}</span>
        </>
      )}
      <span className="numeric">{formatCount(openSessions, 'open session')}</span>
      {selected > 1 && <span>{formatCount(selected)} selected</span>}
      <div className="grow" />
      {children}
    </footer>
  );
}
