import { type SubmitEvent, useId } from 'react';
import { z } from 'zod';
import { create } from 'zustand';
import { MAX_CONCURRENCY, MAX_REPEATS, type ReplayTab } from '../../src-shared/ipc/replay-calls.ts';
import { preference } from '../settings/preference.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { FormField } from '../ui/form.tsx';
import { repeatTab } from './sending.ts';

const last = preference('replay.repeat', z.object({ count: z.int(), concurrency: z.int() }), {
  count: 10,
  concurrency: 1,
});
const useAsked = create<{ tab: ReplayTab | null }>(() => ({ tab: null }));

export function askToRepeat(tab: ReplayTab | null): void {
  useAsked.setState({ tab });
}

export function RepeatDialog() {
  const { tab } = useAsked();
  const form = useId();
  if (tab === null) return null;
  const close = () => askToRepeat(null);
  const start = (event: SubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    const typed = new FormData(event.currentTarget);
    const [count, concurrency] = [Number(typed.get('count')), Number(typed.get('concurrency'))];
    last.set({ count, concurrency });
    close();
    void repeatTab(tab, count, concurrency);
  };
  const footer = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="primary" type="submit" form={form}>
        Start
      </Button>
    </>
  );
  return (
    <Dialog title="Repeat the request" onClose={close} footer={footer}>
      <form id={form} className="stack" onSubmit={start}>
        <p className="mono truncate">{tab.draft.request.url}</p>
        <FormField label="Times">
          <input
            data-autofocus
            name="count"
            type="number"
            required
            min={1}
            max={MAX_REPEATS}
            defaultValue={last.get().count}
            onFocus={(event) => event.target.select()}
          />
        </FormField>
        <FormField label="At once" hint="How many connections send side by side. Every send is recorded.">
          <input
            name="concurrency"
            type="number"
            required
            min={1}
            max={MAX_CONCURRENCY}
            defaultValue={last.get().concurrency}
          />
        </FormField>
      </form>
    </Dialog>
  );
}
