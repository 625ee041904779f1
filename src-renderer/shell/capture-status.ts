import { create } from 'zustand';
import type { CaptureStatus } from '../../src-shared/ipc/capture-calls.ts';
import { call, onPush } from '../bridge.ts';
import { refreshNativeMenu } from '../commands/native-menu.ts';
import { oneAtATime } from '../one-at-a-time.ts';
import { showError } from '../ui/toast.tsx';

/** `status` is null only until the first answer. */
export const useCapture = create<{ status: CaptureStatus | null; openSessions: number }>(() => ({
  status: null,
  openSessions: 0,
}));

export function takeStatus(status: CaptureStatus): void {
  useCapture.setState({ status });
  document.title = `${status.name} – Roundtrip`;
  refreshNativeMenu();
}

/** The file's size is not pushed, so it is asked for now and then while traffic comes. */
const refreshSize = oneAtATime(async () => {
  await new Promise((resolve) => setTimeout(resolve, 2000));
  await call('capture.status').then(takeStatus, showError);
});

export async function watchCapture(): Promise<void> {
  onPush('capture.status', takeStatus);
  onPush('capture.events', ({ openSessions }) => {
    useCapture.setState({ openSessions });
    refreshSize();
  });
  takeStatus(await call('capture.status'));
}

/** Calls `listener` when another capture is opened, which voids every id. */
export function onCaptureReplaced(listener: () => void): void {
  useCapture.subscribe(({ status }, { status: before }) => {
    if (before && status?.generation !== before.generation) listener();
  });
}
