import type { RecordedRequest } from '../capture/recording.ts';
import { TransferError } from '../http/raw/transfer-error.ts';

/** Rejects early if the client is gone. */
export function sleep(ms: number, { cancelled, exchange }: RecordedRequest): Promise<void> {
  exchange.waitFor('rule');
  return new Promise((resolve, reject) => {
    const stop = (reason: Error) => {
      clearTimeout(timer);
      reject(reason);
    };
    const timer = setTimeout(() => {
      cancelled.unlisten(stop);
      resolve();
    }, ms);
    cancelled.listen(stop);
  });
}

/**
 * Calls `onLeave` when the client resets or sends FIN: with no origin to relay a FIN to, it can only mean leaving.
 * Returns the way to stop watching.
 */
export function watchClient({ cancelled, halfClosed }: RecordedRequest, onLeave: (reason: Error) => void): () => void {
  const onFin = () =>
    onLeave(new TransferError('closed', 'client', 'response head', 'the client closed the connection'));
  cancelled.listen(onLeave);
  halfClosed?.listen(onFin);
  return () => {
    cancelled.unlisten(onLeave);
    halfClosed?.unlisten(onFin);
  };
}
