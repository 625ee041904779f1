import type { Field } from '../../../src-shared/field.ts';
import { type BodyPiece, chunkPiece, lastChunkPiece, plainPiece, trailersPiece } from '../../wire/body-piece.ts';
import { excerpt, isToken } from '../../wire/syntax.ts';
import type { RawBody } from '../raw/message.ts';
import type { PieceBody } from './body.ts';
import { ProtocolError } from './errors.ts';
import { type Header, wireFields } from './header.ts';
import { type Writer, writeTo } from './writer.ts';

/** How a body goes out: as plain bytes, in chunks, or as an HTTP/2 stream. The last two can carry trailers. */
export type BodyForm = 'plain' | 'chunked' | 'stream';

/** The fields that frame a message, which come from its properties and can be no trailers. */
export const FRAMING_FIELDS: ReadonlySet<string> = new Set(['Content-Length', 'Transfer-Encoding', 'Trailer']);

/** The `Trailer` field that announces the names of `trailer`. */
export function trailerAnnouncement(trailer: Header | undefined): Field[] {
  const names = [...(trailer?.keys() ?? [])].sort();
  const bad = names.find((name) => FRAMING_FIELDS.has(name) || !isToken(name));
  if (bad !== undefined) throw new ProtocolError(`${excerpt(bad)} cannot be a trailer`);
  return names.length === 0 ? [] : [['Trailer', names.join(',')]];
}

/** The piece that ends a body, if its form and trailers call for one. */
export function closingPiece(form: BodyForm, trailers: readonly Field[]): BodyPiece | null {
  if (form === 'chunked') return lastChunkPiece(trailers);
  return form === 'stream' && trailers.length > 0 ? trailersPiece(trailers) : null;
}

/** Frames a body for sending. It fails, before any byte too many, if the body is not as long as `length` says. */
export class OutgoingBody implements RawBody {
  /** What the body itself threw, as opposed to the connection. */
  failure: { readonly error: unknown } | undefined;
  readonly #body: PieceBody;
  readonly #form: BodyForm;
  readonly #length: number;
  readonly #trailer: Header | undefined;
  #sent = 0;
  #ended = false;

  constructor(body: PieceBody, form: BodyForm, length: number, trailer: Header | undefined) {
    this.#body = body;
    this.#form = form;
    this.#length = length;
    this.#trailer = trailer;
  }

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    if (this.#ended) return null;
    try {
      const data = this.#body.next();
      if (!(data instanceof Promise)) return this.#frame(data);
      return data.then((arrived) => this.#frame(arrived)).catch((error: unknown) => this.#fail(error));
    } catch (error) {
      return this.#fail(error);
    }
  }

  cancel(): void {
    this.#ended = true;
    this.#body.close();
  }

  #frame(data: Buffer | null): BodyPiece | null {
    this.#sent += data?.length ?? 0;
    if (this.#length >= 0 && (data === null ? this.#sent < this.#length : this.#sent > this.#length)) {
      const size = data === null ? `only ${this.#sent}` : 'more';
      throw new ProtocolError(`contentLength is ${this.#length}, but the body has ${size} bytes`);
    }
    if (data !== null) return this.#form === 'chunked' ? chunkPiece(data) : plainPiece(data);
    this.#ended = true;
    return closingPiece(this.#form, this.#trailer === undefined ? [] : wireFields(this.#trailer, FRAMING_FIELDS));
  }

  #fail(error: unknown): never {
    if (!this.#ended) this.failure = { error };
    this.#body.close();
    throw error;
  }
}

export async function writeMessage(writer: Writer, head: Buffer, body: RawBody): Promise<void> {
  try {
    await writeTo(writer, head);
    for (let piece = await body.read(); piece !== null; piece = await body.read()) await writeTo(writer, piece.wire);
  } finally {
    body.cancel();
  }
}
