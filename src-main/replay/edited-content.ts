// A draft's body as bytes of a known length, before any chunk framing.

import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import type { DraftPart, MessageDraft, MultipartBody } from '../../src-shared/draft.ts';
import { encodeText } from '../content/charset.ts';
import { codingsOf, joinBytes } from '../content/codings.ts';
import { encodeContent } from '../content/encode-content.ts';
import { readFailure } from '../storage/read-failure.ts';
import { sentFields } from './field-lines.ts';
import { decodedOriginal } from './message-draft.ts';
import { partHead } from './multipart-parts.ts';
import { type ByteSource, originalData } from './original-body.ts';

interface Content {
  readonly length: number;
  readonly data: ByteSource;
}

const contentOf = (bytes: Buffer): Content => ({ length: bytes.length, data: () => [bytes] });
const latin1 = (text: string): Content => contentOf(Buffer.from(text, 'latin1'));

/** `edited` is false where the bytes are the very ones that the original had on the wire. */
export async function editedContent(draft: MessageDraft, stored: ByteSource): Promise<Content & { edited: boolean }> {
  const { body, original } = draft;
  const codings = codingsOf(sentFields(draft.fields).map(({ name, value }) => [name, value]));
  const edited = (content: Content) => ({ ...content, edited: true });
  switch (body.kind) {
    case 'original': {
      if (original === null || original.bodyForm === 'missing') return edited(latin1(''));
      const content = { length: original.size, data: () => originalData(original, stored) };
      return original.bodyForm === 'decoded' ? edited(await encoded(content, codings)) : { ...content, edited: false };
    }
    case 'none':
      return edited(latin1(''));
    case 'bytes':
      return edited(contentOf(Buffer.from(body.base64, 'base64')));
    case 'file':
      return edited(await fileContent(body.path));
    case 'text': {
      const was = original?.content.kind === 'text' ? original.content : undefined;
      const source = was?.byteOrderMark ? 'byte-order mark' : 'guess';
      return edited(
        await encoded(contentOf(encodeText(body.text, { name: was?.charset ?? 'utf-8', source })), codings),
      );
    }
    case 'multipart': {
      const needsOriginal = original !== null && body.parts.some((part) => part.content.kind === 'original');
      const decoded = needsOriginal ? await decodedOriginal(original, stored) : undefined;
      return edited(await encoded(await multipartContent(body, decoded), codings));
    }
  }
}

/** The length must be known before the head is sent, so the compressed bytes are held. */
async function encoded(content: Content, codings: readonly string[]): Promise<Content> {
  if (codings.length === 0 || content.length === 0) return content;
  return contentOf(await joinBytes(encodeContent(content.data(), codings)));
}

async function fileContent(path: string): Promise<Content> {
  if (path === '') throw new Error('no file is chosen for the body');
  const found = await access(path, constants.R_OK)
    .then(() => stat(path))
    .catch((error: unknown) => {
      throw new Error(`cannot read ${path}: ${readFailure(error)}`);
    });
  if (!found.isFile()) throw new Error(`cannot send ${path}: it is not a file`);
  const length = found.size;
  async function* data(): AsyncGenerator<Buffer> {
    if (length === 0) return;
    const stream = createReadStream(path, { end: length - 1 });
    yield* stream;
    if (stream.bytesRead < length) throw new Error(`${path} became shorter while it was being sent`);
  }
  return { length, data };
}

async function partContent({ name, content }: DraftPart, boundary: string, decoded: Buffer | string | undefined) {
  if (content.kind === 'file') return fileContent(content.path);
  if (content.kind === 'text') {
    if (`\r\n${content.text}`.includes(`\r\n--${boundary}`)) throw new Error(`the part "${name}" holds the boundary`);
    return contentOf(Buffer.from(content.text));
  }
  if (!Buffer.isBuffer(decoded) || decoded.length < content.end)
    throw new Error(`the part "${name}" is no longer in the original body`);
  return contentOf(decoded.subarray(content.start, content.end));
}

async function multipartContent(body: MultipartBody, decoded: Buffer | string | undefined): Promise<Content> {
  const dashes = contentOf(Buffer.from(`--${body.boundary}`));
  const segments = [latin1(body.preamble ?? '')];
  for (const part of body.parts) {
    const content = await partContent(part, body.boundary, decoded);
    segments.push(dashes, latin1(`\r\n${partHead(part)}\r\n`), content, latin1('\r\n'));
  }
  segments.push(dashes, latin1(`--${body.epilogue ?? '\r\n'}`));
  return {
    length: segments.reduce((sum, { length }) => sum + length, 0),
    async *data() {
      for (const segment of segments) yield* segment.data();
    },
  };
}
