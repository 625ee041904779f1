import type { Http2Stream } from 'node:http2';
import type { Field } from '../../../src-shared/field.ts';
import { type BodyPiece, plainPiece, trailersPiece } from '../../wire/body-piece.ts';
import { pairUp } from './http2-fields.ts';
import type { RawBody } from './message.ts';

const READ_AHEAD_BYTES = 128 * 1024;

export interface Http2BodyOwner {
  /** Why the stream closed before its body ended. */
  brokenOff(): Error;
  /** The body's last byte has arrived. */
  arrived?(): void;
  /** The reader wants no more. */
  unwanted(): void;
}

/** The DATA and trailers that an HTTP/2 stream receives. While nobody reads, its flow-control window closes. */
export class Http2Body implements RawBody {
  readonly #stream: Http2Stream;
  readonly #owner: Http2BodyOwner;
  readonly #pieces: BodyPiece[] = [];
  #bytes = 0;
  #trailers: readonly Field[] | undefined;
  /** END_STREAM has come, though what came before it may be unread. */
  #whole = false;
  #ended = false;
  #error: Error | undefined;
  #waiter: (() => void) | undefined;

  constructor(stream: Http2Stream, owner: Http2BodyOwner) {
    this.#stream = stream;
    this.#owner = owner;
    // Node ends the readable side of a stream that is reset or destroyed as well, so only the moment tells them apart:
    // END_STREAM comes before the stream is closed. The code of a reset does not, since it may be NO_ERROR.
    const { push } = stream;
    stream.push = (chunk) => {
      if (chunk === null && this.#unbroken) this.#whole = true;
      return push.call(stream, chunk);
    };
    stream.on('data', this.#onData).on('end', this.#onEnd).on('close', this.#onClose);
    stream.on('trailers', (_headers: unknown, _flags: number, raw: string[] = []) => {
      this.#trailers = pairUp(raw);
      this.#whole = true;
    });
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    const piece = this.#pieces.shift();
    if (piece !== undefined) {
      this.#bytes -= piece.data.length;
      if (this.#bytes < READ_AHEAD_BYTES && this.#stream.isPaused()) this.#stream.resume();
      return piece;
    }
    if (this.#error !== undefined) throw this.#error;
    if (this.#ended) return null;
    return new Promise<void>((resolve) => {
      this.#waiter = resolve;
    }).then(() => this.read());
  }

  cancel(): void {
    if (this.#ended || this.#error !== undefined) return;
    this.#owner.unwanted();
    this.fail(this.#owner.brokenOff());
  }

  /** Makes reads throw `error` after what has arrived, unless the body is whole. */
  fail(error: Error): void {
    if (this.#ended) return;
    this.#error ??= error;
    this.#wake();
  }

  get #unbroken(): boolean {
    return !this.#stream.destroyed && !this.#stream.closed;
  }

  #wake(): void {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    waiter?.();
  }

  readonly #onData = (data: Buffer): void => {
    if (this.#error !== undefined) return;
    this.#pieces.push(plainPiece(data));
    this.#bytes += data.length;
    if (this.#bytes >= READ_AHEAD_BYTES) this.#stream.pause();
    this.#wake();
  };

  readonly #onEnd = (): void => {
    if (this.#ended || this.#error !== undefined || !(this.#whole || this.#unbroken)) return;
    if (this.#trailers !== undefined) this.#pieces.push(trailersPiece(this.#trailers));
    this.#ended = true;
    this.#owner.arrived?.();
    this.#wake();
  };

  readonly #onClose = (): void => {
    if (this.#ended) return;
    this.#stream.off('data', this.#onData);
    for (let rest = this.#stream.read(); rest !== null; rest = this.#stream.read()) this.#onData(rest);
    if (this.#whole) this.#onEnd();
    else this.fail(this.#owner.brokenOff());
  };
}
