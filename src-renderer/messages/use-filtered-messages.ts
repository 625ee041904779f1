import { useEffect, useRef, useState } from 'react';
import { messageOf } from '../../src-shared/failure.ts';
import type { MessageFilter } from '../../src-shared/ipc/content-calls.ts';
import { call } from '../bridge.ts';
import { oneAtATime } from '../one-at-a-time.ts';

export interface Filtered {
  /** Of the messages that pass, in order. */
  readonly positions: readonly number[];
  /** How many messages have been looked at. */
  readonly searched: number;
  readonly error?: string;
}

const NOTHING: Filtered = { positions: [], searched: 0 };

/** Which of a WebSocket's `count` messages pass the filter, as they are found and as more arrive. Null for no filter. */
export function useFilteredMessages(exchangeId: number, count: number, filter: MessageFilter): Filtered | null {
  const key = filter.text === '' && filter.sender === null ? null : JSON.stringify([exchangeId, filter]);
  const [found, setFound] = useState({ key, ...NOTHING });
  const goOn = useRef(() => {});

  // The key stands for the exchange and the filter.
  useEffect(() => {
    if (key === null) return;
    let now = NOTHING;
    let wanted = true;
    async function search(): Promise<void> {
      while (wanted) {
        const { positions, next } = await call('content.filterMessages', { exchangeId, filter, from: now.searched });
        if (!wanted || next === now.searched) return;
        now = { positions: now.positions.concat(positions), searched: next };
        setFound({ key, ...now });
      }
    }
    goOn.current = oneAtATime(() =>
      search().catch((error: unknown) => {
        if (wanted) setFound({ key, ...now, error: messageOf(error) });
      }),
    );
    return () => {
      wanted = false;
    };
  }, [key]);
  useEffect(() => goOn.current(), [key, count]);

  return key === null ? null : found.key === key ? found : NOTHING;
}
