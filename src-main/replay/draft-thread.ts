// All of a replay that decodes, encodes or hashes a body, which must not keep the forwarding thread waiting.
import type { Draft } from '../../src-shared/draft.ts';
import { withReader } from '../capture/capture-reader.ts';
import { serveCalls } from '../threads/serve-calls.ts';
import type { Job } from '../threads/thread-protocol.ts';
import { editedContent, NO_CONTENT } from './edited-content.ts';
import { checkedBody, exchangeDraft, type Reading, uneditedRequest } from './exchange-draft.ts';
import { rawOf } from './raw-request.ts';

/** A call that has the capture at `path` open while it runs. */
function inCapture<Subject, Result>(work: (reading: Reading, subject: Subject) => Promise<Result>) {
  return ({ path, subject }: { path: string; subject: Subject }, { signal }: Job) =>
    withReader(path, (reader) => work({ reader, signal }, subject));
}

const calls = {
  draft: inCapture(exchangeDraft),

  raw: inCapture(async (reading, draft: Draft) =>
    rawOf(draft.request, await checkedBody(reading, { ...draft, raw: null })),
  ),

  content: inCapture(async (reading, draft: Draft) =>
    draft.raw?.thenBody === false ? NO_CONTENT : editedContent(draft.request, await checkedBody(reading, draft)),
  ),

  unedited: inCapture(async (reading, exchangeId: number) => {
    const { request, stored } = await uneditedRequest(reading, exchangeId);
    return { request, content: await editedContent(request, stored) };
  }),
};

export type DraftCalls = typeof calls;

serveCalls(calls);
