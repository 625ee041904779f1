import { messageOf } from '../../../src-shared/failure.ts';
import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import { holdRequest } from '../held-body.ts';
import { MockCapture } from '../mock-capture.ts';
import { type Behaviour, ruleError } from '../step.ts';

export function mock({ path, otherwise }: ActionOf<'mock'>): Behaviour {
  const capture = new MockCapture(path);
  return {
    async wrap(request, next, step) {
      const candidates = await capture.candidates(request.head.method, request.url).catch((error) => {
        step.changed();
        throw ruleError(step, 'other', messageOf(error));
      });
      if (candidates === undefined && otherwise === 'forward') return next.roundTrip(request);
      step.changed('response');
      if (candidates === undefined)
        throw ruleError(step, 'other', `${path} has no ${request.head.method} ${request.url}`);
      const held = candidates.ids.length > 1 ? await holdRequest(request) : undefined;
      request.body.cancel();
      return capture.answer(candidates, request.head, held?.shortfall === undefined ? held?.pieces : undefined);
    },
  };
}
