// A draft's body as bytes of a known length, before any chunk framing.

import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import {
  type DraftPart,
  isSentAs,
  type MessageDraft,
  type MultipartBody,
  type OriginalMessage,
} from '../../src-shared/draft.ts';
import { type Charset, encodeText, labelledCharset } from '../content/charset.ts';
import { codingsOf, joinBytes } from '../content/codings.ts';
import { encodeContent } from '../content/encode-content.ts';
import { asBuffer } from '../http/message/as-buffer.ts';
import { readFailure } from '../storage/read-failure.ts';
import { RequestHead } from '../wire/head.ts';
import { sentFields } from './field-lines.ts';
import { decodedOriginal } from './message-draft.ts';
import { partHead } from './multipart-parts.ts';
import { type ByteSource, originalData } from './original-body.ts';

type Segment = { readonly size: number } & (
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'original'; readonly bodyForm: OriginalMessage['bodyForm'] }
);

/** Plain data with nothing left to decode or encode, so that one thread can work it out and another send it. */
export interface Content {
  readonly segments: readonly Segment[];
  /** False where the bytes are the very ones that the original had on the wire. */
  readonly edited: boolean;
}

export const NO_CONTENT: Content = { segments: [], edited: true };

const held = (bytes: Buffer): Segment => ({ kind: 'bytes', bytes, size: bytes.length });
const latin1 = (text: string): Segment => held(Buffer.from(text, 'latin1'));

export function contentSize({ segments }: Content): number {
  return segments.reduce((sum, { size }) => sum + size, 0);
}

export async function* contentBytes({ segments }: Content, stored: ByteSource): AsyncGenerator<Buffer> {
  for (const segment of segments) {
    if (segment.kind === 'bytes') yield asBuffer(segment.bytes);
    else if (segment.kind === 'original') yield* originalData(segment, stored);
    else if (segment.size > 0) {
      const stream = createReadStream(segment.path, { end: segment.size - 1 });
      yield* stream;
      if (stream.bytesRead < segment.size) throw new Error(`${segment.path} became shorter while it was being sent`);
    }
  }
}

/** Rejects with the cause if the body cannot be made. */
export async function editedContent(draft: MessageDraft, stored: ByteSource): Promise<Content> {
  const { body, original } = draft;
  const codings = codingsOf(sentFields(draft.fields).map(({ name, value }) => [name, value]));
  const asItIs = (...segments: Segment[]): Content => ({ segments, edited: true });

  /** The length must be known before the head is sent, so the compressed bytes are held. */
  async function encoded(...segments: Segment[]): Promise<Content> {
    const content = asItIs(...segments);
    if (codings.length === 0 || contentSize(content) === 0) return content;
    return asItIs(held(await joinBytes(encodeContent(contentBytes(content, stored), codings))));
  }

  switch (body.kind) {
    case 'original': {
      if (original === null || original.bodyForm === 'missing') return NO_CONTENT;
      const whole: Segment = { kind: 'original', bodyForm: original.bodyForm, size: original.size };
      return original.bodyForm === 'decoded' ? encoded(whole) : { segments: [whole], edited: false };
    }
    case 'none':
      return NO_CONTENT;
    case 'bytes':
      return asItIs(held(Buffer.from(body.base64, 'base64')));
    case 'file':
      return asItIs(await fileSegment(body.path));
    case 'text':
      return encoded(held(encodeText(body.text, charsetOf(draft))));
    case 'multipart': {
      const needsOriginal = original !== null && body.parts.some((part) => part.content.kind === 'original');
      const decoded = needsOriginal ? await decodedOriginal(original, stored) : undefined;
      return encoded(...(await multipartSegments(body, decoded)));
    }
  }
}

/** That of the original's text, unless the user has named another in `Content-Type`. New text is UTF-8. */
function charsetOf({ fields, original }: MessageDraft): Charset {
  if (original?.content.kind !== 'text') return { name: 'utf-8', source: 'guess' };
  const named = labelledCharset(fields.find((field) => isSentAs(field, 'content-type'))?.value);
  if (named !== undefined && named !== labelledCharset(new RequestHead(original.head).get('content-type'))) {
    return { name: named, source: 'Content-Type' };
  }
  return { name: original.content.charset, source: original.content.byteOrderMark ? 'byte-order mark' : 'guess' };
}

async function fileSegment(path: string): Promise<Segment> {
  if (path === '') throw new Error('no file is chosen for the body');
  const found = await access(path, constants.R_OK)
    .then(() => stat(path))
    .catch((error: unknown) => {
      throw new Error(`cannot read ${path}: ${readFailure(error)}`);
    });
  if (!found.isFile()) throw new Error(`cannot send ${path}: it is not a file`);
  return { kind: 'file', path, size: found.size };
}

async function partSegment({ name, content }: DraftPart, boundary: string, decoded: Buffer | string | undefined) {
  if (content.kind === 'file') return fileSegment(content.path);
  if (content.kind === 'text') {
    if (`\r\n${content.text}`.includes(`\r\n--${boundary}`)) throw new Error(`the part "${name}" holds the boundary`);
    return held(Buffer.from(content.text));
  }
  if (!Buffer.isBuffer(decoded) || decoded.length < content.end)
    throw new Error(`the part "${name}" is no longer in the original body`);
  return held(decoded.subarray(content.start, content.end));
}

async function multipartSegments(body: MultipartBody, decoded: Buffer | string | undefined): Promise<Segment[]> {
  const dashes = held(Buffer.from(`--${body.boundary}`));
  const segments = [latin1(body.preamble ?? '')];
  for (const part of body.parts) {
    const content = await partSegment(part, body.boundary, decoded);
    segments.push(dashes, latin1(`\r\n${partHead(part)}\r\n`), content, latin1('\r\n'));
  }
  return [...segments, dashes, latin1(`--${body.epilogue ?? '\r\n'}`)];
}
