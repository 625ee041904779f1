// From a captured exchange to a draft, and from a draft back to the body that it was made from.
import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  DEFAULT_OPTIONS,
  type Draft,
  isSentAs,
  type OriginalMessage,
  type RequestDraft,
  unlikelyHttp2,
} from '../../src-shared/draft.ts';
import type { Exchange } from '../../src-shared/exchange.ts';
import { fieldTokens } from '../../src-shared/field.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import type { CaptureReader } from '../capture/capture-reader.ts';
import { joinBytes } from '../content/codings.ts';
import { forOrigin } from '../proxy/forwarded-head.ts';
import { RequestHead } from '../wire/head.ts';
import { type OriginalBody, requestDraft } from './message-draft.ts';
import { type ByteSource, originalPieces } from './original-body.ts';

/** A text body up to this size is copied into its draft. */
const MAX_KEPT_BYTES = 256 * 1024;

/** An open capture, and what ends the reading of a long body from it. */
export interface Reading {
  readonly reader: CaptureReader;
  readonly signal?: AbortSignal;
}

export function storedBytes({ reader, signal }: Reading, id: number): ByteSource {
  return async function* () {
    for (const bytes of reader.body(id, 'request', { framing: true })) {
      yield bytes;
      // The reads are synchronous, and a body is sent from the thread that forwards traffic.
      await nextTurn(undefined, { signal });
    }
  };
}

async function* wireBytes(original: OriginalMessage, stored: ByteSource): AsyncGenerator<Buffer> {
  for await (const { wire } of originalPieces(original, stored)) yield wire;
}

async function sha256(original: OriginalMessage, stored: ByteSource): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of wireBytes(original, stored)) hash.update(bytes);
  return hash.digest('hex');
}

/** Inside a tunnel nothing addresses the proxy, so an absolute target there went on as it was. */
function forwardedHead(reader: CaptureReader, { slots, sessionId }: Exchange): RequestHead {
  const head = new RequestHead(slots.request.head);
  const source = reader.session(sessionId)?.source;
  const tunnelled = (source === 'connect' || source === 'socks5') && head.get('proxy-authorization') === undefined;
  return tunnelled || source === 'replay' ? head : forOrigin(head);
}

/** After an upgrade the slot goes on with the new protocol's bytes, which are no part of the request. */
function bodyOf(exchange: Exchange, head: RequestHead, stored: ByteSource): OriginalBody {
  const { trailers, bodyForm: storedForm, complete, wireSize } = exchange.slots.request;
  // A request that was refused is stored as it came, with any chunk framing unread.
  const framed = !exchange.rebuilt && fieldTokens(head.fields, 'transfer-encoding').includes('chunked');
  const bodyForm = framed ? 'chunked' : storedForm;
  if (exchange.status === 101 && bodyForm === 'plain') {
    return { trailers, bodyForm, stored, complete: true, size: Math.min(wireSize, Math.max(0, head.contentLength)) };
  }
  const size = bodyForm === 'chunked' ? exchange.requestSize : wireSize;
  const empty = size === 0 && !head.multiplexed && (head.framing === 'none' || head.contentLength === 0);
  return { trailers, bodyForm, stored, size, complete: complete || empty };
}

/** An import's fields are a report of a request, which may address a proxy, leave `Host` out, or frame a body that is now another. */
function mended(request: RequestDraft, body: OriginalBody): RequestDraft {
  const has = (name: string) => request.fields.some((field) => isSentAs(field, name));
  const fields = request.fields.flatMap((field) => {
    if (/^proxy-(?:connection|authorization)$/i.test(field.name)) return [];
    if (!isSentAs(field, 'content-length')) return [field];
    if (has('transfer-encoding') && request.version !== 'HTTP/2') return [];
    return [body.complete && body.bodyForm === 'plain' ? { ...field, value: String(body.size) } : field];
  });
  return {
    ...request,
    fields: has('host') || has(':authority') ? fields : [{ name: 'Host', value: '', auto: true }, ...fields],
  };
}

