import { useState } from 'react';
import type { Exchange, Side } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { NoExchange } from '../detail/exchange-notices.tsx';
import { useExchange } from '../detail/use-exchange.ts';
import { Tabs } from '../ui/tabs.tsx';
import { MessageDiff } from './message-diff.tsx';

const SIDES = [
  { id: 'request', label: 'Request' },
  { id: 'response', label: 'Response' },
] as const;

/** Any two exchanges, compared one side at a time. It fills its parent. */
export function ExchangeDiff({ leftId, rightId }: { leftId: number; rightId: number }) {
  const [side, setSide] = useState<Side>('response');
  const left = useExchange(leftId);
  const right = useExchange(rightId);
  if (!left.value || !right.value) {
    return <NoExchange gone={left.value === null || right.value === null} error={left.error ?? right.error} />;
  }
  const compared = (exchange: Exchange) => ({
    exchange,
    slot: side,
    title: `#${exchange.id} ${exchange.method} ${fieldText(exchange.url)}`,
  });
  const lead = <Tabs label="Side to compare" variant="pill" tabs={SIDES} value={side} onChange={setSide} />;
  return <MessageDiff left={compared(left.value)} right={compared(right.value)} lead={lead} />;
}
