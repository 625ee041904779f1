// Makes the fields that frame a body agree with it, and frames it. What the user typed into those fields is left alone.
import { type DraftField, isSentAs } from '../../src-shared/draft.ts';
import type { Field } from '../../src-shared/field.ts';
import { type BodyPiece, chunkPiece, plainPiece, trailersPiece } from '../wire/body-piece.ts';
import { readFieldBlock } from '../wire/field-block.ts';
import type { Head } from '../wire/head.ts';
import { NO_BYTES } from '../wire/syntax.ts';
import { readFieldLines, writeFieldLines } from './field-lines.ts';

export interface BodyToFrame {
  readonly version: string;
  readonly original: Head | undefined;
  readonly length: number;
  /** The bytes are not those that the original's `Content-Length` counted. */
  readonly edited: boolean;
  readonly hasTrailers: boolean;
}

const CHUNKED: DraftField = { name: 'Transfer-Encoding', value: 'chunked' };
const isLength = (field: DraftField) => isSentAs(field, 'content-length');
const isAutoLength = (field: DraftField) => field.auto === true && isLength(field);
const isChunked = (field: DraftField) => isSentAs(field, 'transfer-encoding') && /\bchunked\b/i.test(field.value);

export function framedFields(
  given: readonly DraftField[],
  body: BodyToFrame,
): { fields: DraftField[]; chunked: boolean } {
  const { version, original, length } = body;
  const downgraded = version === 'HTTP/1.0' && original !== undefined && original.version !== version;
  let fields = given.filter((field) => !(downgraded && isChunked(field)));

  if (version !== 'HTTP/2' && !fields.some(isChunked)) {
    const lengthRemoved = original?.framing === 'length' && !fields.some(isLength) && length > 0;
    if (body.hasTrailers) {
      if (version === 'HTTP/1.0') throw new Error('HTTP/1.0 cannot carry trailers');
      if (fields.some((field) => isLength(field) && !field.auto))
        throw new Error('trailers need a chunked body: remove Content-Length, or let it follow the body');
    }
    if (body.hasTrailers || (lengthRemoved && version !== 'HTTP/1.0')) {
      const at = fields.findIndex(isLength);
      fields.splice(at < 0 ? fields.length : at, 0, CHUNKED);
    }
  }
  if (fields.some(isChunked)) {
    const asItWas = original?.framing === 'chunked' && !body.edited;
    return { fields: asItWas ? fields : fields.filter((field) => !isAutoLength(field)), chunked: true };
  }

  // Where the end of the stream or of the connection ended the original's body, it can end this one.
  const runsToEnd =
    version === 'HTTP/2' ? original !== undefined : original?.framing === 'close' && !original.multiplexed;
  if (length > 0 && !runsToEnd && !fields.some(isLength)) {
    fields.push({ name: version === 'HTTP/2' ? 'content-length' : 'Content-Length', value: '', auto: true });
  }
  fields = fields.map((field) => {
    const stale = field.value === '' || (body.edited && Number(field.value) !== length);
    return isAutoLength(field) && stale ? { ...field, value: String(length) } : field;
  });
  return { fields, chunked: false };
}

const parsed = (lines: string): readonly Field[] => readFieldBlock(lines, 0).fields;

function endOfChunks(lastChunk: string, trailerLines: string, closing: string): BodyPiece {
  const wire = Buffer.from(lastChunk + trailerLines + closing, 'latin1');
  return { wire, data: NO_BYTES, trailers: parsed(trailerLines) };
}

/** Frames content anew. `trailerLines` is null for a body that is cut off, and so has no end. */
export async function* framedPieces(
  data: AsyncIterable<Buffer>,
  chunked: boolean,
  trailerLines: string | null,
): AsyncGenerator<BodyPiece> {
  for await (const bytes of data) if (bytes.length > 0) yield chunked ? chunkPiece(bytes) : plainPiece(bytes);
  if (trailerLines === null) return;
  if (chunked) yield endOfChunks('0\r\n', trailerLines, '\r\n');
  else if (trailerLines !== '') yield trailersPiece(parsed(trailerLines));
}

/** A whole chunked body with other trailers. Its chunks, the last one too, and its unedited trailers keep their bytes. */
export async function* withTrailers(
  pieces: AsyncIterable<BodyPiece>,
  trailers: readonly DraftField[],
): AsyncGenerator<BodyPiece> {
  let framing = '';
  for await (const { wire, data } of pieces) {
    if (data.length === 0) {
      framing += wire.toString('latin1');
      continue;
    }
    const dataEnd = data.byteOffset - wire.byteOffset + data.length;
    if (framing !== '') yield { wire: Buffer.from(framing, 'latin1'), data: NO_BYTES, trailers: undefined };
    yield { wire: wire.subarray(0, dataEnd), data, trailers: undefined };
    framing = wire.toString('latin1', dataEnd);
  }
  const lastChunk = /^(?:\r?\n)?[^\n]*\n/.exec(framing)?.[0] ?? '';
  const { lines, closing } = readFieldLines(framing.slice(lastChunk.length));
  yield endOfChunks(lastChunk, writeFieldLines(trailers, lines), closing);
}
