import { create } from 'zustand';
import type { RequestDraft, ResponseDraft } from '../../src-shared/draft.ts';
import type { Pause } from '../../src-shared/ipc/rule-calls.ts';
import { call, onPush } from '../bridge.ts';
import { useOpenDialogs } from '../ui/modal.ts';

/** What the user has made of a pause so far. A paused request with a `response` is being answered. */
export interface PauseEdits {
  readonly request?: RequestDraft | undefined;
  readonly response?: ResponseDraft | undefined;
}

interface PausesStore {
  readonly pauses: readonly Pause[];
  readonly edits: Readonly<Record<number, PauseEdits | undefined>>;
  readonly open: boolean;
  /** The first pause is shown where this one is gone. */
  readonly chosenId: number | null;
}

export const usePauses = create<PausesStore>(() => ({ pauses: [], edits: {}, open: false, chosenId: null }));

function isBusy(): boolean {
  const typing = document.activeElement?.matches('input, textarea, [contenteditable="true"]');
  return typing === true || useOpenDialogs.getState().length > 0;
}

/** The first pause opens the editor, unless that would take the keyboard from something else. */
function setPauses(pauses: readonly Pause[]): void {
  usePauses.setState((before) => ({
    pauses,
    edits: Object.fromEntries(pauses.map(({ id }) => [id, before.edits[id]])),
    open: pauses.length > 0 && (before.open || (before.pauses.length === 0 && !isBusy())),
  }));
}

export async function followPauses(): Promise<void> {
  onPush('pauses.list', setPauses);
  setPauses(await call('pauses.list'));
}

export function showPauses(): void {
  usePauses.setState({ open: true });
}

export function editPause(id: number, part: PauseEdits): void {
  usePauses.setState(({ edits }) => ({ edits: { ...edits, [id]: { ...edits[id], ...part } } }));
}

/** Lets every paused exchange go on, with the edits that it has. */
export async function continueAll(): Promise<void> {
  const { pauses } = usePauses.getState();
  await Promise.all(pauses.map(continuePause));
}

export function continuePause({ id, side }: Pause): Promise<void> {
  const { request, response } = usePauses.getState().edits[id] ?? {};
  const answering = side === 'request' && response !== undefined;
  return call('pauses.decide', {
    id,
    decision: answering ? { kind: 'answer', response } : { kind: 'continue', request, response },
  });
}
