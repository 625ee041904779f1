import { call } from '../bridge.ts';
import { dismissTopic, toast } from '../ui/toast.tsx';
import { onCaptureReplaced } from './capture-status.ts';

/** Only the latest removal can be undone, so only its toast may stay. */
const topic = 'removal';

export function announceRemoval(text: string): void {
  toast(text, { topic, action: { label: 'Undo', run: undoRemoval } });
}

export async function undoRemoval(): Promise<void> {
  if (await call('capture.undo')) toast('Brought back what was removed', { topic });
  else toast('There is nothing to bring back', { topic, tone: 'neutral' });
}

export function forgetRemovalWithCapture(): void {
  onCaptureReplaced(() => dismissTopic(topic));
}
