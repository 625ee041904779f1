import { randomUUID } from 'node:crypto';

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

/** A JSON string of the bytes in base64. */
export async function* base64Pieces(source: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  yield '"';
  for await (const piece of source) {
    const bytes = Buffer.concat([rest, piece]);
    const whole = bytes.length - (bytes.length % 3);
    yield bytes.toString('base64', 0, whole);
    rest = bytes.subarray(whole);
  }
  yield `${rest.toString('base64')}"`;
}
