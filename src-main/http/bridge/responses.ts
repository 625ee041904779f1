import { isBodiless } from '../../wire/framing.ts';
import type { RequestHead } from '../../wire/head.ts';
import { buildResponseHead, withField, withStatus } from '../../wire/head-writer.ts';
import { Header, wireValue } from '../message/header.ts';
import { messageInternals } from '../message/message.ts';
import { receivedResponse } from '../message/received.ts';
import type { Request } from '../message/request.ts';
import type { Response } from '../message/response.ts';
import { NO_BODY } from '../raw/body.ts';
import type { RawResponse } from '../raw/message.ts';
import { type EnteredBody, editedHead, reframed, untouchedBody, visibleHeader } from './crossing.ts';
import { KeptBody } from './kept-body.ts';

export interface EnteredResponse extends EnteredBody {
  readonly raw: RawResponse;
  readonly response: Response;
  /** Whether its status or its request's method ruled a body out. */
  readonly bodiless: boolean;
}

/** `unowned` says that no exchange will let go of the response later, so closing its body must. */
export function enterResponse(raw: RawResponse, request: Request, unowned: boolean): EnteredResponse {
  const kept = raw.body === NO_BODY ? undefined : new KeptBody(raw.body, unowned);
  const response = receivedResponse(raw.head, kept, request, visibleHeader);
  const bodiless = isBodiless(raw.head.status, request.method);
  return { raw, response, kept, view: messageInternals.body(response), bodiless };
}

/** The answer to `asked` as the wrapper left it. `entered` is undefined for one that the wrapper made itself. */
export function leaveResponse(
  response: Response,
  entered: EnteredResponse | undefined,
  asked: RequestHead,
): RawResponse {
  const { status } = response;
  const reason = wireValue(response.statusText);
  let head = entered?.raw.head ?? buildResponseHead(status, reason, []);
  if (head.multiplexed) {
    if (status !== head.status) head = withField(withStatus(head, status, ''), ':status', String(status));
  } else if (status !== head.status || (response.statusText !== head.reason && entered !== undefined)) {
    head = withStatus(head, status, reason);
  }
  head = editedHead(head, entered === undefined ? new Header() : visibleHeader(entered.raw.head), response.header);

  const bodiless = isBodiless(status, asked.method);
  const upgraded = status === entered?.raw.head.status ? entered.raw.upgraded : undefined;
  if (upgraded !== undefined) return { head, body: NO_BODY, upgraded };
  const body = entered?.bodiless === bodiless ? untouchedBody(response, entered) : undefined;
  if (body !== undefined) return { head, body };
  if (!bodiless) return reframed(head, response, asked.version !== 'HTTP/1.0' && head.version !== 'HTTP/1.0');

  response.body.close();
  const sized = asked.method === 'HEAD' && response.contentLength > 0;
  head = withField(
    withField(head, 'Transfer-Encoding', null),
    'Content-Length',
    sized ? `${response.contentLength}` : null,
  );
  return { head, body: NO_BODY };
}
