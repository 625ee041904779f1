import { plainPiece } from '../../wire/body-piece.ts';
import { excerpt } from '../../wire/syntax.ts';
import { ErrAbortHandler, ErrBodyNotAllowed, ErrContentLength } from '../message/errors.ts';
import { serverRefusal } from '../message/head-checks.ts';
import { hasMember } from '../message/header.ts';
import { Lifetime } from '../message/lifetime.ts';
import { DONE } from '../message/promises.ts';
import { receivedRequest } from '../message/received.ts';
import { type Request, type RequestScope, requestInternals } from '../message/request.ts';
import type { TlsState } from '../message/tls-state.ts';
import { NO_BODY } from '../raw/body.ts';
import type { IncomingRequest, RawResponseWriter } from '../raw/message.ts';
import { TransferError } from '../raw/transfer-error.ts';
import { HANDLER_RETURNED, type Handler } from './handler.ts';
import { refusalMessage } from './refusals.ts';
import { RequestBody } from './request-body.ts';
import { type ResponseHost, responseControl, ServerResponse } from './server-response.ts';

export interface ExchangeHost extends ResponseHost {
  readonly handler: Handler;
}

/** What all the requests of one connection have in common. */
export interface ConnectionFacts {
  readonly remoteAddr: string;
  readonly localAddr: string;
  readonly tls: TlsState | undefined;
  readonly context: Request['context'];
}

const EXPECTATION_FAILED: Handler = {
  serveHTTP(w) {
    w.header.set('Connection', 'close');
    w.writeHeader(417);
  },
};

/** Checks one request, runs its handler and ends its response. A handler that needs no promise costs none. */
export function serveExchange(
  host: ExchangeHost,
  connection: ConnectionFacts,
  writer: RawResponseWriter,
  incoming: IncomingRequest,
): Promise<void> | undefined {
  const refusal = serverRefusal(incoming.head);
  if (refusal === undefined) return new Exchange(host, writer, incoming).run(connection);
  const { head, body } = refusalMessage(refusal);
  writer.writeHead(head);
  writer.write(plainPiece(body));
  writer.end();
  return undefined;
}

class Exchange implements RequestScope {
  cleanUps: RequestScope['cleanUps'];
  readonly #host: ExchangeHost;
  readonly #incoming: IncomingRequest;
  readonly #response: ServerResponse;
  readonly #lifetime: Lifetime;
  #body: RequestBody | undefined;

  constructor(host: ExchangeHost, writer: RawResponseWriter, incoming: IncomingRequest) {
    this.#host = host;
    this.#incoming = incoming;
    this.#response = new ServerResponse(writer, incoming, host);
    this.#lifetime = new Lifetime((end) => whenClientLeaves(incoming, end));
  }

  run(connection: ConnectionFacts): Promise<void> | undefined {
    const { head, body } = this.#incoming;
    const expect = head.get('expect');
    const continues = expect !== undefined && hasMember([expect], '100-continue');
    if (body !== NO_BODY) {
      const asks = continues && head.version !== 'HTTP/1.0';
      const sendContinue = asks ? () => responseControl.sendContinue(this.#response) : undefined;
      // HTTP/2 trailers can follow the last declared byte, so there only the end of the stream ends the body.
      this.#body = new RequestBody(body, head.multiplexed ? -1 : head.contentLength, sendContinue);
    }
    const request = receivedRequest(head, this.#body);
    if (!head.target.startsWith('/')) request.host = request.url.host || request.host;
    request.remoteAddr = connection.remoteAddr;
    request.localAddr = connection.localAddr;
    request.tls = connection.tls;
    request.context = connection.context;
    requestInternals.setLifetime(request, this.#lifetime);
    requestInternals.setScope(request, this);

    let result: unknown;
    try {
      result = (expect && !continues ? EXPECTATION_FAILED : this.#host.handler).serveHTTP(this.#response, request);
    } catch (error) {
      return this.#fail(error);
    }
    if (result === undefined || result === DONE) return this.#finish();
    return Promise.resolve(result).then(
      () => this.#finish(),
      (error: unknown) => this.#fail(error),
    );
  }

  #finish(): Promise<void> | undefined {
    this.#lifetime.end(HANDLER_RETURNED);
    const body = this.#body;
    body?.cancel();
    if (body !== undefined && !body.done && !this.#incoming.head.multiplexed) return this.#drainAndFinish(body);
    responseControl.finish(this.#response, false);
    return this.#cleanUp();
  }

  /** While the head is unsent it waits for the drain, so that it can say whether the connection stays open. */
  async #drainAndFinish(body: RequestBody): Promise<void> {
    const response = this.#response;
    const reusable = responseControl.reusable(response);
    responseControl.seal(response);
    if (reusable && responseControl.uncommitted(response)) responseControl.finish(response, !(await body.drain()));
    else {
      responseControl.finish(response, body.hopeless);
      if (reusable) await body.drain();
    }
    await this.#cleanUp();
  }

  #fail(error: unknown): Promise<void> | undefined {
    const { head } = this.#incoming;
    if (!this.#isExpected(error)) {
      this.#host.log(`the handler of ${head.method} ${excerpt(head.target)} threw`, error);
    }
    // In Go these are results of `Write` that most handlers ignore, and the response goes out all the same.
    if (error === ErrBodyNotAllowed || error === ErrContentLength) return this.#finish();
    this.#lifetime.end(HANDLER_RETURNED);
    responseControl.seal(this.#response);
    this.#body?.cancel();
    return this.#cleanUp();
  }

  /** Whether the handler only passed on the news that its client has gone. */
  #isExpected(error: unknown): boolean {
    if (error === ErrAbortHandler) return true;
    const gone = this.#lifetime.reason;
    if (gone === undefined) return false;
    return error === gone || error === this.#body?.failure || (error instanceof Error && error.cause === gone);
  }

  #cleanUp(): Promise<void> | undefined {
    if (this.cleanUps === undefined) return undefined;
    return Promise.all(this.cleanUps.map((cleanUp) => cleanUp())).then(
      () => {},
      (error: unknown) => this.#host.log('the temporary files of a form could not be removed', error),
    );
  }
}

function whenClientLeaves({ cancelled, halfClosed }: IncomingRequest, end: (reason: Error) => void): () => void {
  const onFin = () => end(new TransferError('closed', 'client', 'response head', 'the connection closed'));
  cancelled.listen(end);
  halfClosed?.listen(onFin);
  return () => {
    cancelled.unlisten(end);
    halfClosed?.unlisten(onFin);
  };
}
