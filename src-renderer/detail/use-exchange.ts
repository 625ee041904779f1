import type { Exchange } from '../../src-shared/exchange.ts';
import { type Asked, useCall, usePush } from '../use-call.ts';

/** An exchange that fills in as its events come. Its value is null once it has been deleted. */
export function useExchange(id: number): Asked<Exchange | null> {
  const asked = useCall('exchange.get', { id });
  usePush('capture.events', ({ events }) => {
    if (events === null || events.some((event) => 'exchangeId' in event && event.exchangeId === id)) asked.reload();
  });
  return asked;
}
