import { isDeepStrictEqual } from 'node:util';
import type { MessageDraft } from '../../../src-shared/draft.ts';
import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import type { RecordedRequest } from '../../capture/recording.ts';
import { bodyOf, NO_BODY } from '../../http/raw/body.ts';
import type { RawBody, RawResponse } from '../../http/raw/message.ts';
import { type EditedMessage, editedRequest, editedResponse } from '../../replay/edited-message.ts';
import { type OriginalBody, requestDraft, responseDraft } from '../../replay/message-draft.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { Head } from '../../wire/head.ts';
import { dataOf, type HeldBody, holdRequest, holdResponse, MAX_HELD_BYTES, trailersOf } from '../held-body.ts';
import type { Pauses } from '../pauses.ts';
import { bodyOfPieces } from '../reframing.ts';
import type { Behaviour, Responder, Step } from '../step.ts';

/** A body that is not all there shows as one that cannot be edited. It flows on unless it is replaced. */
function storedBody(head: Head, { pieces, shortfall }: HeldBody): OriginalBody {
  const bodyForm = head.framing === 'chunked' && !head.multiplexed && pieces.length > 0 ? 'chunked' : 'plain';
  const stored = () => pieces.map(({ wire }) => wire);
  return {
    stored,
    bodyForm,
    size: dataOf(pieces).length,
    trailers: trailersOf(pieces),
    complete: shortfall === undefined,
  };
}

function withShortfall<Draft extends MessageDraft>(draft: Draft, { shortfall }: HeldBody): Draft {
  if (shortfall === undefined || draft.original === null) return draft;
  return { ...draft, original: { ...draft.original, content: { kind: 'opaque', why: `It ${shortfall}.` } } };
}

/** Reads the start of the new body now, so that a file that cannot be read is refused while the pause lasts. */
async function editedBody(edited: EditedMessage<Head>, draft: MessageDraft, held?: HeldBody): Promise<RawBody> {
  if (held?.shortfall !== undefined && draft.body.kind === 'original') return held.body;
  const rest = bodyOfPieces(edited.pieces());
  const ahead: BodyPiece[] = [];
  let piece = await rest.read();
  for (let size = 0; piece !== null; piece = await rest.read()) {
    ahead.push(piece);
    size += piece.wire.length;
    if (size > MAX_HELD_BYTES) break;
  }
  if (held?.shortfall !== undefined) held.body.cancel();
  if (piece === null) return ahead.length === 0 ? NO_BODY : bodyOf(...ahead);
  return { read: () => ahead.shift() ?? rest.read(), cancel: () => rest.cancel() };
}

async function pauseRequest(
  pauses: Pauses,
  request: RecordedRequest,
  step: Step,
): Promise<RecordedRequest | RawResponse> {
  const held = await holdRequest(request);
  const body = storedBody(request.head, held);
  const draft = withShortfall(await requestDraft(request.head, request.url, body), held);
  return pauses.hold<RecordedRequest | RawResponse>(request, step, { side: 'request', draft }, async (decision) => {
    if (decision.kind === 'answer') {
      const edited = await editedResponse(
        decision.response,
        () => [],
        request.head.multiplexed ? 'HTTP/2' : 'HTTP/1.1',
      );
      const answer = { head: edited.head, body: await editedBody(edited, decision.response) };
      step.changed('response');
      held.body.cancel();
      return answer;
    }
    const wanted = decision.request;
    if (wanted === undefined || isDeepStrictEqual(wanted, draft)) return { ...request, body: held.body };
    const edited = await editedRequest(wanted, body.stored);
    // In a tunnel the URL may show a name where the connection has an address.
    const moved = new URL(edited.url).origin !== new URL(draft.url).origin;
    const sent = { ...request, head: edited.head, url: edited.url, origin: moved ? edited.origin : request.origin };
    const sentBody = await editedBody(edited, wanted, held);
    step.changed('request');
    return { ...sent, body: sentBody };
  });
}

export function breakpoint({ side }: ActionOf<'breakpoint'>, pauses: Pauses): Behaviour {
  const respond: Responder = async (response, request, step) => {
    const held = await holdResponse(response, request);
    const body = storedBody(response.head, held);
    const draft = withShortfall(await responseDraft(response.head, body), held);
    return pauses.hold<RawResponse>(request, step, { side: 'response', draft }, async ({ response: wanted }) => {
      if (wanted === undefined || isDeepStrictEqual(wanted, draft)) return { ...response, body: held.body };
      const edited = await editedResponse(wanted, body.stored, response.head.version);
      const changed = { head: edited.head, body: await editedBody(edited, wanted, held) };
      step.changed('response');
      return edited.head.status === 101 ? { ...response, ...changed } : changed;
    });
  };
  return {
    respond,
    async wrap(request, next, step) {
      const outcome = await pauseRequest(pauses, request, step);
      if (!('origin' in outcome)) return outcome;
      const response = await next.roundTrip(outcome);
      return side === 'both' ? respond(response, outcome, step) : response;
    },
  };
}
