import type { ExchangeRecording } from '../capture/recording.ts';
import { NO_BODY } from '../http/raw/body.ts';
import { Latch } from '../http/raw/latch.ts';
import type { RawBody } from '../http/raw/message.ts';
import { asTransferError, TransferError } from '../http/raw/transfer-error.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import type { EditedRequest } from './edited-message.ts';

/** How long an origin gets to answer `Expect: 100-continue` before the body goes anyway (RFC 9110 §10.1.1). */
const CONTINUE_WAIT_MS = 1000;
const READ_AHEAD_BYTES = 64 * 1024;

/** A request body on its way out. Each piece is recorded as the connection takes it. */
export class ReplayUpload implements RawBody {
  /** Fires where the body stops short, so that the origin gets the FIN that it got before. */
  readonly halfClosed: Latch<void> | undefined;
  /** Resolves once nothing more will be sent. */
  readonly over: Promise<void>;
  readonly #over = new Latch<void>();
  readonly #allowed = new Latch<void>();
  readonly #pieces: AsyncIterator<BodyPiece>;
  readonly #ahead: BodyPiece[] = [];
  readonly #exchange: ExchangeRecording;
  #exhausted = false;
  #whole = false;

  constructor(request: EditedRequest, exchange: ExchangeRecording) {
    this.#exchange = exchange;
    this.#pieces = request.pieces()[Symbol.asyncIterator]();
    this.halfClosed = request.cutOff ? new Latch() : undefined;
    this.over = new Promise((resolve) => this.#over.listen(resolve));
    if (request.verbatim || request.head.get('expect')?.toLowerCase() !== '100-continue') this.allow();
  }

  /** Whether the connection has taken all of it. */
  get whole(): boolean {
    return this.#whole;
  }

  /** Reads ahead, so that a small body leaves with its head and an empty one is known to be empty. */
  async open(): Promise<RawBody> {
    for (let size = 0; size < READ_AHEAD_BYTES && !this.#exhausted; ) size += await this.#fetch();
    if (this.#ahead.length > 0 || this.halfClosed !== undefined) return this;
    this.#take();
    return NO_BODY;
  }

  /** Lets a body that waits for 100 Continue go. */
  allow(): void {
    this.#allowed.fire();
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    return this.#allowed.fired && (this.#ahead.length > 0 || this.#exhausted) ? this.#take() : this.#readLater();
  }

  /** Puts a body that found no connection into the capture, so that the exchange can be replayed in its turn. */
  async recordUnsent(): Promise<void> {
    this.allow();
    try {
      while (!this.#over.fired) await this.read();
    } catch {
      // The slot shows that the body is not whole.
    }
  }

  cancel(): void {
    this.#over.fire();
    this.allow();
    this.#pieces.return?.().catch(() => {});
  }

  async #readLater(): Promise<BodyPiece | null> {
    if (!this.#allowed.fired) {
      const timer = setTimeout(() => this.allow(), CONTINUE_WAIT_MS);
      await new Promise<void>((resolve) => this.#allowed.listen(resolve));
      clearTimeout(timer);
    }
    await this.#exchange.backlog();
    if (this.#ahead.length === 0 && !this.#exhausted) await this.#fetch();
    return this.#take();
  }

  async #fetch(): Promise<number> {
    const next = await this.#pieces.next().catch((error: unknown) => {
      this.#over.fire();
      throw asTransferError(error, 'client', 'request body');
    });
    this.#exhausted = next.done === true;
    if (next.done) return 0;
    this.#ahead.push(next.value);
    return next.value.wire.length;
  }

  #take(): BodyPiece | null {
    if (this.#over.fired) throw new TransferError('cancelled', 'client', 'request body', 'the rest was not sent');
    const piece = this.#ahead.shift();
    if (piece !== undefined) {
      this.#exchange.body('request', piece);
      return piece;
    }
    this.#over.fire();
    if (this.halfClosed === undefined) {
      this.#whole = true;
      this.#exchange.end('request');
      return null;
    }
    this.halfClosed.fire();
    throw new TransferError('closed', 'client', 'request body', 'the body is cut off, as the original was');
  }
}
