import { SHARE_ENV } from 'node:worker_threads';
import { Thread } from '../threads/thread.ts';
import type { InspectorOptions } from './feature.ts';
import type { Inspector } from './inspector.ts';
import type { InspectorNotice, InspectorThreadCalls } from './inspector-thread.ts';
import threadPath from './inspector-thread.ts?modulePath';

export type ThreadedInspector = Pick<Inspector, 'dispatch' | 'listen' | 'close'>;

/**
 * Opens the inspector on a thread of its own. On Electron's main thread every turn of Node's event loop goes through
 * Chromium's, which costs more than forwarding a request, and traffic would wait for menus and dialogs.
 */
export async function openThreadedInspector(
  options: InspectorOptions,
  onNotice: (notice: InspectorNotice) => void,
): Promise<ThreadedInspector> {
  const thread = new Thread<InspectorThreadCalls, InspectorNotice>(threadPath, { env: SHARE_ENV });
  thread.onNotice = onNotice;
  try {
    await thread.call('open', options);
  } catch (error) {
    await thread.stop();
    throw error;
  }
  return {
    dispatch: (name, args) => thread.call('dispatch', { name, args }),
    listen: (address) => thread.call('listen', address),
    close: () => thread.call('close', undefined).finally(() => thread.stop()),
  };
}
