import type { Http2Stream } from 'node:http2';
import type { Field } from '../../../src-shared/field.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import { addFields, noHeaders } from './http2-fields.ts';
import type { BodySink } from './message.ts';
import { drained } from './sockets.ts';

export interface StreamOpening {
  readonly endStream: boolean;
  readonly waitForTrailers: boolean;
}

/**
 * Sends one message on an HTTP/2 stream. Its HEADERS wait for the first flush, so that a message that is whole by then
 * ends where it did for its sender: gRPC tells a trailers-only response by END_STREAM on the HEADERS.
 */
export class Http2Sink implements BodySink {
  readonly #open: (opening: StreamOpening) => Http2Stream;
  readonly #note: ((text: string) => void) | undefined;
  #stream: Http2Stream | undefined;
  #queued: Buffer[] = [];
  #trailers: readonly Field[] = [];
  #writes = 0;
  #afterWrites: (() => void) | undefined;

  /** `open` sends the HEADERS. */
  constructor(open: (opening: StreamOpening) => Http2Stream, note: ((text: string) => void) | undefined) {
    this.#open = open;
    this.#note = note;
  }

  write(piece: BodyPiece): void {
    if (piece.data.length > 0) this.#queued.push(piece.data);
    if (piece.trailers !== undefined) this.#trailers = piece.trailers;
  }

  flush(): Promise<void> | undefined {
    // Waiting for trailers also keeps Node from ending the stream in good order just before it resets it.
    const stream = this.#send(false, true);
    return stream.writableNeedDrain ? drained(stream) : undefined;
  }

  end(): void {
    const hasTrailers = this.#trailers.length > 0;
    const stream = this.#send(this.#queued.length === 0 && !hasTrailers, hasTrailers);
    if (stream.writable) stream.end();
  }

  /** Sends what is queued, and then RST_STREAM. */
  reset(code: number): void {
    const stream = this.#send(false, true);
    if (this.#writes === 0) stream.close(code);
    else this.#afterWrites = () => stream.close(code);
  }

  #send(endStream: boolean, waitForTrailers: boolean): Http2Stream {
    if (this.#stream === undefined) {
      const opened = this.#open({ endStream, waitForTrailers });
      this.#stream = opened;
      if (waitForTrailers) {
        opened.once('wantTrailers', () => {
          if (!opened.closed && !opened.destroyed)
            opened.sendTrailers(addFields(noHeaders(), this.#trailers, this.#note));
        });
      }
    }
    const stream = this.#stream;
    for (const data of this.#queued.splice(0)) {
      if (!stream.writable) break;
      this.#writes++;
      stream.write(data, this.#onWritten);
    }
    return stream;
  }

  readonly #onWritten = (): void => {
    if (--this.#writes === 0) this.#afterWrites?.();
  };
}
