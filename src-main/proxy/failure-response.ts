import { describeFailure, type Failure } from '../../src-shared/failure.ts';
import type { Field } from '../../src-shared/field.ts';
import type { ExchangeRecording } from '../capture/recording.ts';
import { type BodyPiece, plainPiece } from '../wire/body-piece.ts';
import type { ResponseHead } from '../wire/head.ts';
import { buildResponseHead } from '../wire/head-writer.ts';
import { statusText } from '../wire/status-text.ts';
import { NO_BYTES } from '../wire/syntax.ts';

function statusFor({ side, code }: Failure): number {
  if (side === 'client') return code === 'head-too-large' ? 431 : code === 'timeout' ? 408 : 400;
  return code === 'forbidden' || code === 'blocked' ? 403 : code === 'loop' ? 508 : 502;
}

export interface FailureResponse {
  readonly head: ResponseHead;
  readonly body: BodyPiece;
}

/** The proxy's own answer, which names the cause. A client's fault also ends its connection. */
export function failureResponse(failure: Failure, method: string, close = failure.side === 'client'): FailureResponse {
  const status = statusFor(failure);
  const text = Buffer.from(`Roundtrip: ${describeFailure(failure)}\n`);
  const fields: Field[] = [
    ['Content-Type', 'text/plain; charset=utf-8'],
    ['Content-Length', String(text.length)],
    ['X-Content-Type-Options', 'nosniff'],
    ['Cache-Control', 'no-store'],
    ['Roundtrip-Error', failure.code],
  ];
  if (close) fields.push(['Connection', 'close']);
  const head = buildResponseHead(status, statusText(status), fields);
  return { head, body: plainPiece(method === 'HEAD' ? NO_BYTES : text) };
}

export function recordResponse(exchange: ExchangeRecording, { head, body }: FailureResponse): void {
  exchange.head('response', head);
  exchange.body('response', body);
  exchange.end('response');
}

export function failureBytes({ head, body }: FailureResponse): Buffer {
  return Buffer.concat([head.raw, body.wire]);
}
