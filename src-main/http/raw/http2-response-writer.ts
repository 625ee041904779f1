import type { ServerHttp2Stream, ServerStreamResponseOptions } from 'node:http2';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { ResponseHead } from '../../wire/head.ts';
import { NO_BYTES } from '../../wire/syntax.ts';
import { responseHeaders } from './http2-fields.ts';
import { INTERNAL_ERROR } from './http2-settings.ts';
import { Http2Sink } from './http2-sink.ts';
import type { Hijacked, RawResponseWriter } from './message.ts';

export class Http2ResponseWriter implements RawResponseWriter {
  outcome: 'open' | 'ended' | 'reset' = 'open';
  readonly #stream: ServerHttp2Stream;
  #sink: Http2Sink | undefined;

  constructor(stream: ServerHttp2Stream) {
    this.#stream = stream;
  }

  get #open(): boolean {
    return this.outcome === 'open' && !this.#stream.closed && !this.#stream.destroyed;
  }

  writeInterim(head: ResponseHead): void {
    if (this.#open && !this.#stream.headersSent) this.#stream.additionalHeaders(responseHeaders(head));
  }

  writeHead(head: ResponseHead, note?: (text: string) => void): void {
    const stream = this.#stream;
    const headers = responseHeaders(head, note);
    this.#sink = new Http2Sink((opening) => {
      stream.respond(headers, { ...opening, sendDate: false } as ServerStreamResponseOptions);
      return stream;
    }, note);
  }

  write(piece: BodyPiece): void {
    if (this.#open) this.#sink?.write(piece);
  }

  flush(): Promise<void> | undefined {
    return this.#open ? this.#sink?.flush() : undefined;
  }

  end(): void {
    if (this.#open) this.#sink?.end();
    if (this.outcome === 'open') this.outcome = 'ended';
  }

  closeAfter(): void {}

  takeUnread(): Buffer {
    return NO_BYTES;
  }

  reset(code = INTERNAL_ERROR): void {
    if (this.#open) {
      if (this.#sink === undefined) this.#stream.close(code);
      else this.#sink.reset(code);
    }
    if (this.outcome === 'open') this.outcome = 'reset';
  }

  hijack(): Hijacked {
    throw new Error('an HTTP/2 stream cannot be hijacked');
  }
}
