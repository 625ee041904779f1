// Applies a draft's edits to a request or a response, and changes nothing else.
import type { DraftField, MessageDraft, RequestDraft, ResponseDraft } from '../../src-shared/draft.ts';
import { authorityIn, isSentAs } from '../../src-shared/draft.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import type { Origin } from '../http/raw/origin.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import { type Head, RequestHead, ResponseHead } from '../wire/head.ts';
import { buildRequestHead, buildResponseHead } from '../wire/head-writer.ts';
import { framedFields, framedPieces, withTrailers } from './body-framing.ts';
import { type Content, contentBytes, contentSize, editedContent } from './edited-content.ts';
import { cutHead, editedBytes, sentFields, writeFieldLines } from './field-lines.ts';
import { draftVersionOf } from './message-draft.ts';
import { type ByteSource, originalPieces } from './original-body.ts';
import { asHttp1Fields, asHttp2Fields, multiplexedFields } from './protocol-fields.ts';
import { type RequestUrl, readRequestUrl, writtenTarget } from './request-url.ts';

export interface EditedMessage<H extends Head> {
  readonly head: H;
  /** The body, framed as `head` declares, from the start at each call. */
  pieces(): AsyncIterable<BodyPiece>;
  /** The pieces stop short of the body's end, as the original's did. */
  readonly cutOff: boolean;
}

export interface EditedRequest extends EditedMessage<RequestHead> {
  readonly origin: Origin;
  readonly url: string;
  /** Typed in raw mode: nothing that its fields say changes how it is sent. */
  readonly verbatim?: boolean;
}

/**
 * `stored` gives the original's body as it is stored, and `content` is the draft's, if that has been worked out already.
 * Rejects with the cause if the draft cannot be written.
 */
export async function editedRequest(
  draft: RequestDraft,
  stored: ByteSource,
  content?: Content,
): Promise<EditedRequest> {
  const { method, version, originalUrl } = draft;
  const original = draft.original === null ? undefined : new RequestHead(draft.original.head);
  const url = readRequestUrl(draft.url, original?.target);
  const samePath = originalUrl !== null && writtenTarget(originalUrl) === writtenTarget(draft.url);
  const sameTarget = draft.url === originalUrl || (samePath && /^[/*]/.test(original?.target ?? ''));
  const target = sameTarget && original !== undefined ? original.target : url.target;

  const sent = sentFields(draft.fields);
  const keepHost = original?.multiplexed === true && original.get(':method') !== undefined;
  const converted = version === 'HTTP/2' ? asHttp2Fields(sent, keepHost) : asHttp1Fields(sent);
  const fields = addressed(converted, draft, url, sameTarget ? undefined : target);

  const sameLine =
    original !== undefined &&
    (original.multiplexed ? original.version : draftVersionOf(original)) === version &&
    fieldText(original.method) === method &&
    original.target === target;
  const line = sameLine ? original.startLine : buildRequestHead(method, target, [], version).startLine;
  const { text, ...body } = editedMessage(
    draft,
    { original, line, fields, version },
    stored,
    content ?? (await editedContent(draft, stored)),
  );
  return { ...body, head: new RequestHead(text), origin: url.origin, url: url.url };
}

/** Fills in the fields that follow the method and the URL. `target` is given if it was edited. */
function addressed(fields: readonly DraftField[], draft: RequestDraft, url: RequestUrl, target?: string): DraftField[] {
  const moved = draft.originalUrl === null || authorityIn(draft.originalUrl) !== authorityIn(draft.url);
  const following = (name: string, value: string): string => {
    if (name === 'host' || name === ':authority') return moved || value === '' ? url.authority : value;
    if (name === ':scheme') return draft.url === draft.originalUrl && value !== '' ? value : url.origin.scheme;
    if (name === ':path') return target === undefined && value !== '' ? value : fieldText(target ?? url.target);
    return name === ':method' ? draft.method : value;
  };
  const filled = fields.map((field) =>
    field.auto ? { ...field, value: following(field.name.toLowerCase(), field.value) } : field,
  );
  if (url.credentials === undefined || draft.url === draft.originalUrl) return filled;
  if (fields.some((field) => isSentAs(field, 'authorization'))) return filled;
  const name = draft.version === 'HTTP/2' ? 'authorization' : 'Authorization';
  return [...filled, { name, value: `Basic ${Buffer.from(url.credentials, 'latin1').toString('base64')}` }];
}

/** As `editedRequest`. A response with no original is made in `version`; one with an original keeps its own. */
export async function editedResponse(
  draft: ResponseDraft,
  stored: ByteSource,
  version = 'HTTP/1.1',
): Promise<EditedMessage<ResponseHead>> {
  const original = draft.original === null ? undefined : new ResponseHead(draft.original.head);
  const own = original?.version ?? version;
  const reason = editedBytes(draft.reason, original?.reason);
  const sameLine = original?.status === draft.status && fieldText(original.reason) === draft.reason;
  const line = sameLine ? original.startLine : buildResponseHead(draft.status, reason, [], own).startLine;
  const sent = sentFields(draft.fields).map((field) =>
    field.auto && field.name === ':status' ? { ...field, value: String(draft.status) } : field,
  );
  const fields = own === 'HTTP/2' ? multiplexedFields(sent) : sent;
  // Without a length, the client would wait for the close to end an empty body.
  const framed = fields.some((field) => /^(?:content-length|transfer-encoding)$/i.test(field.name));
  if (original === undefined && own !== 'HTTP/2' && !framed)
    fields.push({ name: 'Content-Length', value: '', auto: true });
  const content = await editedContent(draft, stored);
  const { text, ...body } = editedMessage(draft, { original, line, fields, version: own }, stored, content);
  return { ...body, head: new ResponseHead(text) };
}

interface HeadPlan {
  readonly original: Head | undefined;
  readonly line: string;
  readonly fields: readonly DraftField[];
  readonly version: string;
}

function editedMessage(draft: MessageDraft, plan: HeadPlan, stored: ByteSource, content: Content) {
  const { original, version } = plan;
  const kept = content.edited ? null : draft.original;
  const trailers = version === 'HTTP/2' ? multiplexedFields(sentFields(draft.trailers)) : sentFields(draft.trailers);
  const { fields, chunked } = framedFields(plan.fields, {
    version,
    original,
    length: contentSize(content),
    edited: content.edited,
    hasTrailers: trailers.length > 0,
  });

  const cut = original === undefined || original.multiplexed !== (version === 'HTTP/2') ? undefined : cutHead(original);
  const lineEnd = cut?.lineEnd || '\r\n';
  const lines = original === undefined ? [] : (cut ?? cutHead(original)).lines;
  const text =
    (cut?.lead ?? '') + plan.line + lineEnd + writeFieldLines(fields, lines, lineEnd) + (cut?.closing || lineEnd);

  const originalTrailers = (draft.original?.trailers ?? []).map(([name, value]) => ({
    name: fieldText(name),
    value: fieldText(value),
    bytes: `${name}: ${value}\r\n`,
  }));
  const trailerLines = writeFieldLines(trailers, originalTrailers);
  const cutOff = kept !== null && !kept.complete;
  function pieces(): AsyncIterable<BodyPiece> {
    if (!chunked || kept?.bodyForm !== 'chunked')
      return framedPieces(contentBytes(content, stored), chunked, cutOff ? null : trailerLines);
    const sameTrailers = trailerLines === originalTrailers.map((line) => line.bytes).join('');
    return sameTrailers || cutOff ? originalPieces(kept, stored) : withTrailers(originalPieces(kept, stored), trailers);
  }
  return { text, pieces, cutOff };
}
