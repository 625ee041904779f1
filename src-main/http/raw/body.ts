import type { Field } from '../../../src-shared/field.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { BodySink, RawBody } from './message.ts';
import { ignoreError } from './sockets.ts';

export const NO_BODY: RawBody = { read: () => null, cancel() {} };

/** A body that is already at hand. */
export function bodyOf(...pieces: BodyPiece[]): RawBody {
  let next = 0;
  return { read: () => pieces[next++] ?? null, cancel() {} };
}

export async function* piecesOf(body: RawBody): AsyncGenerator<BodyPiece> {
  for (let piece = await body.read(); piece !== null; piece = await body.read()) yield piece;
}

/** Reads a body to its end and keeps all of it, so it is for bodies known to be small. */
export async function readWholeBody(body: RawBody): Promise<{ data: Buffer; trailers: readonly Field[] }> {
  const parts: Buffer[] = [];
  let trailers: readonly Field[] = [];
  for (let piece = await body.read(); piece !== null; piece = await body.read()) {
    parts.push(piece.data);
    trailers = piece.trailers ?? trailers;
  }
  return { data: Buffer.concat(parts), trailers };
}

const FLUSH_BYTES = 64 * 1024;

/**
 * Copies a body at the pace of the slower side. Pieces that are at hand are queued together, and flushed before any
 * wait; the last ones stay queued for the caller to end the message with, as soon as the end is read. A body that is all
 * at hand needs no promise.
 */
export function copyBody(body: RawBody, sink: BodySink): Promise<void> | undefined {
  for (let queued = 0; queued < FLUSH_BYTES; ) {
    const piece = body.read();
    if (piece === null) return undefined;
    if (piece instanceof Promise) return copyRest(body, sink, piece);
    sink.write(piece);
    queued += piece.wire.length;
  }
  return copyRest(body, sink, undefined);
}

async function copyRest(body: RawBody, sink: BodySink, pending: Promise<BodyPiece | null> | undefined): Promise<void> {
  let next: ReturnType<RawBody['read']> | undefined = pending;
  let queued = FLUSH_BYTES;
  for (;;) {
    if (next instanceof Promise || (next !== null && queued >= FLUSH_BYTES)) {
      const drained = flushBeside(sink, next);
      queued = 0;
      if (next instanceof Promise) next = await next;
      if (drained !== undefined && next !== null) await drained;
    }
    if (next === null) return;
    if (next !== undefined) {
      sink.write(next);
      queued += next.wire.length;
    }
    next = body.read();
  }
}

/** If the sink throws, nobody will await the read that is under way, which must not then end the process. */
function flushBeside(sink: BodySink, read: unknown): Promise<void> | undefined {
  try {
    return sink.flush();
  } catch (error) {
    if (read instanceof Promise) read.catch(ignoreError);
    throw error;
  }
}
