import type { BodyPiece } from '../../wire/body-piece.ts';
import type { RawBody } from '../raw/message.ts';

/** Holds a request body back until the origin says 100, or has said nothing for long enough (RFC 9110 §10.1.1). */
export class ContinueGate implements RawBody {
  readonly #body: RawBody;
  readonly #timer: NodeJS.Timeout;
  #opened = false;
  #waiter: { resolve(): void; reject(error: Error): void } | undefined;

  constructor(body: RawBody, waitMs: number) {
    this.#body = body;
    this.#timer = setTimeout(() => this.open(), waitMs);
  }

  open(): void {
    clearTimeout(this.#timer);
    this.#opened = true;
    this.#waiter?.resolve();
  }

  /** The origin has answered without the body, so time no longer opens the gate. */
  hold(): void {
    clearTimeout(this.#timer);
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    if (this.#opened) return this.#body.read();
    return new Promise<void>((resolve, reject) => {
      this.#waiter = { resolve, reject };
    }).then(() => this.#body.read());
  }

  cancel(): void {
    this.hold();
    this.#body.cancel();
    this.#waiter?.reject(new Error('the request body was not asked for'));
  }
}
