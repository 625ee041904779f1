import type { FailureCode, FailurePhase } from '../../../src-shared/failure.ts';
import { isBodiless } from '../../wire/framing.ts';
import { ResponseHead } from '../../wire/head.ts';
import { excerpt } from '../../wire/syntax.ts';
import { copyBody, NO_BODY } from './body.ts';
import type { ClientConnection, ClientConnectionOptions, Retirement } from './client-connection.ts';
import { Http1Body } from './http1-body.ts';
import { DEFAULT_MAX_HEAD_BYTES, Http1Channel } from './http1-channel.ts';
import { asHttp1Request } from './http1-translation.ts';
import { Latch, untilCancelled } from './latch.ts';
import type { Hijacked, RawRequest, RawResponse } from './message.ts';
import { closeSocket, isSendingLast, onWriteError, resetSocket } from './sockets.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

/** RFC 9110 §15.5.9: a server may say this before it closes a connection on which no request came. */
const IDLE_TIMEOUT = /^HTTP\/1\.\d 408/;

/** How long an origin has to take the end of an upload, on a connection that nobody else will close. */
const LAST_WRITES_MS = 60_000;

/** Some devices write `HTTP/2` in the status line of what is still an HTTP/1 response. */
class MislabelledHead extends ResponseHead {
  override get multiplexed(): boolean {
    return false;
  }
}

/** Carries one exchange at a time to an origin, with the request body and the response flowing at once. */
export class Http1ClientConnection implements ClientConnection {
  readonly protocol = 'http/1.1';
  readonly retired = new Latch<Retirement>();
  readonly #options: ClientConnectionOptions;
  readonly #channel: Http1Channel;
  #request: RawRequest | undefined;
  #body: Http1Body | undefined;
  #sending = false;
  #receiving = false;
  #reusable = true;
  #firstLineChecked = false;
  #guarded = false;
  #failure: Error | undefined;
  #farewellTimer: NodeJS.Timeout | undefined;

  /** The socket must allow half-open connections. */
  constructor(link: Hijacked, options: ClientConnectionOptions = {}) {
    this.#options = options;
    this.#channel = new Http1Channel(link, 'response', this.#onChange);
  }

  get available(): boolean {
    return this.#request === undefined && !this.retired.fired;
  }

