// The parts that the network's settings are built from.
import { type ReactNode, useState } from 'react';
import { messageOf } from '../../src-shared/failure.ts';
import { capitalized } from '../ui/capitalized.ts';
import { Notice } from '../ui/notice.tsx';
import { useDevices } from './store.ts';

/** A form that shows, under its fields, why the main process refused it. */
export function SettingForm({ save, children }: { save(): Promise<unknown>; children: ReactNode }) {
  const [error, setError] = useState('');
  return (
    <form
      className="settings-group"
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
