import { messageOf } from '../../src-shared/failure.ts';
import { asBuffer } from '../http/message/as-buffer.ts';
import { ByteQueue } from './byte-queue.ts';
import { type Bytes, type Coding, CutOffError, joinBytes, knownCoding } from './codings.ts';
import { inflate, inflateAtOnce, type ZlibFormat } from './zlib-decoder.ts';
import { decodeZstd, startsLikeZstd } from './zstd.ts';

/** The most that a compressed body is expanded to, unless the caller sets another cap. */
export const MAX_DECODED_BYTES = 1024 ** 3;
const MAX_WHOLE_BYTES = 64 * 1024 ** 2;
const MAX_CODINGS = 5;
const SNIFFED_BYTES = 24;
/** How much input is kept, while it has given nothing, to be passed on as it is if it turns out to be mislabelled. */
const MAX_UNPROVEN_BYTES = 1024 ** 2;

export interface DecodeNote {
  readonly kind: 'cut-off' | 'damaged' | 'mislabelled' | 'unsupported' | 'capped';
  /** A sentence for the user. */
  readonly text: string;
}

export interface DecodeOptions {
  /** The cap on what each coding may expand to. A body with no coding has no cap. */
  readonly maxBytes?: number;
  /** Makes it throw, also while the codings inside one another give nothing to yield. */
  readonly signal?: AbortSignal | undefined;
  readonly onNote?: (note: DecodeNote) => void;
}

type Format = ZlibFormat | 'zstd';

function isPrintable(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || byte === 0x09 || byte === 0x0a || byte === 0x0d;
}

/** What the first bytes say that a body is, where they say anything, and otherwise what its label says. */
function formatOf(label: Coding, start: Buffer): Format | undefined {
  const [first = 0, second = 0] = start;
  if (first === 0x1f && (second === 0x8b || start.length === 1)) return 'gzip';
  if (startsLikeZstd(start)) return 'zstd';
  // Plain text often decodes as raw deflate for a while, into nonsense. Compressed data is never all printable.
  if (start.length >= 8 && start.every(isPrintable)) return undefined;
  if (label === 'br') return 'br';
  // RFC 1950 §2.2. "deflate" means this wrapping, but some servers leave it out (RFC 9110 §8.4.1.2).
  if ((first & 0x8f) === 0x08 && (first * 256 + second) % 31 === 0) return 'zlib';
  return label === 'deflate' ? 'raw deflate' : undefined;
}

function codingOf(format: Format): Coding {
  return format === 'zlib' || format === 'raw deflate' ? 'deflate' : format;
}

function capText(bytes: number): string {
  if (bytes % 1024 ** 3 === 0) return `${bytes / 1024 ** 3} GB`;
  return bytes % 1024 ** 2 === 0 ? `${bytes / 1024 ** 2} MB` : `${bytes} bytes`;
}

async function* decodeLayer(source: Bytes, label: Coding, options: DecodeOptions): AsyncGenerator<Buffer> {
  const { maxBytes = MAX_DECODED_BYTES, onNote = () => {} } = options;
  const input = new ByteQueue(source);
  const unproven: Buffer[] = [];
  let taken = 0;
  let given = 0;
  let sourceFailed = false;
  async function* watched() {
    try {
      for await (const piece of input.stream()) {
        options.signal?.throwIfAborted();
        if (given === 0 && taken <= MAX_UNPROVEN_BYTES) unproven.push(piece);
        taken += piece.length;
        yield piece;
      }
    } catch (error) {
      sourceFailed = true;
      throw error;
    }
  }
  async function* asItIs() {
    onNote({ kind: 'mislabelled', text: `The body is labelled ${label} but is not, so it is left as it is.` });
    yield* unproven;
    yield* input.stream();
  }

  try {
    let start = await input.peek(4);
    if (start.length === 0) return;
    if (start.every(isPrintable)) start = await input.peek(SNIFFED_BYTES);
    const format = formatOf(label, start);
    if (format === undefined) return yield* asItIs();
    const coding = codingOf(format);
    try {
      for await (const output of format === 'zstd' ? decodeZstd(watched()) : inflate(format, watched())) {
        if (given === 0 && coding !== label) {
          onNote({ kind: 'mislabelled', text: `The body is labelled ${label} but is ${coding}.` });
        }
        const room = maxBytes - given;
        given += output.length;
        if (room > 0) yield asBuffer(output).subarray(0, room);
        if (given > maxBytes) {
          return onNote({ kind: 'capped', text: `Decoding stopped at the cap of ${capText(maxBytes)}.` });
        }
      }
    } catch (error) {
      if (sourceFailed) throw error;
      // Brotli and raw deflate have no signature: only failing to decode shows that a body is something else.
      const unsigned = format === 'br' || format === 'raw deflate' || coding !== label;
      const allKept = unproven.reduce((sum, piece) => sum + piece.length, 0) === taken;
      if (unsigned && allKept && given === 0) return yield* asItIs();
      if (error instanceof CutOffError) {
        onNote({ kind: 'cut-off', text: `The ${coding} data stops before its end. What came has been decoded.` });
      } else {
        const text = `The ${coding} data is damaged (${messageOf(error)}). What precedes the fault has been decoded.`;
        onNote({ kind: 'damaged', text });
      }
    }
  } finally {
    await input.close();
  }
}

/**
 * Undoes `codings` (see `codingsOf`) on a body without chunk framing. Bad content never throws: what can be decoded is
 * yielded, and `onNote` says what was wrong. All that a piece of input gives is yielded before the next is asked for.
 */
export async function* decodeContent(
  source: Bytes,
  codings: readonly string[],
  options: DecodeOptions = {},
): AsyncGenerator<Buffer> {
  let bytes = source;
  for (const [depth, name] of codings.toReversed().entries()) {
    const coding = knownCoding(name);
    if (coding === undefined || depth === MAX_CODINGS) {
      const why = coding === undefined ? `The coding "${name}" is not known` : `There are over ${MAX_CODINGS} codings`;
      options.onNote?.({ kind: 'unsupported', text: `${why}, so the body is left encoded.` });
      break;
    }
    bytes = decodeLayer(bytes, coding, options);
  }
  for await (const piece of bytes) {
    options.signal?.throwIfAborted();
    if (piece.length > 0) yield asBuffer(piece);
  }
}

/** The common case without a stream: one coding, rightly labelled, that gives at most 1 MB. */
function decodeSmall(bytes: Buffer, codings: readonly string[], maxBytes: number): Buffer | undefined {
  const label = codings.length === 1 ? knownCoding(codings[0] ?? '') : undefined;
  const format = label && formatOf(label, bytes.subarray(0, SNIFFED_BYTES));
  if (format === undefined || format === 'zstd' || codingOf(format) !== label) return undefined;
  return inflateAtOnce(format, bytes, Math.min(maxBytes, 1024 ** 2));
}

/** `decodeContent` for a body in memory, with a cap of 64 MB by default. With no notes, `bytes` is the exact content. */
export async function decodeWhole(
  body: Uint8Array,
  codings: readonly string[],
  maxBytes = MAX_WHOLE_BYTES,
): Promise<{ bytes: Buffer; notes: DecodeNote[] }> {
  const input = asBuffer(body);
  const notes: DecodeNote[] = [];
  if (codings.length === 0 || input.length === 0) return { bytes: input, notes };
  const bytes =
    decodeSmall(input, codings, maxBytes) ??
    (await joinBytes(decodeContent([input], codings, { maxBytes, onNote: (note) => notes.push(note) })));
  return { bytes, notes };
}
