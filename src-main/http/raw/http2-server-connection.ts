import { constants, performServerHandshake, type ServerHttp2Session, type ServerHttp2Stream } from 'node:http2';
import type { Duplex } from 'node:stream';
import { errorCode } from '../../../src-shared/failure.ts';
import type { SessionState } from '../../../src-shared/session.ts';
import type { Goaway } from '../../wire/http2-goaway.ts';
import { NO_BODY } from './body.ts';
import { Http2Body } from './http2-body.ts';
import { Http2Carrier } from './http2-carrier.ts';
import { pairUp, rebuildRequestHead } from './http2-fields.ts';
import { Http2ResponseWriter } from './http2-response-writer.ts';
import { errorName, faultCause, INTERNAL_ERROR, sessionOptions, widenWindow } from './http2-settings.ts';
import { Latch } from './latch.ts';
import type { Farewell, Hijacked } from './message.ts';
import type { ConnectionEnding, ServerConnection, ServerConnectionOptions } from './server-connection.ts';
import { ignoreError, resetSocket } from './sockets.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

/** Just under nghttp2's own allowance for stream resets (CVE-2023-44487), which ends a session without saying why. */
const RESET_BURST = 900;
const RESETS_PER_SECOND = 33;
const GOAWAY_MS = 1000;

/** Serves the streams of one HTTP/2 connection, each by a call of the handler. */
export class Http2ServerConnection implements ServerConnection {
  #state: SessionState = 'new';
  readonly #options: ServerConnectionOptions;
  readonly #socket: Duplex;
  readonly #carrier: Http2Carrier;
  readonly #session: ServerHttp2Session;
  readonly #done = new Latch<void>();
  #handlers = 0;
  #closed = false;
  #sentGoaway = false;
  #ending: ConnectionEnding | undefined;
  #destroyedFor: TransferError | undefined;
  #idleTimer: NodeJS.Timeout | undefined;
  #resetsLeft = RESET_BURST;
  #lastResetAt = 0;

