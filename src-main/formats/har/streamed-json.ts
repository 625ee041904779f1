import { randomUUID } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';

/** A larger body or message is written in pieces. */
export const MAX_UNSTREAMED_BYTES = 2 * 1024 ** 2;
const SLICE_BYTES = 256 * 1024;

type Pieces = AsyncIterable<Buffer> | Iterable<Buffer>;

/** A value too large to hold, as the pieces of its JSON. They are asked for when their turn comes. */
export class Streamed {
  readonly pieces: () => AsyncIterable<string> | Iterable<string>;

  constructor(pieces: Streamed['pieces']) {
    this.pieces = pieces;
  }
}

const PLACE = randomUUID();

/** `JSON.stringify` in pieces, for a value that may hold `Streamed` ones. */
export async function* jsonPieces(value: unknown): AsyncGenerator<string> {
  const streamed: Streamed[] = [];
  const json = JSON.stringify(value, (_, member) =>
    member instanceof Streamed && streamed.push(member) ? PLACE : member,
  );
  for (const [index, text] of (streamed.length === 0 ? [json] : json.split(`"${PLACE}"`)).entries()) {
    yield text;
    yield* streamed[index]?.pieces() ?? [];
  }
}

async function* slicesOf(source: Pieces): AsyncGenerator<Buffer> {
  for await (const piece of source) {
    for (let at = 0; at < piece.length; at += SLICE_BYTES) yield piece.subarray(at, at + SLICE_BYTES);
  }
}

/** The text as it is, or streamed if it is long. A character that is cut in two becomes the escapes of its halves. */
export function jsonText(text: string): string | Streamed {
  if (text.length <= MAX_UNSTREAMED_BYTES) return text;
  return new Streamed(function* () {
    yield '"';
    for (let at = 0; at < text.length; at += SLICE_BYTES)
      yield JSON.stringify(text.slice(at, at + SLICE_BYTES)).slice(1, -1);
    yield '"';
  });
}

/** A JSON string of the bytes, which must be UTF-8. */
export async function* utf8Pieces(source: Pieces): AsyncGenerator<string> {
  const decoder = new StringDecoder();
  yield '"';
  for await (const piece of slicesOf(source)) yield JSON.stringify(decoder.write(piece)).slice(1, -1);
  yield '"';
}

/** A JSON string of the bytes in base64. */
export async function* base64Pieces(source: Pieces): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  yield '"';
  for await (const piece of slicesOf(source)) {
    const bytes = Buffer.concat([rest, piece]);
    const whole = bytes.length - (bytes.length % 3);
    yield bytes.toString('base64', 0, whole);
    rest = bytes.subarray(whole);
  }
  yield `${rest.toString('base64')}"`;
}
