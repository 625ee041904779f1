import { messageOf } from '../../../src-shared/failure.ts';
import { type BodyPiece, framingPiece } from '../../wire/body-piece.ts';
import type { Http1Channel } from './http1-channel.ts';
import type { RawBody } from './message.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

/** The body that a channel's decoder has begun. */
export class Http1Body implements RawBody {
  readonly #channel: Http1Channel;
  readonly #from: 'client' | 'origin';
  readonly #onSettled: (error: Error | undefined) => void;
  #done = false;
  #error: Error | undefined;

  /** `onSettled` is called once: as the last piece is read, or when the body fails or is cancelled. */
  constructor(channel: Http1Channel, from: 'client' | 'origin', onSettled: (error: Error | undefined) => void) {
    this.#channel = channel;
    this.#from = from;
    this.#onSettled = onSettled;
  }

  /** Whether it was read to its end. */
  get done(): boolean {
    return this.#done;
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    const piece = this.#poll();
    return piece === undefined ? this.#next() : piece;
  }

  cancel(): void {
    if (this.#done) return;
    const by = this.#from === 'client' ? 'origin' : 'client';
    this.fail(new TransferError('cancelled', by, this.#phase, 'the rest of the body was not wanted'));
  }

  /** Makes this and every later read throw `error`, unless the body has ended. */
  fail(error: Error): void {
    if (this.#done || this.#error !== undefined) return;
    this.#error = error;
    this.#onSettled(error);
    this.#channel.wake();
  }

  get #phase() {
    return this.#from === 'client' ? 'request body' : 'response body';
  }

  async #next(): Promise<BodyPiece | null> {
    for (;;) {
      await this.#channel.more();
      const piece = this.#poll();
      if (piece !== undefined) return piece;
    }
  }

  #poll(): BodyPiece | null | undefined {
    if (this.#done) return null;
    if (this.#error !== undefined) throw this.#error;
    const channel = this.#channel;
    let piece: BodyPiece | null | undefined;
    try {
      piece = channel.decoder.nextPiece();
    } catch (error) {
      return this.#broken(error);
    }
    if (piece === undefined) {
      if (!channel.ended) return undefined;
      if (channel.error !== undefined || !channel.decoder.bodyRunsToClose) throw this.#cutOff();
    } else if (!channel.decoder.bodyDone) return piece;
    this.#done = true;
    channel.keepReading();
    this.#onSettled(undefined);
    return piece ?? null;
  }

  /** A response's broken framing is handed on, for its client to judge. A request's must never reach an origin. */
  #broken(cause: unknown): BodyPiece {
    const bytes = this.#channel.decoder.takeRest();
    const error = new TransferError('malformed', this.#from, this.#phase, messageOf(cause), { bytes });
    this.fail(error);
    if (this.#from === 'client') throw error;
    return framingPiece(bytes);
  }

  #cutOff(): Error {
    const cause = this.#channel.error;
    const error =
      cause === undefined
        ? new TransferError('closed', this.#from, this.#phase, 'the connection closed before the body ended')
        : asTransferError(cause, this.#from, this.#phase);
    this.fail(error);
    return error;
  }
}
