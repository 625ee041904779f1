import { parentPort } from 'node:worker_threads';
import { errorCode, messageOf } from '../../src-shared/failure.ts';
import type { FromThread, Job, ThreadCalls, ToThread } from './thread-protocol.ts';

function post(message: FromThread, transfer?: ArrayBuffer[]): void {
  parentPort?.postMessage(message, transfer);
}

/** Tells the `Thread`'s `onNotice` something unasked. */
export function notify(value: unknown): void {
  post({ kind: 'notice', value });
}

/** Answers a `Thread` from inside its worker. Calls start in the order in which they were made. */
export function serveCalls(calls: ThreadCalls): void {
  const running = new Map<number, AbortController>();
  parentPort?.on('message', async (message: ToThread) => {
    const { id } = message;
    if (message.kind === 'cancel') return running.get(id)?.abort();
    const controller = new AbortController();
    const moved: ArrayBuffer[] = [];
    const job: Job<unknown> = {
      get signal() {
        return controller.signal;
      },
      progress: (value) => post({ kind: 'progress', id, value }),
      transfer: (buffer) => void moved.push(buffer),
    };
    running.set(id, controller);
    try {
      const handler = calls[message.name] as (args: unknown, job: Job<unknown>) => unknown;
      post({ kind: 'result', id, value: await handler(message.args, job) }, moved);
    } catch (error) {
      const name = error instanceof Error ? error.name : 'Error';
      post({ kind: 'error', id, name, message: messageOf(error), code: errorCode(error) });
    } finally {
      running.delete(id);
    }
  });
}
