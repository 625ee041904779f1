import { useState } from 'react';
import { create } from 'zustand';
import { DEFAULT_OPTIONS } from '../../src-shared/draft.ts';
import type { RunProgress } from '../../src-shared/ipc/replay-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { attempt } from '../ui/toast.tsx';
import { usePush } from '../use-call.ts';
import { OptionsEditor } from './options-editor.tsx';
import { RunReport } from './run-report.tsx';

interface InOrderProps {
  readonly id: string;
  readonly exchangeIds: readonly number[];
}

const useAsked = create<{ asked: InOrderProps | null }>(() => ({ asked: null }));

export function askToReplayInOrder(exchangeIds: readonly number[]): void {
  useAsked.setState({ asked: { id: crypto.randomUUID(), exchangeIds } });
}

export function InOrderDialog() {
  const { asked } = useAsked();
  return asked && <InOrder key={asked.id} {...asked} />;
}

function InOrder({ id, exchangeIds }: InOrderProps) {
  const [options, setOptions] = useState(DEFAULT_OPTIONS);
  const [run, setRun] = useState<RunProgress>();
  usePush('replay.running', (next) => next.id === id && setRun((now) => (now?.state === 'running' ? next : now)));
  const cancel = () => attempt(() => call('replay.cancel', { id }));
  function close() {
    cancel();
    useAsked.setState({ asked: null });
  }
  function start() {
    setRun({ id, state: 'running', total: exchangeIds.length, done: 0, elapsedMs: 0, outcomes: [], latencies: null });
    attempt(() =>
      call('replay.inOrder', { id, exchangeIds: [...exchangeIds], options }).then(setRun, (error: unknown) => {
        setRun(undefined);
        throw error;
      }),
    );
  }
  const [title, act] =
    run === undefined ? ['Start', start] : run.state === 'running' ? ['Stop', cancel] : ['Done', close];
  const footer = (
    <Button data-autofocus variant="primary" onClick={act}>
      {title}
    </Button>
  );
  return (
    <Dialog
      title={`Replay ${formatCount(exchangeIds.length, 'exchange')}`}
      size="medium"
      onClose={close}
      footer={footer}
    >
      {run === undefined ? (
        <div className="stack">
          <p>They are sent unedited, in the order in which they began. Each waits for the one before it to end.</p>
          <OptionsEditor options={options} onChange={setOptions} />
        </div>
      ) : (
        <RunReport run={run} />
      )}
    </Dialog>
  );
}
