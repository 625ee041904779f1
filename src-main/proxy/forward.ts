// One exchange, from a client's request to the end of its response.
import type { Failure } from '../../src-shared/failure.ts';
import type { ExchangeRecording, RecordedRequest } from '../capture/recording.ts';
import { copyBody, NO_BODY } from '../http/raw/body.ts';
import { asHttp1Response } from '../http/raw/http1-translation.ts';
import type { IncomingRequest, RawResponse, RawResponseWriter, RawRoundTripper } from '../http/raw/message.ts';
import type { Origin } from '../http/raw/origin.ts';
import { asTransferError, type TransferError } from '../http/raw/transfer-error.ts';
import { isBodiless } from '../wire/framing.ts';
import { type RequestHead, ResponseHead } from '../wire/head.ts';
import { failureResponse, recordResponse } from './failure-response.ts';
import { RecordedBody } from './recorded-body.ts';
import type { ProxySession } from './session.ts';
import { relayUpgrade } from './upgrade.ts';
import { Upload } from './upload.ts';
import { WaitingTrace } from './waiting-trace.ts';

/** Where a request goes, and in what form. */
export interface Destination {
  readonly origin: Origin;
  readonly url: string;
  readonly host: string;
  /** As the origin should get it. */
  readonly head: RequestHead;
  readonly roundTripper: RawRoundTripper<RecordedRequest>;
  /** Its `request` slot is already filled. */
  readonly exchange: ExchangeRecording;
}

export async function forward(
  session: ProxySession,
  writer: RawResponseWriter,
  incoming: IncomingRequest,
  { origin, url, host, head, roundTripper, exchange }: Destination,
): Promise<void> {
  const { cancelled, halfClosed } = incoming;
  const upload = incoming.body === NO_BODY ? undefined : new Upload(exchange, incoming);
  if (upload === undefined) {
    exchange.end('request');
    exchange.mark('requestReceived');
  }
  for (const oddity of incoming.head.oddities()) exchange.note(`In the request, ${oddity}.`);
  const onInterim = (interim: ResponseHead) => {
    exchange.interim(interim);
    const behind = writer.writeInterim(forClient({ head: interim, body: NO_BODY }, incoming.head).head);
    if (behind === undefined) return undefined;
    exchange.waitFor('client-read');
    return behind.then(() => exchange.waitFor('origin'));
  };
  const onHalfClose = upload && halfClosed && (() => upload.pastFin.fire());
  const trace = new WaitingTrace(exchange);
  const { client } = session;
  const body = upload ?? NO_BODY;
  const request = {
    head,
    body,
    origin,
    cancelled,
    halfClosed,
    trace,
    onInterim,
    onHalfClose,
    exchange,
    url,
    host,
    client,
  };

  let response: RawResponse | undefined;
  let failure: Failure | undefined;
  let answered = true;
  try {
    const backlog = exchange.backlog();
    if (backlog !== undefined) {
      exchange.waitFor('disk');
      await backlog;
    }
    response = await roundTripper.roundTrip(request);
    if (response.upgraded !== undefined) {
      return await relayUpgrade(session, writer, exchange, response.head, response.upgraded);
    }
    const copying = deliver(writer, incoming.head, response, exchange);
    if (copying !== undefined) await copying;
    writer.end();
    if (originCloses(response.head, head)) session.endsBy('origin', 'closed after the response');
  } catch (thrown) {
    response?.body.cancel();
    const error = asTransferError(thrown, 'proxy', response === undefined ? 'response head' : 'response body');
    answered = response === undefined && !isPassedOn(error);
    if (answered || !upload?.pastFin.fired) upload?.cancel();
    if (answered) answerFailure(writer, incoming.head, error, exchange);
    else breakOff(session, writer, incoming.head, error, exchange);
    failure = blame(error, incoming);
    // A connection that loses its client cannot tell how far the response had come.
    if (response !== undefined && failure.phase === 'response head') failure = { ...failure, phase: 'response body' };
  }
  if (upload !== undefined) {
    upload.pastFin.listen(() => {
      session.endsBy('origin', 'closed the connection');
      writer.halfClose();
    });
    await upload.finish(answered && head.get('expect') === undefined, cancelled);
  }
  exchange.finish(failure);
}

function forClient(response: RawResponse, request: RequestHead): RawResponse {
  return response.head.multiplexed && !request.multiplexed ? asHttp1Response(response, request) : response;
}

/** Writes and records a response, up to but not including its end. */
function deliver(
  writer: RawResponseWriter,
  request: RequestHead,
  given: RawResponse,
  exchange: ExchangeRecording,
): Promise<void> | undefined {
  const { head, body } = forClient(given, request);
  exchange.head('response', head);
  for (const oddity of head.oddities()) exchange.note(`In the response, ${oddity}.`);
  writer.writeHead(head, request.multiplexed ? (text) => exchange.note(text) : undefined);
  if (body !== NO_BODY && !isBodiless(head.status, request.method)) {
    return copyBody(new RecordedBody(exchange, 'response', head, body), writer);
  }
  body.cancel();
  exchange.end('response');
  return undefined;
}

/** Whether it is the origin that ends the client's connection with this response. */
function originCloses(response: ResponseHead, request: RequestHead): boolean {
  return (
    request.keepAlive && !request.multiplexed && !response.multiplexed && response.closesConnection(request.method)
  );
}

/** Whether the client should see what happened instead of an answer from us: a close, a reset, or its own leaving. */
function isPassedOn({ failure: { code, side, phase } }: TransferError): boolean {
  if (code !== 'closed' && code !== 'reset' && code !== 'cancelled') return false;
  return side !== 'upstream proxy' && phase !== 'connect' && phase !== 'TLS handshake';
}

function answerFailure(
  writer: RawResponseWriter,
  request: RequestHead,
  error: TransferError,
  exchange: ExchangeRecording,
): void {
  if (error.failure.side === 'origin' && error.bytes?.length) {
    exchange.head('originalResponse', new ResponseHead(error.bytes));
    exchange.end('originalResponse');
  }
  const response = failureResponse(error.failure, request.method);
  recordResponse(exchange, response);
  writer.writeHead(response.head);
  writer.write(response.body);
  writer.end();
}

function breakOff(
  session: ProxySession,
  writer: RawResponseWriter,
  request: RequestHead,
  error: TransferError,
  exchange: ExchangeRecording,
): void {
  const { side, phase, cause } = error.failure;
  if (side === 'origin' && phase === 'response head' && error.bytes?.length && !request.multiplexed) {
    const partial = new ResponseHead(error.bytes);
    exchange.head('response', partial);
    writer.writeHead(partial);
  }
  if (request.multiplexed) writer.reset(error.resetCode);
  else {
    session.endsBy(side === 'client' || side === 'origin' ? side : 'proxy', cause);
    if (error.code === 'reset') writer.reset();
  }
}

/** An origin that stops because the client's FIN was passed on to it is not at fault. */
function blame({ failure }: TransferError, { halfClosed }: IncomingRequest): Failure {
  if (!halfClosed?.fired || failure.side !== 'origin' || (failure.code !== 'closed' && failure.code !== 'reset')) {
    return failure;
  }
  return { code: 'closed', side: 'client', phase: failure.phase, cause: 'the client closed the connection' };
}
