// Puts an HTTP/2 message on an HTTP/1 connection, for when a rule or a replay changes where it goes.

import type { Field } from '../../../src-shared/field.ts';
import { type BodyPiece, chunkPiece, lastChunkPiece } from '../../wire/body-piece.ts';
import { isBodiless } from '../../wire/framing.ts';
import type { AnyHead, RequestHead } from '../../wire/head.ts';
import { buildRequestHead, buildResponseHead } from '../../wire/head-writer.ts';
import { statusText } from '../../wire/status-text.ts';
import { NO_BODY } from './body.ts';
import type { RawBody, RawRequest, RawResponse } from './message.ts';

const CHUNKED: Field = ['transfer-encoding', 'chunked'];

function inChunks(body: RawBody): RawBody {
  let trailers: readonly Field[] = [];
  let ended = false;
  return {
    async read(): Promise<BodyPiece | null> {
      if (ended) return null;
      const piece = await body.read();
      ended = piece === null;
      trailers = piece?.trailers ?? trailers;
      return piece === null ? lastChunkPiece(trailers) : chunkPiece(piece.data);
    },
    cancel: () => body.cancel(),
  };
}

function ordinaryFields(head: AnyHead): Field[] {
  return head.fields.filter(([name]) => !name.startsWith(':') && name.toLowerCase() !== 'transfer-encoding');
}

export function asHttp1Request<Request extends RawRequest>(request: Request): Request {
  const { head } = request;
  const fields: Field[] = [];
  if (head.get('host') === undefined) fields.push(['host', head.get(':authority') ?? '']);
  for (const field of ordinaryFields(head)) {
    // RFC 9113 §8.2.3: HTTP/1 takes all cookies in one field.
    const at = field[0] === 'cookie' ? fields.findIndex(([name]) => name === 'cookie') : -1;
    if (at < 0) fields.push(field);
    else fields[at] = ['cookie', `${fields[at]?.[1]}; ${field[1]}`];
  }
  const chunked = request.body !== NO_BODY && head.contentLength < 0;
  if (chunked) fields.push(CHUNKED);
  request.trace?.note('The origin speaks HTTP/1.1, so this HTTP/2 request was translated.');
  return {
    ...request,
    head: buildRequestHead(head.method, head.target, fields),
    body: chunked ? inChunks(request.body) : request.body,
  };
}

export function asHttp1Response(response: RawResponse, request: RequestHead): RawResponse {
  const { head } = response;
  const fields = ordinaryFields(head);
  const chunked = head.contentLength < 0 && request.version !== 'HTTP/1.0' && !isBodiless(head.status, request.method);
  if (chunked) fields.push(CHUNKED);
  return {
    head: buildResponseHead(head.status, statusText(head.status), fields),
    body: chunked ? inChunks(response.body) : response.body,
  };
}
