import type { Type } from 'protobufjs';
import { type Form, isGrpc, MAX_LAID_OUT_BYTES, type Split } from '../../../src-shared/content.ts';
import { type Field, fieldValue } from '../../../src-shared/field.ts';
import { JsonIndenter } from '../../../src-shared/json-indenter.ts';
import { textDecoder } from '../charset.ts';
import type { Bytes } from '../codings.ts';
import { layOutGraphql } from '../layout/graphql.ts';
import { indentMarkup } from '../layout/markup.ts';
import { messageLines } from '../protobuf/message-text.ts';
import { splitEvents } from '../split/event-stream.ts';
import { splitGrpc } from '../split/grpc.ts';
import { splitLines } from '../split/json-lines.ts';
import { splitParts } from '../split/multipart.ts';
import type { SplitEntry } from '../split/split-entry.ts';
import { breathe } from './live-bytes.ts';

/** What is known of a body besides its bytes. */
export interface BodyContext {
  readonly fields: readonly Field[];
  readonly messageType: Type | undefined;
  readonly signal: AbortSignal;
}

export const SPLITTERS: Readonly<
  Record<Split, (content: Bytes, fields: readonly Field[]) => AsyncIterable<SplitEntry>>
> = {
  events: splitEvents,
  lines: splitLines,
  grpc: splitGrpc,
  parts: (content, fields) => splitParts(content, fieldValue(fields, 'content-type') ?? ''),
};

export async function* toUtf8(content: Bytes, charset: string): AsyncGenerator<Buffer> {
  const decoder = textDecoder(charset);
  for await (const bytes of content) yield Buffer.from(decoder.write(bytes));
  yield Buffer.from(decoder.end());
}

async function whole(content: Bytes): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const bytes of content) {
    size += bytes.length;
    if (size > MAX_LAID_OUT_BYTES) throw new Error('over 16 MB cannot be laid out');
    pieces.push(bytes);
  }
  return Buffer.concat(pieces);
}

async function* batched(texts: Iterable<string>, after: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  let batch = '';
  for (const text of texts) {
    batch += text + after;
    if (batch.length < 65_536) continue;
    yield Buffer.from(batch);
    batch = '';
    await breathe(signal);
  }
  yield Buffer.from(batch);
}

async function* grpcText(content: Bytes, { fields, messageType, signal }: BodyContext): AsyncGenerator<Buffer> {
  let count = 0;
  for await (const { head, content: message } of splitGrpc(content, fields)) {
    const bytes = await whole(message);
    yield Buffer.from(`${count++ === 0 ? '' : '\n'}# ${head.label === 'trailers' ? 'Trailers' : `Message ${count}`}\n`);
    const lines = head.contentType === 'application/protobuf' ? messageLines(bytes, messageType) : undefined;
    const text = /^text|json$/.test(head.contentType);
    yield* batched(lines ?? [bytes.toString(text ? 'utf8' : 'hex')], '\n', signal);
  }
}

interface Layout {
  readonly from: 'bytes' | 'text';
  run(input: Bytes, context: BodyContext): Bytes;
}

export const LAYOUTS: Readonly<Record<Exclude<Form, 'stored' | 'bytes' | 'text'>, Layout>> = {
  json: {
    from: 'text',
    async *run(text) {
      const indenter = new JsonIndenter();
      for await (const bytes of text) yield indenter.write(bytes);
    },
  },
  markup: {
    from: 'text',
    async *run(text, { fields, signal }) {
      const source = (await whole(text)).toString();
      const html = /^text\/html/i.test(fieldValue(fields, 'content-type') ?? '') || /^\s*<!doctype html/i.test(source);
      yield* batched(indentMarkup(source, html), '', signal);
    },
  },
  graphql: {
    from: 'text',
    async *run(text, { signal }) {
      yield Buffer.from(await layOutGraphql(await whole(text), signal));
    },
  },
  protobuf: {
    from: 'bytes',
    async *run(content, context) {
      if (isGrpc(fieldValue(context.fields, 'content-type'))) return yield* grpcText(content, context);
      const lines = messageLines(await whole(content), context.messageType);
      if (lines === undefined) throw new Error('the body is not a protobuf message');
      yield* batched(lines, '\n', context.signal);
    },
  },
};
