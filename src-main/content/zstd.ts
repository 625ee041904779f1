// Zstandard's frames and blocks (RFC 8878 §3.1). Node 20 has no zstd, so fzstd decodes what is inside the blocks.

import type { Transform } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import zlib from 'node:zlib';
import { Decompress } from 'fzstd';
import { ByteQueue } from './byte-queue.ts';
import { type Bytes, CutOffError } from './codings.ts';
import { pump } from './zlib-pump.ts';

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 * 1024;
/** The most that HTTP allows (RFC 9659). fzstd moves the whole window for each block, however small that is. */
const MAX_WINDOW_BYTES = 8 * 1024 * 1024;
/** Five empty blocks. fzstd holds back the first 18 bytes of a frame, which can be a whole event of a live stream. */
const PADDING = Buffer.alloc(15);

function isSkippable(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

export function startsLikeZstd(start: Buffer): boolean {
  return start.length >= 4 && (start.readUInt32LE() === MAGIC || isSkippable(start.readUInt32LE()));
}

async function exactly(input: ByteQueue, count: number): Promise<Buffer> {
  const bytes = await input.take(count);
  if (bytes.length < count) throw new CutOffError();
  return bytes;
}

/** Reads what follows the magic number, and gives a header that has only the same window size. */
async function readFrameHeader(input: ByteQueue): Promise<{ header: Buffer; checksum: boolean }> {
  const flags = (await exactly(input, 1)).readUInt8();
  const singleSegment = (flags & 0x20) !== 0;
  const descriptor = singleSegment ? 0 : (await exactly(input, 1)).readUInt8();
  const dictionary = await exactly(input, [0, 1, 2, 4][flags & 3] ?? 0);
  if (dictionary.some((byte) => byte !== 0)) throw new Error('it needs a dictionary');
  const size = await exactly(input, [singleSegment ? 1 : 0, 2, 4, 8][flags >> 6] ?? 0);
  const contentSize = size.reduceRight((sum, byte) => sum * 256 + byte, 0) + (size.length === 2 ? 256 : 0);
  const window = singleSegment ? contentSize : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  if (window > MAX_WINDOW_BYTES) throw new Error('its window is over the 8 MB that HTTP allows');
  return { header: frameHeader(window), checksum: (flags & 4) !== 0 };
}

function frameHeader(windowBytes: number): Buffer {
  const header = Buffer.alloc(6);
  header.writeUInt32LE(MAGIC);
  header[5] = (Math.ceil(Math.log2(Math.max(windowBytes, 1024))) - 10) << 3;
  return header;
}

/** fzstd is given one block at a time, so that a few bytes can never become more than one block's worth at once. */
async function* decodeFrame(input: ByteQueue): AsyncGenerator<Uint8Array> {
  const { header, checksum } = await readFrameHeader(input);
  const outputs: Uint8Array[] = [];
  const decoder = new Decompress((output) => output.length > 0 && outputs.push(output));
  let before = [header, PADDING];
  for (let last = false; !last; before = []) {
    const blockHeader = await exactly(input, 3);
    const bits = blockHeader.readUIntLE(0, 3);
    const type = (bits >> 1) & 3;
    const size = type === 1 ? 1 : bits >> 3;
    last = (bits & 1) === 1;
    if (bits >> 3 > MAX_BLOCK_BYTES) throw new Error('a block is too large');
    const block = await input.take(size);
    if (block.length < size) {
      if (type === 0) yield block;
      throw new CutOffError();
    }
    decoder.push(Buffer.concat([...before, blockHeader, block]));
    yield* outputs.splice(0);
    await setImmediate();
  }
  if (checksum) await exactly(input, 4);
}

/** Yields all that can be decoded, and then throws if the input was cut off or damaged. Checksums are not verified. */
export async function* decodeZstd(source: Bytes): AsyncGenerator<Uint8Array> {
  const input = new ByteQueue(source);
  try {
    while ((await input.peek(1)).length > 0) {
      const magic = (await exactly(input, 4)).readUInt32LE();
      if (magic === MAGIC) yield* decodeFrame(input);
      else if (!isSkippable(magic)) throw new Error('other bytes follow its end');
      else {
        const size = (await exactly(input, 4)).readUInt32LE();
        if ((await input.skip(size)) < size) throw new CutOffError();
      }
    }
  } finally {
    await input.close();
  }
}

function storedBlock(data: Uint8Array, last: boolean): Buffer {
  const header = Buffer.alloc(3);
  header.writeUIntLE((data.length << 3) | Number(last), 0, 3);
  return Buffer.concat([header, data]);
}

/** One frame of stored blocks: any zstd decoder reads it, but it is no smaller than its content. */
async function* storedFrame(source: Bytes): AsyncGenerator<Buffer> {
  yield frameHeader(MAX_BLOCK_BYTES);
  for await (const piece of source) {
    for (let at = 0; at < piece.length; at += MAX_BLOCK_BYTES) {
      yield storedBlock(piece.subarray(at, at + MAX_BLOCK_BYTES), false);
    }
  }
  yield storedBlock(new Uint8Array(0), true);
}

/** What `node:zlib` has from Node 22.15 on. */
interface NativeZstd {
  readonly createZstdCompress?: (options: { flush: number }) => Transform;
}

/** zstd's `ZSTD_e_flush`. */
const FLUSH_EACH_PIECE = 1;

/** Compresses where the runtime can, and otherwise only frames. */
export function encodeZstd(source: Bytes): Bytes {
  const compressor = (zlib as NativeZstd).createZstdCompress?.({ flush: FLUSH_EACH_PIECE });
  return compressor === undefined ? storedFrame(source) : pump(compressor, source);
}