  async roundTrip(given: RawRequest): Promise<RawResponse> {
    if (this.#request !== undefined) throw new Error('the connection is in use');
    const request = given.head.multiplexed ? asHttp1Request(given) : given;
    this.#request = request;
    this.#receiving = true;
    if (this.#farewellTimer !== undefined) this.#reusable = false;
    this.#reusable &&= request.head.keepAlive;
    request.cancelled.listen(this.#abort);
    if (this.#failure === undefined) this.#send(request);
    for (;;) {
      let head = this.#nextHead();
      while (head === undefined) {
        await this.#channel.more();
        head = this.#nextHead();
      }
      if (!head.interim) return this.#receive(request, head);
      const behind = request.onInterim?.(head);
      if (behind !== undefined) await untilCancelled(behind, request.cancelled);
    }
  }

  close(): void {
    this.#reusable = false;
    if (this.#request === undefined) this.#retire({ by: 'client', reason: 'no longer needed' });
  }

  destroy(reset = false): void {
    this.#abort(
      new TransferError(reset ? 'reset' : 'cancelled', 'client', 'response head', 'the connection was closed'),
    );
  }

  #send(request: RawRequest): void {
    this.#sending = true;
    this.#channel.queue(request.head.raw);
    try {
      const copying = copyBody(request.body, this.#channel);
      if (copying === undefined) this.#sent(request);
      else {
        this.#outliveWriteErrors();
        copying.then(
          () => this.#sent(request),
          (error) => this.#sendFailed(request, error),
        );
      }
    } catch (error) {
      this.#sendFailed(request, error);
    }
  }

  #sent(request: RawRequest): void {
    if (this.#request !== request || !this.#sending) return;
    this.#sending = false;
    this.#channel.flushSoon();
    request.trace?.mark('requestSent');
    request.halfClosed?.listen(this.#halfClose);
    this.#settle();
  }

  #sendFailed(request: RawRequest, error: unknown): void {
    if (this.#request !== request || !this.#sending) return;
    this.#sending = false;
    this.#channel.flush();
    if (request.halfClosed?.fired && error instanceof TransferError && error.code === 'closed') {
      // The client stopped short with a FIN. The origin gets the same, and may still answer.
      this.#halfClose();
      this.#settle();
    } else this.#abort(error instanceof Error ? error : asTransferError(error, 'client', 'request body'));
  }

  /** An origin that refuses an upload answers and closes. The next write fails, and the answer must still be read. */
  #outliveWriteErrors(): void {
    if (this.#guarded) return;
    this.#guarded = true;
    const channel = this.#channel;
    onWriteError(channel.socket, (error) => {
      channel.error ??= error;
      // After the origin's FIN there is no read left to say that it has gone.
      if (channel.ended) this.#onChange();
    });
  }

  #nextHead(): ResponseHead | undefined {
    if (this.#failure !== undefined) throw this.#failure;
    const { decoder, ended, error } = this.#channel;
    const raw = decoder.nextHead();
    const limit = this.#options.maxHeadBytes ?? DEFAULT_MAX_HEAD_BYTES;
    if ((raw?.length ?? decoder.headBytes) > limit) {
      throw this.#headFailed('head-too-large', `the head is over ${limit} bytes`, raw);
    }
    if (raw !== undefined) {
      this.#firstLineChecked = false;
      const head = new ResponseHead(raw);
      if (head.defect !== undefined) throw this.#headFailed('malformed', head.defect, raw);
      return head.multiplexed ? new MislabelledHead(raw) : head;
    }
    // What is not HTTP may never send an empty line, so its first line is judged alone.
    if (decoder.headLines > 0 && !this.#firstLineChecked) {
      this.#firstLineChecked = true;
      const { defect } = new ResponseHead(decoder.peekHead());
      if (defect !== undefined) throw this.#headFailed('malformed', defect);
    }
    if (!ended) return undefined;
    if (error !== undefined) {
      const { code, cause, phase } = asTransferError(error, 'origin', 'response head').failure;
      throw this.#headFailed(code, cause, undefined, phase);
    }
    const when = decoder.headBegun ? 'before the head ended' : 'without an answer';
    throw this.#headFailed('closed', `the connection closed ${when}`);
  }

  #headFailed(code: FailureCode, cause: string, raw?: Buffer, phase: FailurePhase = 'response head'): Error {
    const rest = this.#channel.decoder.takeRest();
    const bytes = raw === undefined ? rest : Buffer.concat([raw, rest]);
    const error = new TransferError(code, 'origin', phase, cause, { bytes, cause: this.#channel.error });
    this.#responseFailed(error);
    return error;
  }

  #responseFailed(error: Error): void {
    if (!(error instanceof TransferError && error.code === 'closed' && this.#sendsPastFin)) this.#abort(error);
    else {
      this.#receiving = false;
      this.#settle();
    }
  }

  /** Whether the origin has only stopped sending, and the rest of an upload is still meant for it. */
  get #sendsPastFin(): boolean {
    const { ended, closed, error } = this.#channel;
    return this.#sending && this.#request?.onHalfClose !== undefined && ended && !closed && error === undefined;
  }

  #receive(request: RawRequest, head: ResponseHead): RawResponse {
    const channel = this.#channel;
    const { method } = request.head;
    request.trace?.mark('responseStart');
    if (head.status === 101 || (method === 'CONNECT' && head.status >= 200 && head.status < 300)) {
      this.#forgetRequest();
      this.retired.fire({ by: 'client', reason: 'upgraded' });
      return { head, body: NO_BODY, upgraded: channel.release() };
    }
    const framing = isBodiless(head.status, method) ? 'none' : head.framing;
    this.#reusable &&= !head.closesConnection(method);
    channel.decoder.beginBody(framing, head.contentLength);
    if (channel.decoder.bodyDone) {
      this.#onBodySettled(undefined);
      return { head, body: NO_BODY };
    }
    this.#body = new Http1Body(channel, 'origin', this.#onBodySettled);
    return { head, body: this.#body };
  }

  /** Ends the exchange once both directions are over. */
  #settle(): void {
    const request = this.#request;
    if (request === undefined || this.#receiving) return;
    if (this.#sendsPastFin) {
      request.onHalfClose?.();
      return;
    }
    const { ended } = this.#channel;
    // An origin that has answered may still be reading. Only a relayed upload goes on once it has said it will close.
    if (this.#sending && !ended && (this.#reusable || request.halfClosed !== undefined)) return;
    const surplus = this.#takeSurplus();
    if (surplus !== '') request.trace?.note(`Bytes followed the response and were not passed on: ${excerpt(surplus)}`);
    this.#forgetRequest();
    if (ended) this.#onChange();
    else if (surplus !== '') this.#retire({ by: 'client', reason: 'bytes followed the response' });
    else if (!this.#reusable) this.#retire({ by: 'client', reason: 'not kept alive' });
    else this.#options.onIdle?.();
  }

  /** Bytes that no request asked for. Stray line ends after a body are common, and count for nothing. */
  #takeSurplus(): string {
    const { decoder } = this.#channel;
    return decoder.unread === 0 ? '' : decoder.takeRest().toString('latin1').trim();
  }

  #forgetRequest(): void {
    const request = this.#request;
    if (request === undefined) return;
    this.#request = undefined;
    this.#body = undefined;
    request.cancelled.unlisten(this.#abort);
    request.halfClosed?.unlisten(this.#halfClose);
    if (this.#sending) request.body.cancel();
    this.#sending = false;
  }

  #retire(retirement: Retirement): void {
    if (this.retired.fired) return;
    const { socket } = this.#channel;
    this.#channel.flush();
    if (retirement.by === 'origin' && socket.writableLength === 0) socket.destroy();
    else closeSocket(socket);
    if (isSendingLast(socket)) {
      const timer = setTimeout(() => socket.destroy(), LAST_WRITES_MS).unref();
      socket.once('close', () => clearTimeout(timer));
    }
    this.retired.fire(retirement);
  }

  readonly #onBodySettled = (error: Error | undefined): void => {
    if (error !== undefined) {
      this.#responseFailed(error);
      return;
    }
    this.#receiving = false;
    this.#request?.trace?.mark('responseEnd');
    this.#settle();
  };

  readonly #halfClose = (): void => {
    this.#reusable = false;
    this.#channel.halfClose();
  };

  readonly #abort = (error: Error): void => {
    if (this.#failure !== undefined || (this.retired.fired && this.#request === undefined)) return;
    this.#failure = error;
    const { socket } = this.#channel;
    this.#channel.flush();
    if (error instanceof TransferError && error.code === 'reset') resetSocket(socket);
    else socket.destroy();
    this.#body?.fail(error);
    this.#forgetRequest();
    this.retired.fire({ by: 'client', reason: error.message });
    this.#channel.wake();
  };

  readonly #onChange = (): void => {
    const { ended, error, decoder } = this.#channel;
    if (this.#request !== undefined) {
      if (ended) this.#settle();
    } else if (IDLE_TIMEOUT.test(decoder.peek().toString('latin1', 0, 16))) {
      const { farewellMs } = this.#options;
      if (ended || !farewellMs) this.#timedOut();
      else this.#farewellTimer ??= setTimeout(this.#timedOut, farewellMs);
    } else if (ended) {
      this.#retire({ by: 'origin', reason: error ? 'reset the connection' : 'closed the connection', reset: !!error });
    } else if (this.#takeSurplus() !== '') this.#retire({ by: 'client', reason: 'bytes came with no request' });
  };

  /** A request that has been sent since the 408 began takes it for its response, as it would with no proxy between. */
  readonly #timedOut = (): void => {
    clearTimeout(this.#farewellTimer);
    if (this.#request !== undefined) return;
    this.#retire({ by: 'origin', reason: 'timed the idle connection out', unasked: this.#channel.decoder.takeRest() });
  };
}
