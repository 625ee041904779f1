import { create } from 'zustand';
import { isCaptureName } from '../../src-shared/capture-name.ts';
import { messageOf } from '../../src-shared/failure.ts';
import { call, onPush } from '../bridge.ts';
import { importFiles, importText } from '../formats/incoming.ts';
import { useOpenDialogs } from '../ui/modal.ts';
import { attempt } from '../ui/toast.tsx';
import { takeStatus } from './capture-status.ts';
import { showView } from './view.ts';

/** Messages that stay under the toolbar until they are dismissed. */
export const useProblems = create<readonly string[]>(() => []);

/** Whether a file is being dragged over the window. */
export const useDropping = create(() => ({ over: false }));

export function addProblem(message: string): void {
  useProblems.setState((problems) => [...problems.filter((other) => other !== message), message].slice(-3), true);
}

/** A lone capture is opened. Anything else is imported into the current one. */
export async function openFiles(paths: readonly string[]): Promise<void> {
  const [path] = paths;
  if (path === undefined) return;
  if (paths.length > 1 || !isCaptureName(path)) return importFiles(paths);
  try {
    takeStatus(await call('capture.open', { path }));
    showView('traffic');
  } catch (error) {
    addProblem(messageOf(error));
  }
}

/** Opens the files that came from the system or from a second app. */
export async function takeArrivals(): Promise<void> {
  for (const arrival of await call('desktop.takeArrivals')) {
    if (arrival.kind === 'problem') addProblem(arrival.message);
    else await openFiles([arrival.path]).catch((error: unknown) => addProblem(messageOf(error)));
  }
}

function isForWindow(event: DragEvent | ClipboardEvent, data: DataTransfer | null): data is DataTransfer {
  if (!data || event.defaultPrevented || useOpenDialogs.getState().length > 0) return false;
  const editing = event.target instanceof Element && event.target.closest('input, textarea, [contenteditable]');
  return !editing || (event.type !== 'paste' && data.types.includes('Files'));
}

function take(event: DragEvent | ClipboardEvent, data: DataTransfer | null): void {
  if (!isForWindow(event, data)) return;
  event.preventDefault();
  const paths = [...data.files].map((file) => window.roundtrip.pathOf(file));
  const text = data.getData('text/plain');
  attempt(() => {
    if (paths.includes('')) throw new Error('Only a file on disk can be opened. Save it first.');
    return paths.length > 0 ? openFiles(paths) : text.trim() !== '' && importText(text);
  });
}

/** Takes what comes from outside: files from the system or a second app, drops, and pastes outside text fields. */
export function acceptFiles(): void {
  let draggedFromHere = false;
  window.addEventListener('dragstart', () => {
    draggedFromHere = true;
  });
  window.addEventListener('dragend', () => {
    draggedFromHere = false;
  });
  window.addEventListener('dragover', (event) => {
    const wanted = !draggedFromHere && isForWindow(event, event.dataTransfer);
    if (wanted) event.preventDefault();
    useDropping.setState({ over: wanted });
  });
  window.addEventListener('dragleave', (event) => event.relatedTarget ?? useDropping.setState({ over: false }));
  window.addEventListener('drop', (event) => {
    useDropping.setState({ over: false });
    take(event, event.dataTransfer);
  });
  window.addEventListener('paste', (event) => take(event, event.clipboardData));
  onPush('desktop.arrived', () => attempt(takeArrivals));
}
