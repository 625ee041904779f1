import { Copy, RefreshCw } from 'lucide-react';
import { create } from 'zustand';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { copyText } from '../ui/copy.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { attempt } from '../ui/toast.tsx';

const useDump = create<{ text: string | null }>(() => ({ text: null }));

export async function showDump(): Promise<void> {
  useDump.setState({ text: await call('session.dump') });
}

export function DumpDialogLayer() {
  const text = useDump((dump) => dump.text);
  if (text === null) return null;
  const footer = (
    <>
      <Button icon={RefreshCw} onClick={() => attempt(showDump)}>
        Refresh
      </Button>
      <Button variant="primary" icon={Copy} data-autofocus onClick={() => attempt(() => copyText(text, 'the dump'))}>
        Copy
      </Button>
    </>
  );
  return (
    <Dialog title="Open sessions" size="large" flush footer={footer} onClose={() => useDump.setState({ text: null })}>
      <textarea readOnly wrap="off" aria-label="Dump" className="mono session-dump" value={text} />
    </Dialog>
  );
}
