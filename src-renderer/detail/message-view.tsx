import { Hourglass, Send, Unplug } from 'lucide-react';
import { useState } from 'react';
import type { Exchange, Side } from '../../src-shared/exchange.ts';
import { MessageDiff } from '../compare/message-diff.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { ExchangeNotices, NoExchange } from './exchange-notices.tsx';
import { InterimView } from './head-view.tsx';
import { ScrollRegion } from './scroll-region.tsx';
import { SlotView } from './slot-view.tsx';
import { isChanged, isUnsent, VERSIONS } from './slots.ts';
import { useExchange } from './use-exchange.ts';
import './detail.css';

const VERSION_TITLES = {
  request: { sent: 'Sent to the origin', original: 'Original' },
  response: { sent: 'Sent to the client', original: 'Original' },
} as const;

function NoResponse({ exchange }: { exchange: Exchange }) {
  if (isUnsent(exchange)) {
    return (
      <EmptyState icon={Send} title="This request was not sent">
        Replay it to get a response.
      </EmptyState>
    );
  }
  return (
    <>
      {exchange.interims.length > 0 && (
        <ScrollRegion className="detail-head detail-interims" label="Interim responses">
          {exchange.interims.map((interim, index) => (
            <InterimView key={index} interim={interim} />
          ))}
        </ScrollRegion>
      )}
      {exchange.durationMs === null ? (
        <EmptyState icon={Hourglass} title="Waiting for the response">
          It is shown here as it arrives.
        </EmptyState>
      ) : (
        <EmptyState icon={Unplug} title="No response came">
          The exchange ended before there was one.
        </EmptyState>
      )}
    </>
  );
}

/** One side of an exchange. Where a rule changed it, both versions and their difference can be chosen. */
export function SideView({ exchange, side }: { exchange: Exchange; side: Side }) {
  const [version, setVersion] = useState<'sent' | 'original' | 'changes'>('sent');
  const { original, sent } = VERSIONS[side];
  const changed = isChanged(exchange, side);
  const slot = changed ? (version === 'original' ? original : sent) : exchange.slots[side] ? side : original;
  const message = exchange.slots[slot];
  if (message === undefined) return <NoResponse exchange={exchange} />;
  const titles = VERSION_TITLES[side];
  const tabs = [
    { id: 'sent', label: titles.sent },
    { id: 'original', label: titles.original },
    { id: 'changes', label: 'Changes' },
  ] as const;
  return (
    <>
      {changed && (
        <div className="bar viewer-bar">
          <Tabs label="Version" variant="pill" tabs={tabs} value={version} onChange={setVersion} />
        </div>
      )}
      {slot === 'originalResponse' && !changed && (
        <p className="detail-unsent muted">This is what the origin answered. It has not been sent to the client.</p>
      )}
      {changed && version === 'changes' ? (
        <MessageDiff
          left={{ exchange, slot: original, title: titles.original }}
          right={{ exchange, slot: sent, title: titles.sent }}
        />
      ) : (
        <SlotView key={slot} exchange={exchange} slot={slot} message={message} />
      )}
    </>
  );
}

/** One side of any exchange, live, with its failure and notes. It fills its parent. */
export function MessageView({ exchangeId, side }: { exchangeId: number; side: Side }) {
  const { value: exchange, error } = useExchange(exchangeId);
  if (!exchange) return <NoExchange gone={exchange === null} error={error} />;
  return (
    <div className="pane detail">
      <ExchangeNotices exchange={exchange} />
      <SideView key={`${exchangeId} ${side}`} exchange={exchange} side={side} />
    </div>
  );
}
