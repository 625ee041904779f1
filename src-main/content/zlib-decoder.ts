import zlib from 'node:zlib';
import { type Bytes, CutOffError } from './codings.ts';
import { pump } from './zlib-pump.ts';

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH } = zlib.constants;
const OUTPUT_BYTES = 128 * 1024;
const MAX_SALVAGE_BYTES = 4 * 1024 * 1024;

const FORMATS = {
  gzip: { open: zlib.createGunzip, whole: zlib.gunzipSync, flush: Z_SYNC_FLUSH },
  zlib: { open: zlib.createInflate, whole: zlib.inflateSync, flush: Z_SYNC_FLUSH },
  'raw deflate': { open: zlib.createInflateRaw, whole: zlib.inflateRawSync, flush: Z_SYNC_FLUSH },
  br: { open: zlib.createBrotliDecompress, whole: zlib.brotliDecompressSync, flush: BROTLI_OPERATION_FLUSH },
};

export type ZlibFormat = keyof typeof FORMATS;

/** Decodes in one step, or gives undefined if the input is odd in any way or grows past `maxOutputLength`. */
export function inflateAtOnce(format: ZlibFormat, input: Uint8Array, maxOutputLength: number): Buffer | undefined {
  try {
    // With `info`, zlib also says how much input it used; its typings do not know that.
    const options = { maxOutputLength, info: true };
    const result = FORMATS[format].whole(input, options) as unknown as { buffer: Buffer; engine: zlib.Zlib };
    return result.engine.bytesWritten === input.length ? result.buffer : undefined;
  } catch {
    return undefined;
  }
}

/** zlib drops the output of the step in which it fails. This finds the longest start of `input` that does not fail. */
function salvage(format: ZlibFormat, input: Buffer): Buffer {
  const { whole, flush } = FORMATS[format];
  let best: Buffer = Buffer.alloc(0);
  for (let good = 0, bad = input.length; bad - good > 1; ) {
    const middle = (good + bad) >>> 1;
    try {
      best = whole(input.subarray(0, middle), { finishFlush: flush, maxOutputLength: 2 * MAX_SALVAGE_BYTES });
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return best;
}

/** Yields all that can be decoded, and then throws if the input was cut off, damaged or followed by other bytes. */
export async function* inflate(format: ZlibFormat, source: Bytes): AsyncGenerator<Buffer> {
  const stream = FORMATS[format].open({ chunkSize: OUTPUT_BYTES });
  const kept: Uint8Array[] = [];
  let taken = 0;
  let given = 0;
  async function* keeping() {
    for await (const piece of source) {
      taken += piece.length;
      if (taken <= MAX_SALVAGE_BYTES) kept.push(piece);
      else kept.length = 0;
      yield piece;
    }
  }

  try {
    for await (const output of pump(stream, keeping())) {
      given += output.length;
      yield output;
    }
  } catch (error) {
    if (error !== stream.errored) throw error;
    if ((error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR') throw new CutOffError();
    if (given <= MAX_SALVAGE_BYTES) {
      const rest = salvage(format, Buffer.concat(kept)).subarray(given);
      if (rest.length > 0) yield rest;
    }
    throw error;
  }
  if (stream.bytesWritten < taken) throw new Error('other bytes follow its end');
}
