import type { Side } from '../../../src-shared/exchange.ts';
import type { RecordedRequest } from '../../capture/recording.ts';
import type { RequestHead, ResponseHead } from '../../wire/head.ts';
import { type HeldBody, holdRequest, holdResponse } from '../held-body.ts';
import type { Message } from '../reframing.ts';
import type { Behaviour, Step } from '../step.ts';

export interface EditContext {
  readonly side: Side;
  readonly request: RecordedRequest;
  readonly step: Step;
  /** Waits for the message's body. From then on it must be read from the result. */
  hold(): Promise<HeldBody>;
}

/** A change that reads the same for a request and a response. It calls `step.changed` if it makes one. */
export type Edit = <H extends RequestHead | ResponseHead>(
  message: Message<H>,
  context: EditContext,
) => Message<H> | Promise<Message<H>>;

export function onEitherSide(edit: Edit): Behaviour {
  return {
    async wrap(request, next, step) {
      const { head, body } = await edit(request, { side: 'request', request, step, hold: () => holdRequest(request) });
      return next.roundTrip({ ...request, head, body });
    },
    async respond(response, request, step) {
      const hold = () => holdResponse(response, request);
      const { head, body } = await edit(response, { side: 'response', request, step, hold });
      return { ...response, head, body };
    },
  };
}
