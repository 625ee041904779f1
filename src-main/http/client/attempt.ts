import type { Moment } from '../../../src-shared/exchange.ts';
import type { Field } from '../../../src-shared/field.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { RequestHead, ResponseHead } from '../../wire/head.ts';
import { EMPTY_BODY } from '../message/body.ts';
import { responseFault } from '../message/head-checks.ts';
import { hasMember } from '../message/header.ts';
import { Lifetime } from '../message/lifetime.ts';
import type { OutgoingBody } from '../message/outgoing-body.ts';
import { outgoingRequest } from '../message/outgoing-request.ts';
import { headerOf, receivedResponse } from '../message/received.ts';
import { type Request, requestInternals } from '../message/request.ts';
import type { Response } from '../message/response.ts';
import { NO_BODY } from '../raw/body.ts';
import type { Latch } from '../raw/latch.ts';
import type { RawBody, RawResponse, Trace } from '../raw/message.ts';
import { proxyAuthorization } from '../raw/proxy-dial.ts';
import { handedOver, rewound } from '../raw/sockets.ts';
import { TransferError } from '../raw/transfer-error.ts';
import { type ClientTrace, guardedTrace } from './client-trace.ts';
import { ContinueGate } from './continue-gate.ts';
import { gzipOffer, removeGzip } from './gzip.ts';
import type { Claim, PooledConnection } from './pool.ts';
import type { PoolRoute } from './route.ts';
import type { TransportOptions } from './transport-options.ts';

const MAX_INTERIM_RESPONSES = 5;
/** How long an upload may go on after the whole response has come, before its connection is given up. */
const UPLOAD_GRACE_MS = 50;

/** One try at a request on one connection. It stands between the raw response body and its reader, to see it end. */
export class Attempt implements Claim<RawResponse>, Trace, RawBody {
  readonly route: PoolRoute;
  readonly cancelled: Latch;
  readonly trace: ClientTrace | undefined;
  connection: PooledConnection | undefined;
  /** Whether the connection had carried a request before. */
  reused = false;
  /** Whether anything of a response has come. */
  answered = false;
  readonly requestBody: OutgoingBody;

  readonly #request: Request;
  readonly #options: TransportOptions;
  readonly #lifetime: Lifetime;
  readonly #head: RequestHead;
  readonly #offersGzip: boolean;
  #gate: ContinueGate | undefined;
  #responseBody = NO_BODY;
  #interims = 0;
  #sent = false;
  #headCame = false;
  #over = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(request: Request, route: PoolRoute, options: TransportOptions) {
    const offer = options.disableCompression ? undefined : gzipOffer(request);
    const authorization = route.forwarded && route.proxy ? proxyAuthorization(route.proxy) : undefined;
    const extra: Field[] = offer === undefined ? [] : [...offer];
    if (authorization !== undefined) extra.push(['Proxy-Authorization', authorization]);
    if (options.disableKeepAlives && !request.close && !request.header.has('Connection')) {
      extra.push(['Connection', 'close']);
    }
    const { head, body } = outgoingRequest(request, { absolute: route.forwarded, extra });
    this.route = route;
    this.trace = request.trace && guardedTrace(request.trace, (error) => this.abandon(error));
    this.requestBody = body;
    this.#request = request;
    this.#options = options;
    this.#head = head;
    this.#offersGzip = offer !== undefined;
    this.#lifetime = Lifetime.within(requestInternals.lifetime(request));
    this.cancelled = this.#lifetime.latch;
  }

  use(connection: PooledConnection): Promise<RawResponse> {
    this.connection = connection;
    this.reused = connection.reused;
    const head = this.#head;
    const waitMs = this.#options.expectContinueTimeoutMs;
    const hasBody = this.#request.body !== EMPTY_BODY || head.framing === 'chunked';
    this.trace?.wroteHeaders?.();
    if (waitMs && hasBody && hasMember(this.#request.header.values('Expect'), '100-continue')) {
      this.trace?.wait100Continue?.();
      this.#gate = new ContinueGate(this.requestBody, waitMs);
    }
    return connection.raw.roundTrip({
      head,
      body: hasBody ? (this.#gate ?? this.requestBody) : NO_BODY,
      origin: this.route.origin,
      cancelled: this.cancelled,
      trace: this,
      onInterim: (interim) => this.#onInterim(interim),
    });
  }

  /** Throws, with the exchange broken off, if Go's client would not take the head. */
  respond({ head, body, upgraded }: RawResponse): Response {
    this.#onHead();
    const fault = responseFault(head);
    const error =
      fault === undefined ? this.cancelled.reason : new TransferError('malformed', 'origin', 'response head', fault);
    if (error !== undefined) {
      upgraded?.socket.destroy();
      this.abandon(error);
      throw error;
    }
    this.#responseBody = body;
    const response = receivedResponse(head, body === NO_BODY ? undefined : this, this.#request);
    response.tls = this.connection?.tls;
    if (upgraded !== undefined) response.socket = handedOver(rewound(upgraded));
    if (body === NO_BODY) this.#end();
    else if (this.#offersGzip && head.get('content-encoding')?.toLowerCase() === 'gzip') removeGzip(response);
    return response;
  }

  /** Breaks off whatever is left of it. */
  abandon(reason: Error): void {
    this.#over = true;
    clearTimeout(this.#timer);
    this.#gate?.hold();
    this.#lifetime.end(reason);
  }

  mark(moment: Moment): void {
    if (moment === 'responseStart') this.#onHead();
    else if (moment === 'responseEnd') this.#end();
    else if (moment === 'requestSent') this.#onSent();
  }

  connected(): void {}

  note(): void {}

  read(): BodyPiece | null | Promise<BodyPiece | null> {
    try {
      const piece = this.#responseBody.read();
      return piece instanceof Promise ? piece.catch((error: Error) => this.#fail(error)) : piece;
    } catch (error) {
      return this.#fail(error as Error);
    }
  }

  cancel(): void {
    this.#responseBody.cancel();
    this.#end();
  }

  #fail(error: Error): never {
    this.abandon(error);
    throw error;
  }

  #onSent(): void {
    this.#sent = true;
    this.trace?.wroteRequest?.();
    const ms = this.#options.responseHeaderTimeoutMs;
    if (this.#over) clearTimeout(this.#timer);
    else if (ms && !this.#headCame) {
      const late = () => this.abandon(new TransferError('timeout', 'origin', 'response head', `none came in ${ms} ms`));
      this.#timer = setTimeout(late, ms);
    }
  }

  #onFirstByte(): void {
    if (!this.answered) this.trace?.gotFirstResponseByte?.();
    this.answered = true;
  }

  #onInterim(head: ResponseHead): void {
    this.#onFirstByte();
    if (++this.#interims > MAX_INTERIM_RESPONSES) {
      this.abandon(new TransferError('malformed', 'origin', 'response head', 'too many 1xx responses'));
      return;
    }
    if (head.status === 100) {
      this.trace?.got100Continue?.();
      this.#gate?.open();
    }
    this.trace?.got1xxResponse?.(head.status, headerOf(head));
  }

  #onHead(): void {
    if (this.#headCame) return;
    this.#headCame = true;
    this.#onFirstByte();
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#gate?.hold();
  }

  #end(): void {
    if (this.#over) return;
    this.#over = true;
    this.#lifetime.release();
    if (this.#sent) return;
    const unwanted = () => new TransferError('cancelled', 'client', 'request body', 'the response has already ended');
    this.#timer = setTimeout(() => this.abandon(unwanted()), UPLOAD_GRACE_MS);
  }
}
