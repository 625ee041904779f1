// A replay with no edits and no tab. It is followed in the list, and cancelled from the status line.
import { create } from 'zustand';
import { formatCount, formatDuration } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { revealExchange } from '../exchanges/selection.ts';
import { attempt, toast } from '../ui/toast.tsx';

const useUnderWay = create<{ ids: readonly string[] }>(() => ({ ids: [] }));

export async function replayUnedited(exchangeId: number): Promise<void> {
  const draft = await call('replay.draft', { exchangeId });
  if (draft.notes.length > 0) toast(draft.notes.join(' '), { tone: 'warn' });
  const id = crypto.randomUUID();
  useUnderWay.setState(({ ids }) => ({ ids: [...ids, id] }));
  const { hops, error, durationMs } = await call('replay.send', { id, draft }).finally(() =>
    useUnderWay.setState(({ ids }) => ({ ids: ids.filter((other) => other !== id) })),
  );
  const { status, exchange } = hops.at(-1) ?? {};
  toast(error === null ? `Replayed: ${status} in ${formatDuration(durationMs ?? 0)}` : `The replay failed: ${error}`, {
    tone: error === null ? 'ok' : 'danger',
    ...(exchange && { action: { label: 'Show', run: () => revealExchange(exchange.id) } }),
  });
}

export function QuickReplayStatus() {
  const { ids } = useUnderWay();
  const cancel = () => Promise.all(ids.map((id) => call('replay.cancel', { id })));
  return (
    ids.length > 0 && (
      <button type="button" className="replay-stop" onClick={() => attempt(cancel)}>
        Cancel {formatCount(ids.length, 'replay')}
      </button>
    )
  );
}
