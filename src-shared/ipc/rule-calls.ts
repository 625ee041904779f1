import { z } from 'zod';
import { type RequestDraft, type ResponseDraft, requestDraftSchema, responseDraftSchema } from '../draft.ts';
import type { Side } from '../exchange.ts';
import type { Rule } from '../rules/rule.ts';
import { call } from './call.ts';

export interface RuleState {
  readonly rule: Rule;
  /** Exchanges that it matched since the start, or since its filter or action was last changed. */
  readonly hits: number;
  /** Why it does nothing although it is on: its script has not been chosen, or there is no window to pause in. */
  readonly problem: string | null;
}

export interface RulesState {
  readonly rules: readonly RuleState[];
  /** Why the rule file could not be read. The rules that were in force stay. */
  readonly refusal: string | null;
}

/** An exchange that is waiting at a breakpoint. */
export interface Pause {
  readonly id: number;
  /** 0 while recording is paused. */
  readonly exchangeId: number;
  readonly side: Side;
  readonly method: string;
  readonly url: string;
  readonly rule: string;
  readonly since: number;
}

export type PausedMessage =
  | { readonly side: 'request'; readonly draft: RequestDraft }
  | { readonly side: 'response'; readonly draft: ResponseDraft };

const decision = z.discriminatedUnion('kind', [
  /** Goes on, with the paused message as it is, or with the draft for its side. */
  z.object({
    kind: z.literal('continue'),
    request: requestDraftSchema.optional(),
    response: responseDraftSchema.optional(),
  }),
  /** Answers a paused request in the origin's place. */
  z.object({ kind: z.literal('answer'), response: responseDraftSchema }),
  z.object({ kind: z.literal('abort') }),
]);

export type Decision = z.output<typeof decision>;

const byId = z.object({ id: z.int() });
const byPath = z.object({ path: z.string().min(1) });

export const ruleCalls = {
  'rules.state': call(z.void()).returns<RulesState>(),
  /** Replaces and saves the whole list. A wrong rule is refused with its number, and nothing changes. */
  'rules.set': call(z.object({ rules: z.array(z.unknown()) })).returns<RulesState>(),
  /** Adds a file's rules at the end. Those that name a file of this computer come in turned off, and are counted. */
  'rules.import': call(byPath).returns<{ added: number; turnedOff: number }>(),
  'rules.export': call(byPath).returns(),
  /** Lets this module run. Call it only for a path that the user has just picked or confirmed. */
  'rules.chooseScript': call(byPath).returns<RulesState>(),
  /** A rule that answers as this exchange was answered. It is not added. */
  'rules.fromExchange': call(byId).returns<Rule>(),

  'pauses.list': call(z.void()).returns<readonly Pause[]>(),
  'pauses.message': call(byId).returns<PausedMessage>(),
  /** An edit that cannot be sent is refused with the cause, and the pause goes on. */
  'pauses.decide': call(byId.extend({ decision })).returns(),
};

export interface RulePushes {
  'rules.state': RulesState;
  /** Each rule's hits, in order, a few times a second at most. */
  'rules.hits': readonly number[];
  'pauses.list': readonly Pause[];
}
