// Reading a capture file needs no data folder and no proxy, so commands do it without opening an inspector.
import type { Exchange, Side, Slot } from '../../src-shared/exchange.ts';
import { type CaptureReader, withReader } from '../capture/capture-reader.ts';
import { findExchanges } from '../capture/find-exchanges.ts';
import { decodeText, detectCharset, looksLikeText } from '../content/charset.ts';
import { codingsOf } from '../content/codings.ts';
import { type DecodeOptions, decodeContent } from '../content/decode-content.ts';
import { ResponseHead } from '../wire/head.ts';

export { type CaptureReader, findExchanges, withReader };

/** A body without its framing and its compression. */
export function decodedBody(
  reader: CaptureReader,
  exchange: Exchange,
  slot: Slot,
  options: DecodeOptions,
): AsyncGenerator<Buffer> {
  const message = exchange.slots[slot];
  const codings = message?.wireSize ? codingsOf(new ResponseHead(message.head).fields, message.bodyForm) : [];
  return decodeContent(reader.body(exchange.id, slot), codings, options);
}

/** The bytes of one direction, in the order in which they were sent. */
export function* wireBytes(reader: CaptureReader, { id, slots, interims }: Exchange, side: Side): Generator<Buffer> {
  if (side === 'response') for (const { head } of interims) yield Buffer.from(head, 'latin1');
  yield Buffer.from(slots[side]?.head ?? '', 'latin1');
  yield* reader.body(id, side, { framing: true });
}

/** The start of a decoded body as text, or null where it is binary. */
export async function bodyPreview(reader: CaptureReader, exchange: Exchange, slot: Slot, maxBytes: number) {
  const notes: string[] = [];
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of decodedBody(reader, exchange, slot, { onNote: (note) => notes.push(note.text) })) {
    pieces.push(piece);
    size += piece.length;
    if (size > maxBytes) break;
  }
  const bytes = Buffer.concat(pieces).subarray(0, maxBytes);
  const { name } = detectCharset(new ResponseHead(exchange.slots[slot]?.head ?? '').get('content-type'), bytes);
  return { text: looksLikeText(bytes, name) ? decodeText(bytes, name) : null, whole: size <= maxBytes, notes };
}
