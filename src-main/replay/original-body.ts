import type { OriginalMessage } from '../../src-shared/draft.ts';
import { type BodyPiece, plainPiece } from '../wire/body-piece.ts';
import { ChunkedDecoder } from '../wire/chunked-decoder.ts';
import { WireError } from '../wire/syntax.ts';

/** Gives a body's bytes from the start, each time that it is called. */
export type ByteSource = () => AsyncIterable<Buffer> | Iterable<Buffer>;

type BodyShape = Pick<OriginalMessage, 'bodyForm' | 'size'>;

/** The stored body in pieces. It stops where the body does: after an upgrade, the bytes of the new protocol follow it. */
export async function* originalPieces({ bodyForm, size }: BodyShape, stored: ByteSource): AsyncGenerator<BodyPiece> {
  if (bodyForm === 'chunked') return yield* chunkedPieces(stored);
  let left = size;
  if (left === 0) return;
  for await (const bytes of stored()) {
    yield plainPiece(bytes.subarray(0, left));
    left -= bytes.length;
    if (left <= 0) return;
  }
  throw new Error('the original body is no longer whole in the capture');
}

async function* chunkedPieces(stored: ByteSource): AsyncGenerator<BodyPiece> {
  const decoder = new ChunkedDecoder('lenient');
  let broken = false;
  for await (const bytes of stored()) {
    let rest = bytes;
    while (rest.length > 0) {
      let piece: BodyPiece = { wire: rest, data: rest.subarray(0, 0), trailers: undefined };
      try {
        if (!broken) piece = decoder.decode(rest);
      } catch (error) {
        if (!(error instanceof WireError)) throw error;
        broken = true;
      }
      yield piece;
      if (decoder.done) return;
      rest = rest.subarray(piece.wire.length);
    }
  }
}

/** The stored body without chunk framing. */
export async function* originalData(shape: BodyShape, stored: ByteSource): AsyncGenerator<Buffer> {
  for await (const { data } of originalPieces(shape, stored)) if (data.length > 0) yield data;
}
