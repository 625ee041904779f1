import { useState } from 'react';
import type { Exchange, Side } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { brief } from '../detail/brief.ts';
import { NoExchange } from '../detail/exchange-notices.tsx';
import { useExchange } from '../detail/use-exchange.ts';
import { Tabs } from '../ui/tabs.tsx';
import { MessageDiff } from './message-diff.tsx';

const SIDES = [
  { id: 'request', label: 'Request' },
  { id: 'response', label: 'Response' },
] as const;

interface ExchangeDiffProps {
  leftId: number;
  rightId: number;
  /** What to call the two, in place of their ids. */
  names?: readonly [left: string, right: string];
}

/** Any two exchanges, compared one side at a time. It fills its parent. */
export function ExchangeDiff({ leftId, rightId, names }: ExchangeDiffProps) {
  const [side, setSide] = useState<Side>('response');
  const left = useExchange(leftId);
  const right = useExchange(rightId);
  if (!left.value || !right.value) {
    return <NoExchange gone={left.value === null || right.value === null} error={left.error ?? right.error} />;
  }
  const compared = (exchange: Exchange, name = `#${exchange.id}`) => ({
    exchange,
    slot: side,
    title: `${name} · ${exchange.method} ${brief(fieldText(exchange.url))}`,
  });
  const lead = <Tabs label="Side to compare" variant="pill" tabs={SIDES} value={side} onChange={setSide} />;
  return <MessageDiff left={compared(left.value, names?.[0])} right={compared(right.value, names?.[1])} lead={lead} />;
}
