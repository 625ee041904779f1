import type { ServerHttp2Stream, ServerStreamResponseOptions } from 'node:http2';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { ResponseHead } from '../../wire/head.ts';
import { NO_BYTES } from '../../wire/syntax.ts';
import type { Http2Carrier } from './http2-carrier.ts';
import { responseHeaders } from './http2-fields.ts';
import { INTERNAL_ERROR } from './http2-settings.ts';
import { Http2Sink } from './http2-sink.ts';
import type { Hijacked, RawResponseWriter } from './message.ts';

export class Http2ResponseWriter implements RawResponseWriter {
  outcome: 'open' | 'ended' | 'reset' = 'open';
  readonly #stream: ServerHttp2Stream;
  readonly #carrier: Http2Carrier;
  #sink: Http2Sink | undefined;

  constructor(stream: ServerHttp2Stream, carrier: Http2Carrier) {
    this.#stream = stream;
    this.#carrier = carrier;
  }

  get #open(): boolean {
    return this.outcome === 'open' && !this.#stream.closed && !this.#stream.destroyed;
  }

  /** Flow control covers only DATA (RFC 9113 §5.2.1), so the pace of HEADERS is the connection's. */
  writeInterim(head: ResponseHead): Promise<void> | undefined {
    if (!this.#open || this.#stream.headersSent) return undefined;
    this.#stream.additionalHeaders(responseHeaders(head));
    return this.#carrier.backlog();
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

  halfClose(): void {}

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
