import { RequestHead } from '../../wire/head.ts';
import { statusText } from '../../wire/status-text.ts';
import { type Refusal, requestRefusal } from '../message/head-checks.ts';
import type { TransferError } from '../raw/transfer-error.ts';
import { responseHead } from './response-head.ts';

const ANY_REQUEST = new RequestHead('GET / HTTP/1.1\r\n\r\n');

/** The answer to a request that no handler will see. It runs to the close of the connection. */
export function refusalMessage({ status, cause }: Refusal) {
  const head = responseHead(ANY_REQUEST, status, [
    ['Content-Type', 'text/plain; charset=utf-8'],
    ['Connection', 'close'],
  ]);
  return { head, body: Buffer.from(`${status} ${statusText(status)}: ${cause}`) };
}

/** The answer to a head that the raw level could not read. A client that timed out gets none. */
export function answerUnreadable({ code, bytes, failure }: TransferError): Buffer | undefined {
  if (code === 'timeout') return undefined;
  let status: Refusal['status'] = code === 'head-too-large' ? 431 : 400;
  if (code === 'malformed' && bytes !== undefined && requestRefusal(new RequestHead(bytes))?.status === 505)
    status = 505;
  const { head, body } = refusalMessage({ status, cause: failure.cause });
  return Buffer.concat([head.raw, body]);
}
