import zlib from 'node:zlib';
import { asBuffer } from '../http/message/as-buffer.ts';
import { type Bytes, type Coding, joinBytes, knownCoding } from './codings.ts';
import { pump } from './zlib-pump.ts';
import { encodeZstd } from './zstd.ts';

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY } = zlib.constants;

function encodeLayer(source: Bytes, coding: Coding): Bytes {
  switch (coding) {
    case 'gzip':
      return pump(zlib.createGzip({ flush: Z_SYNC_FLUSH }), source);
    case 'deflate':
      return pump(zlib.createDeflate({ flush: Z_SYNC_FLUSH }), source);
    case 'br': {
      // The default quality takes seconds a megabyte.
      const options = { flush: BROTLI_OPERATION_FLUSH, params: { [BROTLI_PARAM_QUALITY]: 4 } };
      return pump(zlib.createBrotliCompress(options), source);
    }
    case 'zstd':
      return encodeZstd(source);
  }
}

/** Applies `codings` in order. Each piece is flushed, so a live stream stays live. Throws on a coding that is not known. */
export async function* encodeContent(source: Bytes, codings: readonly string[]): AsyncGenerator<Buffer> {
  let bytes = source;
  for (const name of codings) {
    const coding = knownCoding(name);
    if (coding === undefined) throw new Error(`the coding "${name}" is not known, so the body cannot be encoded`);
    bytes = encodeLayer(bytes, coding);
  }
  for await (const piece of bytes) yield asBuffer(piece);
}

/** `encodeContent` for a body in memory. */
export function encodeWhole(content: Uint8Array, codings: readonly string[]): Promise<Buffer> {
  return joinBytes(encodeContent([content], codings));
}
