import { MessageSquareText, Pencil } from 'lucide-react';
import { useState } from 'react';
import { create } from 'zustand';
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { call } from '../bridge.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { FormField } from '../ui/form.tsx';
import { attempt } from '../ui/toast.tsx';
import { useCall, usePush } from '../use-call.ts';

const useEditing = create<{ exchange: ExchangeSummary | undefined; saves: number }>(() => ({
  exchange: undefined,
  saves: 0,
}));

export async function editNote(id: number): Promise<void> {
  const [exchange] = await call('exchange.summaries', { ids: [id] });
  useEditing.setState({ exchange });
}

function close(): void {
  useEditing.setState({ exchange: undefined });
}

/** The dialog goes at once, or it would swallow the next keys. It comes back with the text if that cannot be stored. */
async function saveNote(exchange: ExchangeSummary, comment: string): Promise<void> {
  close();
  try {
    await call('exchange.comment', { id: exchange.id, comment });
  } catch (error) {
    useEditing.setState({ exchange: { ...exchange, comment } });
    throw error;
  }
  useEditing.setState(({ saves }) => ({ saves: saves + 1 }));
}

export function NoteDialogLayer() {
  const exchange = useEditing((state) => state.exchange);
  return exchange && <NoteDialog exchange={exchange} />;
}

function NoteDialog({ exchange }: { exchange: ExchangeSummary }) {
  const [text, setText] = useState(exchange.comment);
  const save = () => attempt(() => saveNote(exchange, text.trim()));
  const footer = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="primary" onClick={save}>
        Save
      </Button>
    </>
  );
  return (
    <Dialog title={`Note on exchange ${exchange.id}`} onClose={close} footer={footer}>
      <FormField label="Note" hint="It is kept in the capture. Enter saves, and Shift+Enter starts a line.">
        <textarea
          rows={4}
          maxLength={100_000}
          value={text}
          onChange={(event) => setText(event.target.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
            event.preventDefault();
            save();
          }}
        />
      </FormField>
    </Dialog>
  );
}

function SavedNote({ id }: { id: number }) {
  const { value, reload } = useCall('exchange.summaries', { ids: [id] });
  usePush('capture.events', ({ events }) => events?.some((event) => event.type === 'annotated') && reload());
  const comment = value?.[0]?.comment;
  return (
    comment && (
      <div className="row exchange-note" role="note">
        <MessageSquareText aria-hidden className="tone-warn" />
        <p className="grow selectable">{comment}</p>
        <IconButton icon={Pencil} label="Edit the note" onClick={() => attempt(() => editNote(id))} />
      </div>
    )
  );
}

/** The user's note on an exchange, if it has one. */
export function NoteStrip({ id }: { id: number }) {
  return <SavedNote key={useEditing((state) => state.saves)} id={id} />;
}
