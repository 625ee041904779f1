// A request or a response as a draft with no edits.
import type { DraftField, MessageDraft, OriginalMessage, RequestDraft, ResponseDraft } from '../../src-shared/draft.ts';
import { DRAFT_VERSIONS } from '../../src-shared/draft.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { decodeText, detectCharset, encodeText, looksLikeText } from '../content/charset.ts';
import { codingsOf, joinBytes } from '../content/codings.ts';
import { decodeWhole } from '../content/decode-content.ts';
import { type Head, RequestHead, type ResponseHead } from '../wire/head.ts';
import { cutHead } from './field-lines.ts';
import { readParts } from './multipart-parts.ts';
import { type ByteSource, originalData } from './original-body.ts';

const MAX_TEXT_BYTES = 2 * 1024 ** 2;
const MAX_MULTIPART_BYTES = 32 * 1024 ** 2;
const FOLLOWING = /^(?:host|content-length|:authority|:method|:path|:scheme|:status)$/i;

/** What is known of a message's body, and its bytes as they are stored. */
export interface OriginalBody extends Omit<OriginalMessage, 'head' | 'content'> {
  readonly stored: ByteSource;
}

/** The version in which a message is sent again. HTTP/3 is not spoken, and HTTP/2 is the nearest. */
export function draftVersionOf(head: Head): RequestDraft['version'] {
  return head.multiplexed ? 'HTTP/2' : (DRAFT_VERSIONS.find((version) => version === head.version) ?? 'HTTP/1.1');
}

/** The body without its codings, or else a sentence that says why that cannot be had exactly. */
export async function decodedOriginal(
  original: Omit<OriginalMessage, 'content'>,
  stored: ByteSource,
  maxBytes = MAX_MULTIPART_BYTES,
): Promise<Buffer | string> {
  const tooLarge = `It is over ${formatSize(maxBytes)}.`;
  if (original.size > maxBytes) return tooLarge;
  const codings = codingsOf(new RequestHead(original.head).fields, original.bodyForm);
  const { bytes, notes } = await decodeWhole(await joinBytes(originalData(original, stored)), codings, maxBytes);
  return notes[0] === undefined ? bytes : notes[0].kind === 'capped' ? tooLarge : notes[0].text;
}

async function editableContent(head: Head, body: OriginalBody): Promise<OriginalMessage['content']> {
  if (body.bodyForm === 'missing') return { kind: 'opaque', why: 'It was not recorded.' };
  const contentType = head.get('content-type');
  const { essence, parameters } = parseMediaType(contentType);
  const boundary = essence.startsWith('multipart/') ? parameters.get('boundary') : undefined;
  const bytes = await decodedOriginal({ ...body, head: head.text }, body.stored, boundary ? undefined : MAX_TEXT_BYTES);
  if (typeof bytes === 'string') return { kind: 'opaque', why: bytes };
  const parts = boundary ? readParts(bytes, boundary) : undefined;
  if (parts !== undefined) return parts;

  const charset = detectCharset(contentType, bytes);
  if (bytes.length <= MAX_TEXT_BYTES && looksLikeText(bytes, charset.name)) {
    const text = decodeText(bytes, charset.name);
    if (writesBack(() => encodeText(text, charset), bytes)) {
      return { kind: 'text', text, charset: charset.name, byteOrderMark: charset.source === 'byte-order mark' };
    }
  }
  return { kind: 'opaque', why: 'It is not text.' };
}

/** Text is offered for editing only if the bytes that the user leaves alone will come out the same. */
function writesBack(encode: () => Buffer, bytes: Buffer): boolean {
  try {
    return encode().equals(bytes);
  } catch {
    return false;
  }
}

async function messageDraft(head: Head, body: OriginalBody): Promise<MessageDraft> {
  const { size, bodyForm, complete, trailers } = body;
  const fields = cutHead(head).lines.map(
    ({ name, value }): DraftField => (FOLLOWING.test(name) ? { name, value, auto: true } : { name, value }),
  );
  return {
    fields,
    body: { kind: 'original' },
    trailers: trailers.map(([name, value]) => ({ name: fieldText(name), value: fieldText(value) })),
    original: { head: head.text, trailers, size, bodyForm, complete, content: await editableContent(head, body) },
  };
}

/** `head` is as the origin would get it, and `url` is in Latin-1. */
export async function requestDraft(head: RequestHead, url: string, body: OriginalBody): Promise<RequestDraft> {
  const line = { method: fieldText(head.method), url: fieldText(url), version: draftVersionOf(head) };
  return { ...(await messageDraft(head, body)), ...line, originalUrl: line.url };
}

export async function responseDraft(head: ResponseHead, body: OriginalBody): Promise<ResponseDraft> {
  return { ...(await messageDraft(head, body)), status: head.status, reason: fieldText(head.reason) };
}
