import { type ClientHttp2Session, type ClientHttp2Stream, connect, constants } from 'node:http2';
import type { Duplex } from 'node:stream';
import { errorCode, type FailurePhase } from '../../../src-shared/failure.ts';
import { copyBody, NO_BODY } from './body.ts';
import type { ClientConnection, ClientConnectionOptions, Retirement } from './client-connection.ts';
import { Http2Body } from './http2-body.ts';
import { Http2Carrier } from './http2-carrier.ts';
import { pairUp, rebuildResponseHead, requestHeaders } from './http2-fields.ts';
import { CANCEL, errorName, faultCause, sessionOptions, widenWindow } from './http2-settings.ts';
import { Http2Sink } from './http2-sink.ts';
import { Latch } from './latch.ts';
import type { Hijacked, RawRequest, RawResponse } from './message.ts';
import { ignoreError, resetSocket } from './sockets.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

/** Carries any number of exchanges to an origin, each on a stream. Those past the origin's limit wait in Node. */
export class Http2ClientConnection implements ClientConnection {
  readonly protocol = 'h2';
  readonly retired = new Latch<Retirement>();
  readonly #options: ClientConnectionOptions;
  readonly #socket: Duplex;
  readonly #carrier: Http2Carrier;
  readonly #session: ClientHttp2Session;
  #streams = 0;
  #error: Error | undefined;

  constructor(link: Hijacked, options: ClientConnectionOptions = {}) {
    this.#options = options;
    this.#socket = link.socket;
    const carrier = new Http2Carrier(link, 'client', (goaway) => {
      this.#error ??= new TransferError('malformed', 'origin', 'response head', faultCause(goaway));
    });
    this.#carrier = carrier;
    // Every request names its own authority, so this one is never sent.
    const session = connect('http://origin', {
      ...sessionOptions(options.maxHeadBytes),
      createConnection: () => carrier,
    });
    this.#session = session;
    session.on('connect', () => widenWindow(session));
    session.on('goaway', (goawayCode: number) => {
      this.retired.fire({ by: 'origin', reason: `sent GOAWAY (${errorName(goawayCode)})`, goawayCode });
    });
    session.on('error', (error: Error) => {
      this.#error ??= error;
    });
    carrier.tie(session, () => {
      const reason = this.#error === undefined ? 'closed the connection' : this.#lost('response head').failure.cause;
      this.retired.fire({ by: 'origin', reason, reset: errorCode(this.#error) === 'ECONNRESET' });
    });
  }

  get available(): boolean {
    return !this.retired.fired && !this.#session.closed && !this.#session.destroyed;
  }

  roundTrip(request: RawRequest): Promise<RawResponse> {
    return new Promise((resolve, reject) => {
      if (request.cancelled.fired) throw request.cancelled.reason;
      if (!this.available) throw this.#lost('response head');
      const { trace } = request;
      const note = trace && ((text: string) => trace.note(text));
      const headers = requestHeaders(request.head, request.origin, note);
      let abort: (error: Error) => void = reject;
      let sending = true;
      const sink = new Http2Sink((opening) => {
        const stream = this.#session.request(headers, opening);
        abort = this.#follow(stream, request, resolve, reject);
        stream.on('close', () => sending && request.body.cancel());
        return stream;
      }, note);
      const sent = () => {
        sending = false;
        sink.end();
        trace?.mark('requestSent');
      };
      const copying = copyBody(request.body, sink);
      if (copying === undefined) sent();
      else copying.then(sent).catch((error) => abort(error));
    });
  }

  close(): void {
    this.retired.fire({ by: 'client', reason: 'no longer needed' });
    if (this.#streams === 0) this.#session.destroy();
    else this.#session.close();
  }

  destroy(reset = false): void {
    this.retired.fire({ by: 'client', reason: 'closed' });
    if (reset) resetSocket(this.#socket);
    this.#session.destroy();
    this.#socket.destroy();
  }

  /** Delivers the stream's response, and returns the way to break the stream off. */
  #follow(
    stream: ClientHttp2Stream,
    request: RawRequest,
    resolve: (response: RawResponse) => void,
    reject: (error: Error) => void,
  ): (error: Error) => void {
    const { trace, cancelled } = request;
    let answered = false;
    const body = new Http2Body(stream, {
      brokenOff: () => this.#whyClosed(stream, 'response body'),
      arrived: () => answered && trace?.mark('responseEnd'),
      unwanted: () => stream.close(CANCEL),
    });
    const abort = (error: Error) => {
      if (answered && stream.readableEnded && stream.closed) return;
      reject(error);
      body.fail(error);
      if (!stream.destroyed) stream.close((error instanceof TransferError ? error.resetCode : undefined) ?? CANCEL);
    };
    this.#streams++;
    stream.on('error', ignoreError);
    stream.on('headers', (_headers: unknown, _flags: number, raw: string[] = []) => {
      const behind = request.onInterim?.(rebuildResponseHead(pairUp(raw)));
      if (behind !== undefined) this.#carrier.hold(behind);
    });
    stream.on('response', (_headers: unknown, flags: number, raw: string[] = []) => {
      answered = true;
      trace?.mark('responseStart');
      const empty = (flags & constants.NGHTTP2_FLAG_END_STREAM) !== 0;
      if (empty) trace?.mark('responseEnd');
      resolve({ head: rebuildResponseHead(pairUp(raw)), body: empty ? NO_BODY : body });
    });
    stream.on('close', () => {
      cancelled.unlisten(abort);
      if (!answered) reject(this.#whyClosed(stream, 'response head'));
      if (--this.#streams === 0 && this.available) this.#options.onIdle?.();
    });
    cancelled.listen(abort);
    return abort;
  }

  #whyClosed(stream: ClientHttp2Stream, phase: FailurePhase): TransferError {
    if (this.#carrier.destroyed || this.#error !== undefined) return this.#lost(phase);
    const resetCode = stream.rstCode ?? 0;
    return new TransferError('reset', 'origin', phase, `the stream was reset (${errorName(resetCode)})`, { resetCode });
  }

  #lost(phase: FailurePhase): TransferError {
    const cause = this.#error;
    if (cause === undefined) return new TransferError('closed', 'origin', phase, 'the connection closed');
    if (!errorCode(cause)?.startsWith('ERR_HTTP2')) return asTransferError(cause, 'origin', phase);
    return new TransferError('malformed', 'origin', phase, `HTTP/2: ${cause.message}`, { cause });
  }
}
