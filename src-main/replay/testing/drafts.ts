import type { DraftField, MessageDraft, RequestDraft } from '../../../src-shared/draft.ts';
import { type Head, RequestHead, ResponseHead } from '../../wire/head.ts';
import { MessageDecoder } from '../../wire/message-decoder.ts';
import { type EditedMessage, editedRequest, editedResponse } from '../edited-message.ts';
import { type OriginalBody, requestDraft, responseDraft } from '../message-draft.ts';

/** Cuts a message, given as Latin-1, as the capture would store it. `step` is the size of the stored pieces. */
function cut<H extends Head>(wire: string, Kind: new (raw: Buffer) => H, step: number): [H, OriginalBody] {
  const bytes = Buffer.from(wire, 'latin1');
  const decoder = new MessageDecoder('response');
  decoder.feed(bytes);
  const head = new Kind(decoder.nextHead() ?? bytes);
  const rest = bytes.subarray(head.raw.length);
  decoder.beginBody(head.multiplexed ? 'close' : head.framing, head.contentLength);
  let size = 0;
  let trailers: OriginalBody['trailers'] = [];
  for (let piece = decoder.nextPiece(); piece; piece = decoder.nextPiece()) {
    size += piece.data.length;
    trailers = piece.trailers ?? trailers;
  }
  function* stored() {
    for (let at = 0; at < rest.length; at += step) yield rest.subarray(at, at + step);
  }
  const complete = decoder.bodyDone || decoder.bodyRunsToClose;
  return [head, { size, trailers, complete, bodyForm: head.framing === 'chunked' ? 'chunked' : 'plain', stored }];
}

export async function wireOf(message: EditedMessage<Head>): Promise<string> {
  let wire = message.head.text;
  for await (const piece of message.pieces()) wire += piece.wire.toString('latin1');
  return wire;
}

interface Capturing extends Partial<OriginalBody> {
  url?: string;
  step?: number;
}

/** A draft of this request, and a way to see the bytes that an edit of it would send. */
export async function captured(wire: string, { url, step = 65536, ...overrides }: Capturing = {}) {
  const [head, body] = cut(wire, RequestHead, step);
  const draft = await requestDraft(head, url ?? `http://shop.test${head.target}`, { ...body, ...overrides });
  const edited = (edits: Partial<RequestDraft> = {}) => editedRequest({ ...draft, ...edits }, body.stored);
  return {
    draft,
    stored: body.stored,
    edited,
    sent: async (edits?: Partial<RequestDraft>) => wireOf(await edited(edits)),
  };
}

export async function capturedResponse(wire: string, overrides: Partial<OriginalBody> = {}) {
  const [head, body] = cut(wire, ResponseHead, 65536);
  const draft = await responseDraft(head, { ...body, ...overrides });
  const sent = async (edits: Partial<typeof draft> = {}) =>
    wireOf(await editedResponse({ ...draft, ...edits }, body.stored));
  return { draft, sent };
}

/** The fields with one of them changed, as the editor does it. */
export function changing(
  { fields }: MessageDraft,
  index: number,
  change: Partial<DraftField>,
): { fields: DraftField[] } {
  return { fields: fields.map((field, at) => (at === index ? { ...field, auto: false, ...change } : field)) };
}

/** A request with everything that a tidy client would change. */
export const ODD_REQUEST = [
  'POST /a/../b%2fc%zz?x=%7e&y=a+b&&z HTTP/1.1',
  'hOsT:shop.test',
  'X-Spaced: \t one  two \t',
  'x-dup: 1',
  'X-Gbk: \xd6\xd0\xce\xc4',
  'X-DUP:  1',
  'X-Folded: a',
  '\tb',
  'X-Empty:',
  'Transfer-Encoding: Chunked',
  '',
  '003;ext="a;b"',
  'one',
  'A',
  '0123456789',
  '00;last',
  'x-sum:  abc ',
  'X-Other:d',
  '',
  '',
].join('\r\n');
