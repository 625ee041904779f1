import { Unplug } from 'lucide-react';
import { useState } from 'react';
import { formatClock, formatCount, formatDuration } from '../../src-shared/quantities.ts';
import type { Session, SessionSource } from '../../src-shared/session.ts';
import { FailureNotice } from '../detail/failure-notice.tsx';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Facts } from '../ui/facts.tsx';
import { Notice } from '../ui/notice.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { useCall } from '../use-call.ts';
import { closeSession } from './lane-actions.ts';
import { SessionLog } from './session-log.tsx';
import { SessionTls } from './session-tls.tsx';
import { SessionWaterfall } from './session-waterfall.tsx';
import { destinationHost, standingOf } from './session-words.ts';
import { useClock } from './use-clock.ts';
import { useSessionChanges } from './use-session-changes.ts';

const SOURCES: Readonly<Record<SessionSource, string>> = {
  proxy: 'HTTP proxy',
  connect: 'CONNECT tunnel',
  socks5: 'SOCKS5',
  reverse: 'Reverse proxy',
  replay: 'A replay',
  import: 'An import',
};

const TABS = [
  { id: 'session', label: 'Session' },
  { id: 'events', label: 'Events' },
  { id: 'tls', label: 'TLS' },
] as const;

function Overview({ session }: { session: Session }) {
  const now = useClock(session.closedAt === null);
  const { word, tone, detail, since } = standingOf(session, now);
  const { clientName, clientAddress, clientPort } = session;
  const facts = {
    State: (
      <>
        <Badge tone={tone}>{word}</Badge> {session.closedAt === null && 'waiting for '}
        {detail + since}
      </>
    ),
    Client: clientPort === 0 ? clientName : `${clientName}, ${clientAddress} port ${clientPort}`,
    Destination: session.destination,
    Protocol: session.protocol,
    'Came by': SOURCES[session.source],
    Opened: `${formatClock(session.openedAt)}, for ${formatDuration(Math.max(0, (session.closedAt ?? now) - session.openedAt))}`,
    Used: `for ${formatCount(session.exchangeCount, 'exchange')}`,
  };
  return (
    <>
      {session.failure && (
        <FailureNotice failure={session.failure} host={destinationHost(session)} sessionId={session.id} />
      )}
      <Facts facts={facts} />
      <SessionWaterfall session={session} now={now} />
    </>
  );
}

/** The chosen lane's session: its state, its events and its TLS. */
export function SessionPanel({ id }: { id: number }) {
  const { value: session, error, reload } = useCall('session.get', { id });
  useSessionChanges({ id }, reload);
  const [tab, setTab] = useState<(typeof TABS)[number]['id']>('session');
  return (
    <div className="pane">
      <div className="bar">
        <Tabs label="Session" tabs={TABS} value={tab} onChange={setTab} />
        <span className="grow" />
        {session?.closedAt === null && (
          <Button icon={Unplug} onClick={() => attempt(() => closeSession(id))}>
            Close the session
          </Button>
        )}
      </div>
      {error && <Notice tone="danger">{error}</Notice>}
      {session === null && <EmptyState title="This session is no longer in the capture" />}
      {session && tab === 'events' && <SessionLog key={id} session={session} />}
      {session && tab !== 'events' && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
        <div role="tabpanel" aria-label={`Session ${id}`} tabIndex={0} className="scroll padded stack session-facts">
          {tab === 'tls' ? <SessionTls session={session} /> : <Overview session={session} />}
        </div>
      )}
    </div>
  );
}
