import type { ExchangeRef } from '../../src-shared/draft.ts';
import { useCall, usePush } from '../use-call.ts';

/** The id of this exchange in the open capture; null if it is not there, and undefined until that is known. */
export function useRecorded(ref: ExchangeRef | null): number | null | undefined {
  const { value, error, reload } = useCall('exchange.summaries', ref && { ids: [ref.id] });
  usePush('capture.status', reload);
  if (ref === null || error !== undefined) return null;
  if (value === undefined) return undefined;
  return value[0]?.startedAt === ref.startedAt ? ref.id : null;
}
