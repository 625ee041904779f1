import type { BodyPiece } from '../../wire/body-piece.ts';
import type { RequestHead, ResponseHead } from '../../wire/head.ts';
import type { Http1Channel } from './http1-channel.ts';
import type { Hijacked, RawResponseWriter } from './message.ts';

/** Writes one response, and remembers how it left the connection. Once that is settled, it writes nothing more. */
export class Http1ResponseWriter implements RawResponseWriter {
  outcome: 'open' | 'ended' | 'cut-off' | 'reset' | 'hijacked' = 'open';
  /** Whether the connection can carry another request after this response. */
  keepAlive: boolean;
  readonly #channel: Http1Channel;
  readonly #method: string;
  readonly #onLeave: (outcome: 'reset' | 'hijacked') => void;

  constructor(channel: Http1Channel, request: RequestHead, onLeave: (outcome: 'reset' | 'hijacked') => void) {
    this.#channel = channel;
    this.#method = request.method;
    this.#onLeave = onLeave;
    this.keepAlive = request.keepAlive && request.framing !== 'unknown';
  }

  writeInterim(head: ResponseHead): Promise<void> | undefined {
    if (this.outcome !== 'open') return undefined;
    this.#channel.queue(head.raw);
    return this.#channel.flush();
  }

  writeHead(head: ResponseHead): void {
    if (this.outcome !== 'open') return;
    if (head.closesConnection(this.#method)) this.keepAlive = false;
    this.#channel.queue(head.raw);
  }

  write(piece: BodyPiece): void {
    if (this.outcome === 'open') this.#channel.queue(piece.wire);
  }

  flush(): Promise<void> | undefined {
    return this.outcome === 'open' ? this.#channel.flush() : undefined;
  }

  end(): void {
    if (this.outcome !== 'open') return;
    this.outcome = 'ended';
    this.#channel.flushSoon();
  }

  closeAfter(): void {
    this.keepAlive = false;
  }

  halfClose(): void {
    if (this.outcome !== 'open' && this.outcome !== 'ended') return;
    this.keepAlive = false;
    this.#channel.halfClose();
  }

  takeUnread(): Buffer {
    this.keepAlive = false;
    return this.#channel.decoder.takeRest();
  }

  reset(): void {
    if (this.outcome !== 'open' && this.outcome !== 'ended') return;
    this.outcome = 'reset';
    this.#channel.flush();
    this.#onLeave('reset');
  }

  hijack(): Hijacked {
    if (this.outcome !== 'open') throw new Error(`cannot hijack the connection: its response is ${this.outcome}`);
    this.outcome = 'hijacked';
    const hijacked = this.#channel.release();
    this.#onLeave('hijacked');
    return hijacked;
  }
}
