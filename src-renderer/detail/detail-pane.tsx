import { GitCompareArrows, Repeat2 } from 'lucide-react';
import { useState } from 'react';
import type { Exchange } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatDuration } from '../../src-shared/quantities.ts';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { compare } from '../compare/commands.ts';
import { SocketMessages } from '../messages/socket-messages.tsx';
import { Badge, statusTone } from '../ui/badge.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { brief } from './brief.ts';
import { DETAIL_TABS, type DetailTab, detailTab, isSocket } from './detail-tabs.ts';
import { EventsView } from './events-view.tsx';
import { ExchangeNotices, NoExchange } from './exchange-notices.tsx';
import { SideView } from './message-view.tsx';
import { isUnsent } from './slots.ts';
import { TimingView } from './timing-view.tsx';
import { useExchange } from './use-exchange.ts';
import { WireView } from './wire-view.tsx';

function Summary({ exchange }: { exchange: Exchange }) {
  const { id, parentId, method, status, failure, durationMs, rebuilt } = exchange;
  const url = brief(fieldText(exchange.url));
  return (
    <div className="row detail-summary">
      <Badge tone={failure ? 'danger' : statusTone(status)}>
        {status ?? (failure ? 'failed' : isUnsent(exchange) ? 'not sent' : 'open')}
      </Badge>
      <code className="grow truncate" title={url}>
        <b>{fieldText(method)}</b> {url}
      </code>
      {rebuilt && <Badge title="The heads are rebuilt from the fields of HTTP/2 or of an import.">rebuilt heads</Badge>}
      {durationMs !== null && <span className="muted numeric detail-aside">{formatDuration(durationMs)}</span>}
      {parentId !== null && (
        <IconButton icon={GitCompareArrows} label="Compare with the original" onClick={() => compare(parentId, id)} />
      )}
    </div>
  );
}

function TabContent({ tab, exchange }: { tab: DetailTab; exchange: Exchange }) {
  switch (tab) {
    case 'Request':
      return <SideView key={`${exchange.id} request`} exchange={exchange} side="request" />;
    case 'Response':
      return <SideView key={`${exchange.id} response`} exchange={exchange} side="response" />;
    case 'Wire':
      return <WireView exchange={exchange} />;
    case 'Timing':
      return <TimingView exchange={exchange} />;
    case 'Events':
      return <EventsView exchange={exchange} />;
    case 'Messages':
      return <SocketMessages key={exchange.id} exchange={exchange} />;
  }
}

export function DetailPane({ exchangeId }: { exchangeId: number }) {
  const { value, error } = useExchange(exchangeId);
  // The former exchange stays until the next has come, so that the pane does not flash between rows.
  const [former, setFormer] = useState(value);
  if (value !== undefined && value !== former) setFormer(value);
  const exchange = error === undefined ? (value === undefined ? former : value) : undefined;
  const tabs = DETAIL_TABS.filter((one) => one !== 'Messages' || (exchange && isSocket(exchange)));
  const chosen = detailTab.use();
  const tab = tabs.includes(chosen) ? chosen : 'Response';
  return (
    <div className="pane detail">
      <div className="bar">
        <Tabs
          label="Parts of the exchange"
          tabs={tabs.map((id) => ({ id, label: id }))}
          value={tab}
          onChange={detailTab.set}
        />
        <span className="grow" />
        <Button
          icon={Repeat2}
          disabled={exchange?.method === 'CONNECT'}
          title={`Edit and replay (${shortcutOf('replay.edit')})`}
          onClick={() => runCommand('replay.edit')}
        >
          Replay
        </Button>
      </div>
      {exchange ? (
        <>
          <Summary exchange={exchange} />
          <ExchangeNotices exchange={exchange} />
          <div role="tabpanel" aria-label={tab} className="pane">
            <TabContent tab={tab} exchange={exchange} />
          </div>
        </>
      ) : (
        <NoExchange gone={exchange === null} error={error} />
      )}
    </div>
  );
}
