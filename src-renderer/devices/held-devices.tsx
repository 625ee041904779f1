import { useState } from 'react';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt, toast } from '../ui/toast.tsx';
import { useDevices } from './store.ts';

function Question({ address, others }: { address: string; others: number }) {
  const [name, setName] = useState('');
  const answer = (allowed: boolean) =>
    attempt(async () => {
      await call('devices.set', { address, name, allowed, loopback: false });
      toast(`${allowed ? 'Allowed' : 'Denied'} ${name.trim() || address}`);
    });
  const form = (
    <form
      className="row devices-question"
      aria-label={`New device ${address}`}
      // The second click of a double click would answer for the next device.
      onClickCapture={(event) => {
        if (event.detail < 2 || event.target instanceof HTMLInputElement) return;
        event.preventDefault();
        event.stopPropagation();
      }}
      onSubmit={(event) => {
        event.preventDefault();
        answer(true);
      }}
    >
      <input
        aria-label="Device name"
        placeholder="Name it, such as Pixel 8"
        maxLength={60}
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <Button onClick={() => answer(false)}>Deny</Button>
      <Button type="submit" variant="primary">
        Allow
      </Button>
    </form>
  );
  return (
    <Notice tone="warn" actions={form}>
      <strong className="mono">{address}</strong> wants to connect.
      {others > 0 && ` ${formatCount(others, 'more device is', 'more devices are')} waiting.`}
    </Notice>
  );
}

/** Asks about the device that has waited longest. It never takes the focus, so a stray key cannot let one in. */
export function HeldDevices() {
  const held = useDevices((state) => state.devices.held);
  const [address] = held;
  return address === undefined ? null : <Question key={address} address={address} others={held.length - 1} />;
}
