// Runs one exchange through the rules that match it.
import { requestSubject, type Subject } from '../../src-shared/filter/subject.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import { NO_BODY } from '../http/raw/body.ts';
import type { RawResponse, RawRoundTripper } from '../http/raw/message.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import { isBodiless } from '../wire/framing.ts';
import { tapped } from './body-tap.ts';
import { askingOnce, holdRequest, holdResponse, MAX_HELD_BYTES, searchableText } from './held-body.ts';
import { matchResponse, type SoFar } from './late-subject.ts';
import type { LiveRule } from './live-rule.ts';
import { OriginLink } from './origin-link.ts';
import type { Next, Step } from './step.ts';

const NO_FIELDS: readonly never[] = [];
const noMessages = () => false;

export interface RulesInForce {
  /** Decided by the request: in order, with those that stand in for the origin last. */
  readonly early: readonly LiveRule[];
  /** Decided by the response, in order. */
  readonly late: readonly LiveRule[];
  onHit(): void;
}

/** An exchange that no rule can match goes straight to `transport`, untouched. */
export function runRules(
  rules: RulesInForce,
  request: RecordedRequest,
  transport: RawRoundTripper,
): Promise<RawResponse> {
  const { head, url, host, client } = request;
  const subject = requestSubject(head, url, host);
  subject.client = client;
  subject.inMessages = noMessages;
  const late = possible(rules.late, subject);
  // A rule that acts on the request is decided by the request's fields alone.
  subject.responseFields = NO_FIELDS;
  const early = possible(rules.early, subject);
  if (early === undefined && late === undefined) return transport.roundTrip(request);
  return runChain({ early: early ?? [], late: late ?? [], onHit: rules.onHit }, subject, request, transport);
}

function possible(rules: readonly LiveRule[], subject: Subject): LiveRule[] | undefined {
  let found: LiveRule[] | undefined;
  for (const rule of rules) {
    if (rule.filter.test(subject) === false) continue;
    found ??= [];
    found.push(rule);
  }
  return found;
}

async function runChain(rules: RulesInForce, subject: Subject, given: RecordedRequest, transport: RawRoundTripper) {
  const startedAt = performance.now();
  const link = new OriginLink(given.exchange, transport);
  const hit = (rule: LiveRule): Step => {
    rule.hits++;
    rules.onHit();
    return link.stepFor(rule.name);
  };

  let request = askingOnce(given);
  const decided = { ...subject };
  if (rules.early.some(({ filter }) => filter.test(subject) === undefined)) {
    const { body, pieces } = await holdRequest(request);
    const text = await searchableText(request.head, pieces);
    decided.inBody = (search) => search(text);
    request = { ...request, body };
  }
  const sent: BodyPiece[] = [];
  if (
    request.body !== NO_BODY &&
    rules.late.some(({ filter: { needs } }) => needs.has('body') || needs.has('record'))
  ) {
    let size = 0;
    const keep = (piece: BodyPiece | null) => {
      size += piece?.wire.length ?? 0;
      if (piece !== null && size <= MAX_HELD_BYTES) sent.push(piece);
    };
    request = { ...request, body: tapped(request.body, keep) };
  }

  const chain = rules.early
    .filter(({ filter }) => filter.test(decided) === true)
    .reduceRight<Next>((next, rule) => ({ roundTrip: (passed) => enter(rule, passed, next, hit(rule)) }), link);
  let response: RawResponse | undefined;
  try {
    response = await chain.roundTrip(request);
    const soFar: SoFar = { subject, request: given, sent, startedAt };
    for (const rule of rules.late) {
      const outcome = await matchResponse(rule.filter, soFar, response);
      response = outcome.matches ? await respond(rule, outcome.response, request, hit(rule)) : outcome.response;
    }
    // A body that the new status leaves no room for is still the origin's answer.
    if (isBodiless(response.head.status, given.head.method)) await holdResponse(response, request);
  } catch (error) {
    response?.body.cancel();
    link.settle(undefined);
    throw error;
  }
  link.settle(response);
  return response;
}

async function enter({ behaviour }: LiveRule, request: RecordedRequest, next: Next, step: Step): Promise<RawResponse> {
  if (behaviour.answer === undefined) return behaviour.wrap?.(request, next, step) ?? next.roundTrip(request);
  step.changed('response');
  const response = await behaviour.answer(request, step);
  request.body.cancel();
  return response;
}

async function respond({ behaviour }: LiveRule, response: RawResponse, request: RecordedRequest, step: Step) {
  if (behaviour.answer === undefined) return behaviour.respond?.(response, request, step) ?? response;
  step.changed('response');
  // It is read only so that the capture has it.
  (await holdResponse(response, request)).body.cancel();
  return behaviour.answer({ ...request, body: NO_BODY }, step);
}
