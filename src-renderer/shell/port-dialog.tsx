import { type FormEvent, useState } from 'react';
import { create } from 'zustand';
import { messageOf } from '../../src-shared/failure.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { capitalized } from '../ui/capitalized.ts';
import { Dialog } from '../ui/dialog.tsx';
import { FormField } from '../ui/form.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt, toast } from '../ui/toast.tsx';
import { addressOf, useListening } from './listening.ts';

const usePortDialog = create(() => ({ open: false }));

export function choosePort(): void {
  usePortDialog.setState({ open: true });
}

function close(): void {
  usePortDialog.setState({ open: false });
}

async function listenOn(port: number): Promise<void> {
  const status = await call('proxy.listen', { port });
  if (status.state === 'failed') throw new Error(status.message);
  if (status.state !== 'listening') return;
  toast(`Listening on ${addressOf(status)}`);
  await call('network.saveAddress', { port: status.port });
}

export function PortDialogLayer() {
  return usePortDialog((state) => state.open) && <PortDialog />;
}

function PortDialog() {
  const status = useListening();
  const [text, setText] = useState(status.state === 'stopped' ? '8888' : String(status.port));
  const [error, setError] = useState<string>();
  function submit(event: FormEvent) {
    event.preventDefault();
    const port = /^\s*\d{1,5}\s*$/.test(text) ? Number(text) : Number.NaN;
    if (port <= 65535) listenOn(port).then(close, (failure) => setError(capitalized(messageOf(failure))));
    else setError('A port is a number from 0 to 65535.');
  }
  const footer = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="primary" type="submit" form="port-form">
        Listen
      </Button>
    </>
  );
  return (
    <Dialog title="Change the port" onClose={close} footer={footer}>
      <form id="port-form" onSubmit={submit}>
        <FormField label="Port" hint="0 picks a free port. Open sessions go on." error={error}>
          <input
            className="mono"
            inputMode="numeric"
            value={text}
            onFocus={(event) => event.target.select()}
            onChange={(event) => {
              setText(event.target.value);
              setError(undefined);
            }}
          />
        </FormField>
      </form>
    </Dialog>
  );
}

export function ListenBanner() {
  const status = useListening();
  if (status.state !== 'failed') return null;
  const actions = (
    <>
      <Button onClick={() => attempt(() => listenOn(status.port))}>Try again</Button>
      <Button onClick={() => attempt(() => listenOn(0))}>Use a free port</Button>
      <Button onClick={choosePort}>Choose a port…</Button>
    </>
  );
  return (
    <Notice tone="danger" actions={actions}>
      {status.portTaken
        ? `Port ${status.port} is taken by another program, so nothing is being captured.`
        : `Nothing is being captured: ${status.message}`}
    </Notice>
  );
}
