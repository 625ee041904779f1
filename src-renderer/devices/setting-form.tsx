// The parts that the network's settings are built from.
import { type ReactNode, useId, useState } from 'react';
import { messageOf } from '../../src-shared/failure.ts';
import { capitalized } from '../ui/capitalized.ts';
import { Notice } from '../ui/notice.tsx';
import { useDevices } from './store.ts';

export function Setting({ title, hint, children }: { title: string; hint: ReactNode; children: ReactNode }) {
  const id = useId();
  return (
    <section className="devices-setting" aria-labelledby={id}>
      <h3 id={id}>{title}</h3>
      <p className="muted">{hint}</p>
      {children}
    </section>
  );
}

/** A form that shows, under its fields, why the main process refused it. */
export function SettingForm({ save, children }: { save(): Promise<unknown>; children: ReactNode }) {
  const [error, setError] = useState('');
  return (
    <form
      className="devices-setting"
      onChange={() => setError('')}
      onSubmit={(event) => {
        event.preventDefault();
        setError('');
        save().catch((refusal) => setError(messageOf(refusal)));
      }}
    >
      {children}
      {error !== '' && <Notice tone="danger">{capitalized(error)}</Notice>}
    </form>
  );
}

/** Shows those of this run's flags that bear on a section. */
export function FlagsNotice({ about }: { about: readonly string[] }) {
  const all = useDevices((state) => state.network?.flags) ?? [];
  const flags = all.filter((flag) => about.includes(flag.split(' ')[0] ?? ''));
  if (flags.length === 0) return null;
  return (
    <Notice>
      Until Roundtrip quits, the command line has set <code>{flags.join(' ')}</code>
    </Notice>
  );
}
