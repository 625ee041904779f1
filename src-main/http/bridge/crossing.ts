// What a wrapper did to a message's header and body, turned back into a head and body pieces.
import type { Field } from '../../../src-shared/field.ts';
import type { AnyHead, Head } from '../../wire/head.ts';
import { withField } from '../../wire/head-writer.ts';
import { EMPTY_BODY, type PieceBody } from '../message/body.ts';
import { Header, wireFields } from '../message/header.ts';
import { type Message, messageInternals } from '../message/message.ts';
import { OutgoingBody, trailerAnnouncement } from '../message/outgoing-body.ts';
import { headerOf } from '../message/received.ts';
import { NO_BODY } from '../raw/body.ts';
import type { RawBody } from '../raw/message.ts';
import { withHeaderChanges } from './head-edits.ts';
import type { KeptBody } from './kept-body.ts';

/** A body as it entered the Go level. `kept` is undefined where there was none. */
export interface EnteredBody {
  readonly kept: KeptBody | undefined;
  readonly view: PieceBody;
}

/** The header that a wrapper sees: every field but `Transfer-Encoding`, with no default added. */
export function visibleHeader(head: Head): Header {
  const header = headerOf(head);
  header.delete('Transfer-Encoding');
  return header;
}

function framingFree(header: Header): Header {
  const copy = header.clone();
  copy.delete('Content-Length');
  copy.delete('Transfer-Encoding');
  return copy;
}

/** The head with the wrapper's changes to the header. The framing follows the body, whatever the header says. */
export function editedHead<H extends AnyHead>(head: H, before: Header, after: Header): H {
  return withHeaderChanges(head, framingFree(before), framingFree(after));
}

function sameFields(a: Header, b: readonly Field[]): boolean {
  return JSON.stringify(wireFields(a)) === JSON.stringify(wireFields(new Header(b)));
}

/** The body as it came, if the wrapper has at most read it. */
export function untouchedBody(message: Message, { kept, view }: EnteredBody): RawBody | undefined {
  const body = messageInternals.body(message);
  const same = body === view || kept?.equals(body);
  if (same && sameFields(message.trailer, kept?.trailers ?? [])) return kept?.replay() ?? NO_BODY;
  // Only the trailers were changed, so what was read of the body is still wanted.
  if (body === view && kept !== undefined) messageInternals.setBody(message, kept.reopened(message));
  kept?.forget();
  return undefined;
}

/** Frames a new body, in chunks where it came in chunks or has to, and makes the head say so. */
export function reframed<H extends AnyHead>(
  head: H,
  message: Message,
  chunksAllowed: boolean,
): { head: H; body: RawBody } {
  const body = messageInternals.body(message);
  const { trailer } = message;
  const length = body === EMPTY_BODY ? 0 : message.contentLength;
  const wantsChunks = length < 0 || trailer.size > 0 || head.framing === 'chunked';
  const chunked = wantsChunks && chunksAllowed && !head.multiplexed;
  let framed = head;
  const set = (name: string, value: string | null) => {
    if ((framed.get(name.toLowerCase()) ?? null) !== value) framed = withField(framed, name, value);
  };
  if (!(chunked && head.framing === 'chunked')) set('Transfer-Encoding', chunked ? 'chunked' : null);
  const implied = length === 0 && 'method' in head && !/^(?:POST|PUT|PATCH)$/.test(head.method);
  set('Content-Length', chunked || length < 0 || implied ? null : String(length));
  if (chunked && head.get('trailer') === undefined) set('Trailer', trailerAnnouncement(trailer)[0]?.[1] ?? null);
  if (body === EMPTY_BODY && !chunked && trailer.size === 0) return { head: framed, body: NO_BODY };
  const form = head.multiplexed ? 'stream' : chunked ? 'chunked' : 'plain';
  return { head: framed, body: new OutgoingBody(body, form, length, trailer) };
}
