import { Copy } from 'lucide-react';
import { call } from '../bridge.ts';
import { IconButton } from './button.tsx';
import { attempt, toast } from './toast.tsx';

/** Puts text on the clipboard and says "Copied WHAT". */
export async function copyText(text: string, what: string): Promise<void> {
  await call('desktop.copy', { text });
  toast(`Copied ${what}`);
}

/** A command or an address, with a button named "Copy WHAT". */
export function CopyLine({ text, what }: { text: string; what: string }) {
  return (
    <div className="copy-line">
      <code>{text}</code>
      <IconButton icon={Copy} label={`Copy ${what}`} onClick={() => attempt(() => copyText(text, what))} />
    </div>
  );
}
