import type { Field } from '../../../src-shared/field.ts';
import type { ResponseHead } from '../../wire/head.ts';
import { buildResponseHead } from '../../wire/head-writer.ts';
import { NO_BODY } from '../raw/body.ts';
import type { RawBody } from '../raw/message.ts';
import { hasMember, wireFields, wireValue } from './header.ts';
import { messageInternals } from './message.ts';
import { FRAMING_FIELDS, OutgoingBody, trailerAnnouncement, writeMessage } from './outgoing-body.ts';
import type { Response } from './response.ts';
import { allowsBody, reasonPhrase } from './status.ts';
import type { Writer } from './writer.ts';

/** The HTTP/1 head and the framed body of a response that stands by itself, outside a server. */
export function outgoingResponse(response: Response): { head: ResponseHead; body: RawBody } {
  const { status, header, trailer, contentLength } = response;
  const bodiless = !allowsBody(status) || response.request?.method === 'HEAD';
  const chunked = allowsBody(status) && response.protoAtLeast(1, 1) && (response.chunked || trailer.size > 0);
  const runsToClose = !bodiless && !chunked && contentLength < 0 && response.protoAtLeast(1, 1);

  const fields: Field[] = [];
  if ((response.close || runsToClose) && !hasMember(header.values('Connection'), 'close')) {
    fields.push(['Connection', 'close']);
  }
  if (chunked) fields.push(['Transfer-Encoding', 'chunked'], ...trailerAnnouncement(trailer));
  else if (contentLength >= 0 && allowsBody(status)) fields.push(['Content-Length', String(contentLength)]);
  fields.push(...wireFields(header, FRAMING_FIELDS));

  const body = messageInternals.body(response);
  if (bodiless) body.close();
  return {
    head: buildResponseHead(status, wireValue(response.statusText) || reasonPhrase(status), fields, response.proto),
    body: bodiless ? NO_BODY : new OutgoingBody(body, chunked ? 'chunked' : 'plain', contentLength, trailer),
  };
}

export async function writeResponse(response: Response, writer: Writer): Promise<void> {
  const { head, body } = outgoingResponse(response);
  await writeMessage(writer, head.raw, body);
}
