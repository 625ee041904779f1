import type { Field } from '../../src-shared/field.ts';
import { fieldLines } from './head-writer.ts';
import { NO_BYTES } from './syntax.ts';

/** A stretch of a body. Joined, the `wire` of all its pieces is what was sent, and their `data` is the content. */
export interface BodyPiece {
  /** The bytes with their framing. */
  readonly wire: Buffer;
  /** The part of `wire` that is content; empty in a piece that is all framing. */
  readonly data: Buffer;
  /** Set on the piece that ends a chunked body, and on one that carries HTTP/2 trailers. */
  readonly trailers: readonly Field[] | undefined;
}

/** A piece of a body that has no chunk framing. */
export function plainPiece(data: Buffer): BodyPiece {
  return { wire: data, data, trailers: undefined };
}

/** Bytes that stand where chunk framing should, and hold no content. */
export function framingPiece(wire: Buffer): BodyPiece {
  return { wire, data: NO_BYTES, trailers: undefined };
}

/** One chunk. Empty data gives an empty piece, because an empty chunk would end the body. */
export function chunkPiece(data: Uint8Array): BodyPiece {
  if (data.length === 0) return plainPiece(NO_BYTES);
  const size = `${data.length.toString(16)}\r\n`;
  const wire = Buffer.allocUnsafe(size.length + data.length + 2);
  wire.write(size, 'latin1');
  wire.set(data, size.length);
  wire.write('\r\n', wire.length - 2, 'latin1');
  return { wire, data: wire.subarray(size.length, wire.length - 2), trailers: undefined };
}

/** The part of a piece between two offsets in its `wire`. The trailers go with the last part. */
export function slicePiece({ wire, data, trailers }: BodyPiece, start: number, end: number): BodyPiece {
  const dataAt = data.length === 0 ? 0 : data.byteOffset - wire.byteOffset;
  return {
    wire: wire.subarray(start, end),
    data: data.subarray(Math.max(0, start - dataAt), Math.max(0, end - dataAt)),
    trailers: end >= wire.length ? trailers : undefined,
  };
}

/** The end of a chunked body. */
export function lastChunkPiece(trailers: readonly Field[] = []): BodyPiece {
  return { wire: Buffer.from(`0\r\n${fieldLines(trailers)}\r\n`, 'latin1'), data: NO_BYTES, trailers };
}

/** The trailers of an HTTP/2 message, which take no room in its body. */
export function trailersPiece(trailers: readonly Field[]): BodyPiece {
  return { wire: NO_BYTES, data: NO_BYTES, trailers };
}
