import { onTestFinished } from 'vitest';
import { tempFile } from '../../../e2e/support/cleanup.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { chunkPiece, lastChunkPiece, plainPiece } from '../../wire/body-piece.ts';
import { buildRequestHead, buildResponseHead } from '../../wire/head-writer.ts';
import { CaptureWriter } from '../capture-writer.ts';

export const CLIENT = { source: 'proxy', clientAddress: '127.0.0.1', clientPort: 50000, clientName: 'local' } as const;

/** A writer that is closed when the test ends. */
export async function tempWriter(path = tempFile('test.rtcap')) {
  const writer = await CaptureWriter.open(path);
  onTestFinished(() => writer.close());
  return writer;
}

/** Begins an exchange and records its whole request. */
export function beginRequest(
  session,
  { method = 'GET', url = 'http://shop.test/', fields = [], requestBody, parentId } = {},
) {
  const { origin, authority, target } = splitUrl(url);
  const head = buildRequestHead(method, target, [['Host', authority], ...fields]);
  const exchange = session.beginExchange(head, url, origin.host, parentId);
  if (requestBody !== undefined) exchange.body('request', plainPiece(Buffer.from(requestBody)));
  exchange.end('request');
  return exchange;
}

/** Records a whole exchange and gives its id. With `trailers` the response is chunked; with `failure` there is none. */
export function recordExchange(session, sample = {}) {
  const { status = 200, responseFields = [], body = '', trailers, failure, messages = [] } = sample;
  const exchange = beginRequest(session, sample);
  if (failure === undefined) {
    const bytes = Buffer.from(body);
    const framing = trailers ? ['Transfer-Encoding', 'chunked'] : ['Content-Length', String(bytes.length)];
    exchange.head('response', buildResponseHead(status, 'Reason', [...responseFields, framing]));
    exchange.body('response', trailers ? chunkPiece(bytes) : plainPiece(bytes));
    if (trailers) exchange.body('response', lastChunkPiece(trailers));
    exchange.end('response');
  }
  for (const text of messages) {
    exchange.message({
      from: 'client',
      kind: 'text',
      at: Date.now(),
      data: Buffer.from(text),
      injected: false,
      note: null,
    });
  }
  exchange.finish(failure);
  return exchange.id;
}

/** A closed capture with these samples (see `recordExchange`) as the exchanges 1, 2, … of one session. */
export async function tempCapture(samples = []) {
  const writer = await CaptureWriter.open(tempFile('test.rtcap'));
  const session = writer.recorder.openSession(CLIENT);
  for (const sample of samples) recordExchange(session, sample);
  session.close({ by: 'client', reason: 'closed' });
  await writer.close();
  return writer.path;
}
