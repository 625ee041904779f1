// Gives a message other content, and a head that frames it.
import type { Field } from '../../src-shared/field.ts';
import { bodyOf, NO_BODY, piecesOf } from '../http/raw/body.ts';
import type { RawBody } from '../http/raw/message.ts';
import { type BodyPiece, chunkPiece, lastChunkPiece, plainPiece, trailersPiece } from '../wire/body-piece.ts';
import type { RequestHead, ResponseHead } from '../wire/head.ts';
import { withField } from '../wire/head-writer.ts';

type AnyHead = RequestHead | ResponseHead;

export interface Message<H extends AnyHead = AnyHead> {
  readonly head: H;
  readonly body: RawBody;
}

/** `onCancel` lets go of what the pieces are made from, which a generator that never started would not. */
export function bodyOfPieces(pieces: AsyncIterable<BodyPiece>, onCancel?: () => void): RawBody {
  const iterator = pieces[Symbol.asyncIterator]();
  return {
    read: () => iterator.next().then(({ done, value }) => (done ? null : value)),
    cancel() {
      onCancel?.();
      iterator.return?.().catch(() => {});
    },
  };
}

function isChunked(head: AnyHead): boolean {
  return head.framing === 'chunked' && !head.multiplexed;
}

/** A head for content whose length is not known ahead, or that has trailers. HTTP/1.0 runs to the close instead. */
function openEnded<H extends AnyHead>(head: H, chunksAllowed: boolean): H {
  const bare = withField(head, 'Content-Length', null);
  if (head.multiplexed || isChunked(head) || !chunksAllowed || head.version === 'HTTP/1.0') return bare;
  return withField(bare, 'Transfer-Encoding', 'chunked');
}

function ending(head: AnyHead, trailers: readonly Field[]): BodyPiece[] {
  if (isChunked(head)) return [lastChunkPiece(trailers)];
  return head.multiplexed && trailers.length > 0 ? [trailersPiece(trailers)] : [];
}

/** The message with this content. It keeps its kind of framing, unless the trailers need chunks. */
export function withContent<H extends AnyHead>(given: H, data: Buffer, trailers: readonly Field[] = []): Message<H> {
  let head = given;
  if (trailers.length > 0 && !head.multiplexed && head.version !== 'HTTP/1.0') head = openEnded(head, true);
  else if (!isChunked(head) && (!head.multiplexed || head.contentLength >= 0)) {
    head = withField(head, 'Content-Length', String(data.length));
  }
  const content = data.length === 0 ? [] : [isChunked(head) ? chunkPiece(data) : plainPiece(data)];
  const pieces = [...content, ...ending(head, trailers)];
  return { head, body: pieces.length === 0 ? NO_BODY : bodyOf(...pieces) };
}

export interface StreamChange {
  content?(data: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
  trailers?(trailers: readonly Field[]): readonly Field[];
}

/** Changes a message as it flows. `request` says whether the receiver can read chunks. */
export function changedStream<H extends AnyHead>(
  message: Message<H>,
  request: RequestHead,
  change: StreamChange,
): Message<H> {
  const keepsLength = message.head.multiplexed && change.content === undefined;
  const head = keepsLength ? message.head : openEnded(message.head, request.version !== 'HTTP/1.0');
  let trailers: readonly Field[] = [];
  async function* data(): AsyncGenerator<Buffer> {
    for await (const piece of piecesOf(message.body)) {
      trailers = piece.trailers ?? trailers;
      if (piece.data.length > 0) yield piece.data;
    }
  }
  async function* pieces(): AsyncGenerator<BodyPiece> {
    for await (const bytes of change.content?.(data()) ?? data())
      yield isChunked(head) ? chunkPiece(bytes) : plainPiece(bytes);
    yield* ending(head, change.trailers?.(trailers) ?? trailers);
  }
  return { head, body: bodyOfPieces(pieces(), () => message.body.cancel()) };
}
