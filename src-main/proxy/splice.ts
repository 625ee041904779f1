import type { Duplex } from 'node:stream';
import type { Side } from '../../src-shared/exchange.ts';
import type { Hijacked } from '../http/raw/message.ts';
import { afterWrites, closeSocket, drained, resetSocket } from '../http/raw/sockets.ts';
import { asTransferError, type TransferError } from '../http/raw/transfer-error.ts';

export type Peer = 'client' | 'origin';

/** The slot that holds what each peer sends. */
export const SIDE_OF: Readonly<Record<Peer, Side>> = { client: 'request', origin: 'response' };

/**
 * Passes bytes from one peer on to the other with `send`. A promise, which must not reject, holds the sender back.
 * A throw ends both connections.
 */
export type Tap = (from: Peer, bytes: Buffer, send: (bytes: Buffer) => void) => Promise<void> | undefined;

export interface SpliceEnding {
  /** Who stopped first. */
  readonly by: Peer;
  readonly error: TransferError | undefined;
}

/** Joins two connections until both have closed. Half-closes and resets carry over, and a slow reader slows its sender. */
export async function splice(client: Hijacked, origin: Hijacked, tap: Tap): Promise<SpliceEnding> {
  let by: Peer | undefined;
  let error: TransferError | undefined;

  function pump(from: Peer, { socket: source, buffered }: Hijacked, target: Duplex): Promise<void> {
    let stopped = false;
    const send = (bytes: Buffer) => void (target.writable && target.write(bytes));
    const pass = (bytes: Buffer) => {
      if (stopped) return;
      try {
        const held = tap(from, bytes, send);
        if (held === undefined && !target.writableNeedDrain) return;
        source.pause();
        void Promise.all([held, target.writableNeedDrain && drained(target)]).then(() => source.resume());
      } catch (thrown) {
        stopped = true;
        by ??= from;
        error ??= asTransferError(thrown, from, 'tunnel');
        closeSocket(source);
      }
    };
    const onEnd = () => {
      by ??= from;
      target.end();
    };
    return new Promise((resolve) => {
      const onClose = () => {
        source.off('data', pass);
        for (let rest = source.read(); rest !== null; rest = source.read()) pass(rest);
        by ??= from;
        if (source.errored) {
          // A reset in answer to the other side's close is how many connections end, and no failure.
          if (by === from) error ??= asTransferError(source.errored, from, 'tunnel');
          afterWrites(target, () => resetSocket(target));
        } else closeSocket(target);
        resolve();
      };
      source.on('data', pass).on('end', onEnd).resume();
      if (buffered.length > 0) pass(buffered);
      if (source.readableEnded) onEnd();
      if (source.closed) onClose();
      else source.once('close', onClose);
    });
  }

  await Promise.all([pump('client', client, origin.socket), pump('origin', origin, client.socket)]);
  return { by: by ?? 'client', error };
}
