// Raw mode: bytes that go out as they are. They are read as a request only so that they can be recorded as one.
import type { Draft, RequestDraft } from '../../src-shared/draft.ts';
import { joinBytes } from '../content/codings.ts';
import { type BodyPiece, plainPiece } from '../wire/body-piece.ts';
import { RequestHead } from '../wire/head.ts';
import { MessageDecoder } from '../wire/message-decoder.ts';
import { NO_BYTES } from '../wire/syntax.ts';
import type { Content } from './edited-content.ts';
import { type EditedRequest, editedRequest } from './edited-message.ts';
import { type ByteSource, originalPieces } from './original-body.ts';
import { rawBytes, rawText } from './raw-text.ts';
import { readRequestUrl } from './request-url.ts';

type Raw = NonNullable<Draft['raw']>;

const MAX_INLINE_BODY_BYTES = 256 * 1024;

/** Whatever version it names, it is not translated. */
class TypedHead extends RequestHead {
  override get multiplexed(): boolean {
    return false;
  }
}

function asHttp1(request: RequestDraft, stored: ByteSource, content?: Content): Promise<EditedRequest> {
  const version = request.version === 'HTTP/2' ? 'HTTP/1.1' : request.version;
  return editedRequest(
    { ...request, version, url: request.url.trim() === '' ? 'localhost' : request.url },
    stored,
    content,
  );
}

/** The bytes that the form would send over HTTP/1. A large body stays out of the text, and follows it. */
export async function rawOf(draft: RequestDraft, stored: ByteSource): Promise<Raw> {
  const request = await asHttp1(draft, stored);
  const wire: Buffer[] = [];
  let size = 0;
  for await (const piece of request.pieces()) {
    size += piece.wire.length;
    if (size > MAX_INLINE_BODY_BYTES) return { text: rawText(request.head.raw), thenBody: true };
    wire.push(piece.wire);
  }
  return { text: rawText(await joinBytes([request.head.raw, ...wire])), thenBody: false };
}

export async function rawRequest(
  draft: RequestDraft,
  raw: Raw,
  stored: ByteSource,
  content: Content,
): Promise<EditedRequest> {
  const { origin, authority, url } = readRequestUrl(draft.url);
  const bytes = rawBytes(raw.text);
  if (bytes.length === 0) throw new Error('there is nothing to send');
  const decoder = new MessageDecoder('request');
  decoder.feed(bytes);
  const head = new TypedHead(decoder.nextHead() ?? bytes);
  const rest = bytes.subarray(head.raw.length);
  const form = raw.thenBody ? await asHttp1(draft, stored, content) : undefined;

  async function* pieces(): AsyncGenerator<BodyPiece> {
    if (head.framing === 'chunked') {
      let taken = 0;
      for await (const piece of originalPieces({ bodyForm: 'chunked', size: 0 }, () => [rest])) {
        taken += piece.wire.length;
        yield piece;
      }
      if (taken < rest.length) yield { wire: rest.subarray(taken), data: NO_BYTES, trailers: undefined };
    } else if (rest.length > 0) yield plainPiece(rest);
    if (form !== undefined) yield* form.pieces();
  }
  const named = head.target.startsWith('/') ? `${origin.scheme}://${authority}${head.target}` : url;
  return { head, origin, url: named, pieces, cutOff: false, verbatim: true };
}
