import type { Side, Slot } from '../../src-shared/exchange.ts';
import { isLiveType } from '../../src-shared/media-type.ts';
import type { Wait } from '../../src-shared/session.ts';
import type { ExchangeRecording } from '../capture/recording.ts';
import type { RawBody } from '../http/raw/message.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import type { Head } from '../wire/head.ts';

/** What a session waits for while a body's sender is awaited, and while its reader is. */
const WAITS: Readonly<Record<Side, readonly [Wait, Wait]>> = {
  request: ['request-body', 'origin'],
  response: ['response-body', 'client-read'],
};

/** Records a body into a slot as it is read, and holds it back while the disk is behind. */
export class RecordedBody implements RawBody {
  readonly #exchange: ExchangeRecording;
  readonly #slot: Slot;
  readonly #head: Head;
  readonly #source: RawBody;
  readonly #waits: readonly [Wait, Wait];

  constructor(exchange: ExchangeRecording, slot: Slot, head: Head, source: RawBody) {
    this.#exchange = exchange;
    this.#slot = slot;
    this.#head = head;
    this.#source = source;
    this.#waits = WAITS[slot === 'request' || slot === 'sentRequest' ? 'request' : 'response'];
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    const backlog = this.#exchange.backlog();
    if (backlog === undefined) return this.#readSource();
    this.#exchange.waitFor('disk');
    return backlog.then(() => this.#readSource());
  }

  cancel(): void {
    this.#source.cancel();
  }

  #readSource(): BodyPiece | null | Promise<BodyPiece | null> {
    const piece = this.#source.read();
    if (!(piece instanceof Promise)) return this.#record(piece);
    this.#exchange.waitFor(isLiveType(this.#head.get('content-type')) ? 'stream' : this.#waits[0]);
    return piece.then((arrived) => this.#record(arrived));
  }

  #record(piece: BodyPiece | null): BodyPiece | null {
    if (piece === null) this.#exchange.end(this.#slot);
    else {
      this.#exchange.body(this.#slot, piece);
      this.#exchange.waitFor(this.#waits[1]);
    }
    return piece;
  }
}