  constructor(link: Hijacked, options: ServerConnectionOptions) {
    this.#options = options;
    this.#socket = link.socket;
    this.#carrier = new Http2Carrier(link, 'server', (goaway) => this.#onFault(goaway));
    const session = performServerHandshake(this.#carrier, sessionOptions(options.maxHeadBytes));
    this.#session = session;
    session.on('stream', (stream: ServerHttp2Stream, _headers: unknown, flags: number, raw: string[] = []) => {
      void this.#serveStream(stream, flags, raw);
    });
    session.on('goaway', (code: number) => this.#end('client', `sent GOAWAY (${errorName(code)})`));
    session.on('error', (error: Error) => this.#onError(error));
    this.#carrier.tie(session, () => {
      this.#closed = true;
      this.#settle();
    });
    widenWindow(session);
    this.#armIdleTimer(options.readHeaderTimeoutMs || options.idleTimeoutMs);
  }

  get state(): SessionState {
    return this.#state;
  }

  async serve(): Promise<ConnectionEnding> {
    await new Promise<void>((resolve) => this.#done.listen(resolve));
    return this.#ending ?? { by: 'client', reason: 'closed the connection' };
  }

  closeWhenIdle({ goawayCode: code = 0 }: Farewell = {}): void {
    const session = this.#session;
    if (session.closed || session.destroyed) return;
    this.#end('server', `sent GOAWAY (${errorName(code)})`);
    this.#sentGoaway = true;
    if (code !== 0) session.goaway(code);
    session.close();
  }

  destroy(reason?: TransferError): void {
    this.#destroyedFor = reason;
    this.#end('server', 'the connection was closed on this side');
    if (reason?.code === 'reset') resetSocket(this.#socket);
    this.#session.destroy();
    this.#socket.destroy();
  }

  async #serveStream(stream: ServerHttp2Stream, flags: number, raw: string[]): Promise<void> {
    const { handler, readTimeoutMs, writeTimeoutMs } = this.#options;
    const cancelled = new Latch();
    const writer = new Http2ResponseWriter(stream, this.#carrier);
    const brokenOff = () => this.#whyGone(stream);
    const body =
      flags & constants.NGHTTP2_FLAG_END_STREAM ? undefined : new Http2Body(stream, { brokenOff, unwanted() {} });
    stream.on('error', ignoreError).on('close', () => {
      if (writer.outcome === 'open') this.#countReset();
      if (writer.outcome === 'open' || stream.rstCode) cancelled.fire(brokenOff());
    });
    const timeOut = (phase: 'request body' | 'response body') => {
      const error = new TransferError('timeout', 'client', phase, `the ${phase} did not end in time`);
      body?.fail(error);
      if (phase === 'request body') return;
      writer.outcome = 'reset';
      stream.close(INTERNAL_ERROR);
      cancelled.fire(error);
    };
    const readTimer = readTimeoutMs && body ? setTimeout(timeOut, readTimeoutMs, 'request body') : undefined;
    const writeTimer = writeTimeoutMs ? setTimeout(timeOut, writeTimeoutMs, 'response body') : undefined;

    if (this.#handlers++ === 0) {
      this.#armIdleTimer(0);
      this.#setState('active');
    }
    try {
      await handler.serve(writer, { head: rebuildRequestHead(pairUp(raw)), body: body ?? NO_BODY, cancelled });
      if (writer.outcome === 'open') writer.reset();
    } catch {
      stream.close(INTERNAL_ERROR);
    }
    clearTimeout(readTimer);
    clearTimeout(writeTimer);
    body?.cancel();
    if (body === undefined) stream.resume();
    else if (writer.outcome === 'ended') stopUpload(stream);
    this.#handlers--;
    this.#settle();
  }

  #whyGone(stream: ServerHttp2Stream): TransferError {
    const known = this.#destroyedFor ?? this.#ending?.error;
    if (known !== undefined) return known;
    if (this.#carrier.destroyed) return new TransferError('closed', 'client', 'response head', 'the connection closed');
    const resetCode = stream.rstCode ?? 0;
    const cause = `the stream was reset (${errorName(resetCode)})`;
    return new TransferError('reset', 'client', 'response head', cause, { resetCode });
  }

  #countReset(): void {
    if (this.#carrier.destroyed || this.#session.destroyed || this.#resetsLeft < 0) return;
    const now = performance.now();
    const earned = ((now - this.#lastResetAt) / 1000) * RESETS_PER_SECOND;
    this.#resetsLeft = Math.min(RESET_BURST, this.#resetsLeft + earned) - 1;
    this.#lastResetAt = now;
    if (this.#resetsLeft >= 0) return;
    const error = new TransferError('malformed', 'client', 'request head', 'a flood of HTTP/2 stream resets');
    this.#ending = { by: 'server', reason: error.failure.cause, error };
    // The carrier closes once this is sent, which a client that does not read can prevent.
    this.#session.goaway(constants.NGHTTP2_ENHANCE_YOUR_CALM);
    const timer = setTimeout(() => this.destroy(), GOAWAY_MS);
    this.#done.listen(() => clearTimeout(timer));
  }

  #onFault(goaway: Goaway): void {
    if (this.#sentGoaway) return;
    const error = new TransferError('malformed', 'client', 'request head', faultCause(goaway));
    this.#ending ??= { by: 'server', reason: error.failure.cause, error };
  }

  #onError(cause: Error): void {
    if (!errorCode(cause)?.startsWith('ERR_HTTP2')) {
      this.#end('client', asTransferError(cause, 'client', 'request head').failure.cause);
      return;
    }
    const error = new TransferError('malformed', 'client', 'request head', `HTTP/2: ${cause.message}`, { cause });
    this.#ending ??= { by: 'server', reason: error.failure.cause, error };
  }

  #settle(): void {
    if (this.#handlers > 0) return;
    if (this.#closed) {
      this.#armIdleTimer(0);
      this.#setState('closed');
      this.#done.fire();
    } else {
      this.#armIdleTimer(this.#options.idleTimeoutMs);
      this.#setState('idle');
    }
  }

  #armIdleTimer(ms: number | undefined): void {
    clearTimeout(this.#idleTimer);
    this.#idleTimer = ms ? setTimeout(() => this.closeWhenIdle(), ms) : undefined;
  }

  #end(by: ConnectionEnding['by'], reason: string): void {
    this.#ending ??= { by, reason };
  }

  #setState(state: SessionState): void {
    this.#state = state;
    this.#options.onState?.(state);
  }
}

/** RFC 9113 §8.1: after a whole response, RST_STREAM with NO_ERROR asks the client to stop sending. */
function stopUpload(stream: ServerHttp2Stream): void {
  stream.resume();
  if (stream.closed || stream.destroyed || stream.state.remoteClose === 1) return;
  // The trailers leave two turns after the last write; a reset before them would cut the response off.
  const check = () => {
    if (stream.closed || stream.destroyed) return;
    if (stream.state.localClose === 1) stream.close();
    else timer = setTimeout(check, 20);
  };
  let timer = setTimeout(check, 1);
  stream.once('close', () => clearTimeout(timer));
}
