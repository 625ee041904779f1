// What a filter can know of an exchange whose response has come and has not been passed on.
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import type { Filter } from '../../src-shared/filter/filter.ts';
import { addResponse, type Subject } from '../../src-shared/filter/subject.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import type { RawResponse } from '../http/raw/message.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import { dataOf, holdResponse, searchableText, trailersOf } from './held-body.ts';

export interface SoFar {
  /** The subject of the request, as the client sent it. */
  readonly subject: Subject;
  readonly request: RecordedRequest;
  /** What has passed of the request's body, where a filter asks about it. */
  readonly sent: readonly BodyPiece[];
  /** By `performance.now()`. */
  readonly startedAt: number;
}

function summaryOf(
  { request, subject, sent, startedAt }: SoFar,
  { head }: RawResponse,
  got: readonly BodyPiece[],
): ExchangeSummary {
  return {
    id: request.exchange.id,
    sessionId: request.exchange.session.id,
    parentId: null,
    method: request.head.method,
    url: request.url,
    host: subject.host ?? '',
    httpVersion: request.head.version,
    status: head.status,
    contentType: head.get('content-type') ?? null,
    requestSize: Math.max(request.head.contentLength, dataOf(sent).length),
    responseSize: Math.max(head.contentLength, dataOf(got).length),
    startedAt: performance.timeOrigin + startedAt,
    durationMs: performance.now() - startedAt,
    timings: {},
    failure: null,
    requestTrailers: trailersOf(sent),
    responseTrailers: trailersOf(got),
    messageCount: 0,
    rules: [],
    pinned: false,
    comment: '',
  };
}

/** Decides by the head where it can, and waits for the body only where it cannot. Go on with the response it gives. */
export async function matchResponse(
  filter: Filter,
  soFar: SoFar,
  response: RawResponse,
): Promise<{ matches: boolean; response: RawResponse }> {
  const subject = { ...soFar.subject };
  addResponse(subject, response.head.status, response.head.fields);
  const byHead = filter.test(subject);
  if (byHead !== undefined) return { matches: byHead, response };

  const { request, sent } = soFar;
  const { body, pieces } = await holdResponse(response, request);
  subject.summary = summaryOf(soFar, response, pieces);
  if (filter.needs.has('body')) {
    const texts = await Promise.all([searchableText(request.head, sent), searchableText(response.head, pieces)]);
    subject.inBody = (search) => texts.some(search);
  }
  return { matches: filter.test(subject) === true, response: { ...response, body } };
}
