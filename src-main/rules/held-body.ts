import type { Field } from '../../src-shared/field.ts';
import { isLiveType } from '../../src-shared/media-type.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import { decodeText, detectCharset } from '../content/charset.ts';
import { codingsOf } from '../content/codings.ts';
import { decodeWhole } from '../content/decode-content.ts';
import { NO_BODY } from '../http/raw/body.ts';
import type { RawBody, RawResponse } from '../http/raw/message.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import { type Head, ResponseHead } from '../wire/head.ts';

/** The most of a body, before and after decoding, and the longest time, that a rule waits for. */
export const MAX_HELD_BYTES = 16 * 1024 ** 2;
const MAX_HELD_MS = 30_000;

const CONTINUE = new ResponseHead('HTTP/1.1 100 Continue\r\n\r\n');

/** A body that was read ahead. `body` gives all of it again, byte for byte, with any failure where it was. */
export interface HeldBody {
  readonly body: RawBody;
  readonly pieces: readonly BodyPiece[];
  /** Why `pieces` are not all of it, to follow "the body". */
  readonly shortfall: string | undefined;
}

async function hold(head: Head, source: RawBody, waitMs: number): Promise<HeldBody> {
  const tooLarge = `is over ${formatSize(MAX_HELD_BYTES)}`;
  if (source === NO_BODY) return { body: source, pieces: [], shortfall: undefined };
  if (head.contentLength > MAX_HELD_BYTES) return { body: source, pieces: [], shortfall: tooLarge };
  const pieces: BodyPiece[] = [];
  let shortfall: string | undefined;
  let pending: Promise<BodyPiece | null> | undefined;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<'late'>((resolve) => {
    timer = setTimeout(resolve, waitMs, 'late');
  });
  for (let size = 0; shortfall === undefined; ) {
    pending = (async () => source.read())();
    const piece = await Promise.race([pending.catch(() => 'failed' as const), late]);
    if (piece === null) break;
    if (piece === 'late') shortfall = 'is still arriving';
    else if (piece === 'failed') shortfall = 'was cut off';
    else {
      pending = undefined;
      pieces.push(piece);
      size += piece.wire.length;
      if (size > MAX_HELD_BYTES) shortfall = tooLarge;
    }
  }
  clearTimeout(timer);

  let next = 0;
  function read() {
    if (next < pieces.length) return pieces[next++] ?? null;
    const waiting = pending;
    pending = undefined;
    return shortfall === undefined ? null : (waiting ?? source.read());
  }
  return { body: { read, cancel: () => source.cancel() }, pieces, shortfall };
}

/** Long enough for a unary gRPC message, which looks like a stream, to have come. */
const LIVE_HELD_MS = 250;

/** Where a rule has asked the client for the body, neither the origin nor another rule asks it again. */
export function askingOnce(request: RecordedRequest): RecordedRequest {
  const { onInterim } = request;
  if (onInterim === undefined || request.head.get('expect') === undefined) return request;
  let asked = false;
  return {
    ...request,
    onInterim(interim) {
      if (asked && interim.status === 100) return;
      asked ||= interim === CONTINUE;
      onInterim(interim);
    },
  };
}

export function holdRequest(request: RecordedRequest): Promise<HeldBody> {
  const { head, body } = request;
  // The origin is not there yet to ask for the body.
  if (body !== NO_BODY && head.get('expect')?.toLowerCase() === '100-continue') request.onInterim?.(CONTINUE);
  return hold(head, body, isLiveType(head.get('content-type')) ? LIVE_HELD_MS : MAX_HELD_MS);
}

export function holdResponse({ head, body }: RawResponse, request: RecordedRequest): Promise<HeldBody> {
  request.exchange.waitFor('response-body');
  return hold(head, body, isLiveType(head.get('content-type')) ? LIVE_HELD_MS : MAX_HELD_MS);
}

export function dataOf(pieces: readonly BodyPiece[]): Buffer {
  return Buffer.concat(pieces.map(({ data }) => data));
}

export function trailersOf(pieces: readonly BodyPiece[]): readonly Field[] {
  return pieces.at(-1)?.trailers ?? [];
}

/** As much of the content as can be decoded, as a filter compares it. */
export async function searchableText(head: Head, pieces: readonly BodyPiece[]): Promise<string> {
  const { bytes } = await decodeWhole(dataOf(pieces), codingsOf(head.fields), MAX_HELD_BYTES);
  return decodeText(bytes, detectCharset(head.get('content-type'), bytes).name).toLowerCase();
}
