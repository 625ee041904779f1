// What an action is to the rule chain.
import type { Side } from '../../src-shared/exchange.ts';
import type { FailureCode, FailurePhase } from '../../src-shared/failure.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import type { RawResponse, RawRoundTripper } from '../http/raw/message.ts';
import { TransferError } from '../http/raw/transfer-error.ts';

/** One rule's part in one exchange. */
export interface Step {
  readonly rule: string;
  /** Says that the rule has had an effect. With a side, that message differs now, and the capture keeps both forms. */
  changed(side?: Side): void;
  /** Says on the exchange why the rule could not do its work. */
  note(text: string): void;
}

export type Next = RawRoundTripper<RecordedRequest>;

/** Stands between the client and the origin, and may keep `next` out of it. */
export type Wrapper = (request: RecordedRequest, next: Next, step: Step) => Promise<RawResponse>;

/** Runs once the response's head is there. */
export type Responder = (
  response: RawResponse,
  request: RecordedRequest,
  step: Step,
) => RawResponse | Promise<RawResponse>;

export type Answerer = (request: RecordedRequest, step: Step) => RawResponse | Promise<RawResponse>;

/** What an action can do. The chain picks by the action's stage. */
export interface Behaviour {
  readonly wrap?: Wrapper;
  readonly respond?: Responder;
  readonly answer?: Answerer;
}

export function ruleError(step: Step, code: FailureCode, cause: string, phase: FailurePhase = 'response head') {
  return new TransferError(code, 'rule', phase, `${step.rule}: ${cause}`);
}
