import type { ExchangeRecording } from '../capture/recording.ts';
import { Latch } from '../http/raw/latch.ts';
import type { IncomingRequest, RawBody } from '../http/raw/message.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import { type BodyPiece, framingPiece } from '../wire/body-piece.ts';
import { RecordedBody } from './recorded-body.ts';

/** A client's request body, recorded as it is read. It may go on after the response has ended, or never be asked for. */
export class Upload implements RawBody {
  /** Fires when the origin has sent FIN, and the rest is still being sent to it. */
  readonly pastFin = new Latch<void>();
  readonly #exchange: ExchangeRecording;
  readonly #body: RawBody;
  /** Fires when nothing more will be read. */
  readonly #over = new Latch<void>();
  #begun = false;

  constructor(exchange: ExchangeRecording, { head, body }: IncomingRequest) {
    this.#exchange = exchange;
    this.#body = new RecordedBody(exchange, 'request', head, body);
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    this.#begun = true;
    try {
      const piece = this.#body.read();
      return piece instanceof Promise ? piece.then(this.#onPiece, this.#onError) : this.#onPiece(piece);
    } catch (error) {
      return this.#onError(error);
    }
  }

  /** A body that nobody has begun to read is left for `finish`. */
  cancel(): void {
    if (!this.#begun || this.#over.fired) return;
    this.#over.fire();
    this.#body.cancel();
  }

  /**
   * Waits for the end of a body that is being forwarded. One that nobody asked for, because a rule or a failure answered
   * instead, is read here if it is `coming`, so that it is in the capture and can be replayed.
   */
  async finish(coming: boolean, cancelled: Latch): Promise<void> {
    if (this.#over.fired || (!this.#begun && !coming)) return;
    if (this.#begun) {
      const giveUp = () => this.#over.fire();
      cancelled.listen(giveUp);
      await new Promise<void>((resolve) => this.#over.listen(resolve));
      cancelled.unlisten(giveUp);
      return;
    }
    try {
      while ((await this.read()) !== null);
    } catch {
      // The exchange already has its outcome, and the slot shows that its body is not whole.
    }
  }

  readonly #onPiece = (piece: BodyPiece | null): BodyPiece | null => {
    if (piece === null) {
      this.#exchange.mark('requestReceived');
      this.#over.fire();
    }
    return piece;
  };

  readonly #onError = (error: unknown): never => {
    if (error instanceof TransferError && error.bytes !== undefined) {
      this.#exchange.body('request', framingPiece(error.bytes));
    }
    this.#over.fire();
    throw error;
  };
}