function notesOn(exchange: Exchange, version: string, body: OriginalBody): string[] {
  const notes: string[] = [];
  if (body.bodyForm === 'missing')
    notes.push('The request body was not recorded, so none is sent unless you give one.');
  else if (!body.complete) {
    notes.push(
      `The request body is cut off after ${formatSize(body.size)}. Unless you replace it, the replay stops there too.`,
    );
  }
  if (/^HTTP\/[23]$/.test(exchange.httpVersion) && exchange.httpVersion !== version) {
    notes.push(`The original used ${exchange.httpVersion}; the replay uses ${version}.`);
  }
  if (exchange.slots.sentRequest) notes.push('A rule changed the original. This is the request as the client sent it.');
  return notes;
}

/** The exchange's request as the origin got it, and the way to read its body while the capture is open. */
export async function uneditedRequest(reading: Reading, id: number) {
  const { reader } = reading;
  const exchange = reader.exchange(id);
  if (exchange === undefined) throw new Error(`there is no exchange ${id}`);
  const head = forwardedHead(reader, exchange);
  if (head.method === 'CONNECT') throw new Error(`exchange ${id} is a tunnel, which has no request to replay`);
  const body = bodyOf(exchange, head, storedBytes(reading, id));
  const read = await requestDraft(head, exchange.url, body);
  const imported = reader.session(exchange.sessionId)?.source === 'import';
  // Browsers speak no cleartext HTTP/2, so such an entry has been pointed at a local origin, or is mislabelled.
  const version = imported && head.multiplexed && unlikelyHttp2(read, read.url) ? 'HTTP/1.1' : read.version;
  const request = exchange.rebuilt ? mended({ ...read, version }, body) : read;
  return { request, stored: body.stored, notes: notesOn(exchange, version, body), startedAt: exchange.startedAt };
}

export async function exchangeDraft(reading: Reading, id: number): Promise<Draft> {
  const { request, stored, notes, startedAt } = await uneditedRequest(reading, id);
  const { original } = request;
  const small =
    original?.content.kind === 'text' && (reading.reader.exchange(id)?.slots.request.wireSize ?? 0) <= MAX_KEPT_BYTES;
  const parent = {
    id,
    startedAt,
    bodySha256: original === null ? '' : await sha256(original, stored),
    bodyBase64: small ? (await joinBytes(wireBytes(original, stored))).toString('base64') : null,
  };
  return { request, raw: null, options: DEFAULT_OPTIONS, parent, notes };
}

function usesOriginalBody({ request: { body }, raw }: Draft): boolean {
  if (raw !== null && !raw.thenBody) return false;
  return (
    body.kind === 'original' ||
    (body.kind === 'multipart' && body.parts.some((part) => part.content.kind === 'original'))
  );
}

/** The draft's parent, if this capture has it, and the body that the draft would take from it. */
export function parentOf(reading: Reading, draft: Draft): { parentId: number | undefined; stored: ByteSource } {
  const { parent } = draft;
  const present = parent !== null && reading.reader.summaries([parent.id])[0]?.startedAt === parent.startedAt;
  const parentId = present ? parent.id : undefined;
  if (parent === null || !usesOriginalBody(draft)) return { parentId, stored: () => [] };
  if (parent.bodyBase64 === null) return { parentId, stored: present ? storedBytes(reading, parent.id) : () => [] };
  const kept = Buffer.from(parent.bodyBase64, 'base64');
  return { parentId, stored: () => [kept] };
}

/** The `stored` of `parentOf`. Rejects if the draft needs that body, and it is not the one that the draft was made from. */
export async function checkedBody(reading: Reading, draft: Draft): Promise<ByteSource> {
  const { stored } = parentOf(reading, draft);
  const { original } = draft.request;
  if (draft.parent === null || original === null || !usesOriginalBody(draft)) return stored;
  if ((await sha256(original, stored).catch(() => undefined)) === draft.parent.bodySha256) return stored;
  throw new Error(
    'the body of this draft is not in the open capture: open the capture that it came from, or choose another body',
  );
}
