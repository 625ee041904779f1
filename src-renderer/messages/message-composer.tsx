import { Send, X } from 'lucide-react';
import type { KeyboardEvent } from 'react';
import { call } from '../bridge.ts';
import { isMac } from '../commands/registry.ts';
import { matchesShortcut } from '../commands/shortcut.ts';
import { CodeEditor } from '../editor/code-editor.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { payloadOf, type TypedMessage } from './socket-payload.ts';

const TARGETS = [
  { id: 'origin', label: 'To the origin' },
  { id: 'client', label: 'To the client' },
] as const;

const KINDS = [
  { id: 'text', label: 'Text' },
  { id: 'binary', label: 'Binary' },
] as const;

interface ComposerProps {
  exchangeId: number;
  /** Whether the connection is still open. */
  open: boolean;
  message: TypedMessage;
  /** Null closes the composer. */
  onChange(message: TypedMessage | null): void;
}

export function MessageComposer({ exchangeId, open, message, onChange }: ComposerProps) {
  const { to, kind, text } = message;
  const send = () => attempt(() => call('proxy.sendMessage', { exchangeId, to, kind, data: payloadOf(message) }));
  function onKeyDown(event: KeyboardEvent) {
    if (!matchesShortcut('Mod+Enter', event, isMac())) return;
    event.preventDefault();
    send();
  }
  return (
    <section className="pane" aria-label="Message to send" onKeyDown={onKeyDown}>
      <div className="bar viewer-bar live-composer">
        <Tabs
          label="Recipient"
          variant="pill"
          tabs={TARGETS}
          value={to}
          onChange={(id) => onChange({ ...message, to: id })}
        />
        <Tabs
          label="Kind"
          variant="pill"
          tabs={KINDS}
          value={kind}
          onChange={(id) => onChange({ ...message, kind: id })}
        />
        <span className="grow" />
        <Button variant="primary" icon={Send} disabled={!open} onClick={send}>
          Send
        </Button>
        <IconButton icon={X} label="Close the editor" onClick={() => onChange(null)} />
      </div>
      <CodeEditor
        label="Message text"
        value={text}
        onChange={(typed) => onChange({ ...message, text: typed })}
        language={kind === 'text' && /^\s*[[{]/.test(text) ? 'json' : 'text'}
        placeholder={kind === 'binary' ? 'Bytes in hex, such as 01 ff' : ''}
      />
    </section>
  );
}
