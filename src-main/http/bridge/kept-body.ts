import type { Field } from '../../../src-shared/field.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import { PieceBody } from '../message/body.ts';
import type { Message } from '../message/message.ts';
import type { RawBody } from '../raw/message.ts';

/** Past this, what a wrapper has read is let go, and it must supply the body itself. */
const MAX_KEPT_BYTES = 64 * 1024 * 1024;

/** A raw body as a wrapper reads it. What it reads is kept, so that only looking at a body changes no byte of it. */
export class KeptBody implements RawBody {
  /** The trailers that have been read. */
  trailers: readonly Field[] = [];
  readonly #source: RawBody;
  readonly #closesSource: boolean;
  #kept: BodyPiece[] | undefined = [];
  #bytes = 0;
  #ended = false;
  /** Whether the unread rest has been passed on. */
  #spent = false;
  #pending: Promise<unknown> | undefined;

  constructor(source: RawBody, closesSource: boolean) {
    this.#closesSource = closesSource;
    this.#source = source;
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    const piece = this.#source.read();
    if (!(piece instanceof Promise)) return this.#keep(piece);
    const pending = piece.then((arrived) => {
      this.#pending = undefined;
      return this.#keep(arrived);
    });
    this.#pending = pending;
    return pending;
  }

  /** A wrapper that stops reading may still pass the message on, so the source is left to its owner if it has one. */
  cancel(): void {
    if (this.#closesSource) this.#source.cancel();
  }

  /** Says that the body has been replaced, perhaps by a stream that reads on from this one. */
  forget(): void {
    this.#kept = undefined;
  }

  /** Whether `body` holds just what was read from this one, all of it. */
  equals(body: PieceBody): boolean {
    if (!this.#ended || this.#kept === undefined || body.content === undefined) return false;
    return body.content.equals(Buffer.concat(this.#kept.map((piece) => piece.data)));
  }

  /** The body from its start, with its framing as it came. */
  replay(): RawBody {
    const kept = this.#kept;
    if (kept === undefined) {
      throw new Error(`over ${MAX_KEPT_BYTES} bytes of the body were read, so it must be replaced to be passed on`);
    }
    if (this.#spent) throw new Error('the body has already been sent: read it to its end first to send it twice');
    this.#spent = !this.#ended;
    if (kept.length === 0 && !this.#ended && this.#pending === undefined) return this.#source;
    let at = 0;
    const read = (): ReturnType<RawBody['read']> =>
      kept[at] !== undefined
        ? (kept[at++] ?? null)
        : (this.#pending?.then(read) ?? (this.#ended ? null : this.#source.read()));
    return { read, cancel: () => this.#source.cancel() };
  }

  /** The content from its start. Trailers that are yet to come join those of `message`, unless it has set them. */
  reopened(message: Message): PieceBody {
    const seen = this.trailers.length > 0;
    return new PieceBody(this.replay(), message.contentLength, (trailers) => {
      const fresh = seen ? [] : trailers.filter(([name]) => message.trailer.get(name) === undefined);
      for (const [name, value] of fresh) message.trailer.add(name, value);
    });
  }

  #keep(piece: BodyPiece | null): BodyPiece | null {
    if (piece === null) this.#ended = true;
    else {
      this.trailers = piece.trailers ?? this.trailers;
      this.#bytes += piece.wire.length;
      if (this.#bytes > MAX_KEPT_BYTES) this.forget();
      this.#kept?.push(piece);
    }
    return piece;
  }
}
