import type { SessionState } from '../../../src-shared/session.ts';
import { RequestHead } from '../../wire/head.ts';
import { CR, isToken, LF } from '../../wire/syntax.ts';
import { NO_BODY } from './body.ts';
import { Http1Body } from './http1-body.ts';
import { DEFAULT_MAX_HEAD_BYTES, Http1Channel } from './http1-channel.ts';
import { Http1ResponseWriter } from './http1-response-writer.ts';
import { Latch } from './latch.ts';
import type { Farewell, Hijacked } from './message.ts';
import type { ConnectionEnding, ServerConnection, ServerConnectionOptions } from './server-connection.ts';
import { afterWrites, closeSocket, resetSocket } from './sockets.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

/** Closing with unread input resets the connection, which can wipe out the response. This long lets it be read first. */
const LINGER_MS = 500;

/** Serves the requests of one HTTP/1 connection, one after another. */
export class Http1ServerConnection implements ServerConnection {
  #state: SessionState = 'new';
  readonly #options: ServerConnectionOptions;
  readonly #channel: Http1Channel;
  readonly #cancelled = new Latch();
  readonly #halfClosed = new Latch<void>();
  #body: Http1Body | undefined;
  #serving = false;
  #closing = false;
  #ending: ConnectionEnding | undefined;
  #judged: 'byte' | 'line' | undefined;
  #requestStartedAt = 0;
  #readTimer: NodeJS.Timeout | undefined;
  #readTimedOut = false;
  #writeTimer: NodeJS.Timeout | undefined;

  /** The socket must allow half-open connections. */
  constructor(link: Hijacked, options: ServerConnectionOptions) {
    this.#options = options;
    this.#channel = new Http1Channel(link, 'request', this.#onChange);
  }

  get state(): SessionState {
    return this.#state;
  }

  async serve(): Promise<ConnectionEnding> {
    const channel = this.#channel;
    const { handler, idleTimeoutMs } = this.#options;
    this.#startHeadClock();
    for (;;) {
      let head = this.#nextHead();
      while (head === undefined) {
        await channel.more();
        head = this.#nextHead();
      }
      if (head === null) break;

      const writer = new Http1ResponseWriter(channel, head, this.#onLeave);
      const body = this.#beginRequest(head);
      try {
        await handler.serve(writer, { head, body, cancelled: this.#cancelled, halfClosed: this.#halfClosed });
      } catch (error) {
        this.#abort(asTransferError(error, 'proxy', 'response head'));
      }
      if (writer.outcome === 'hijacked') return { by: 'server', reason: 'hijacked' };
      const backlog = channel.flushSoon();
      if (backlog !== undefined) await backlog;
      if (!this.#endRequest(head, writer)) break;
      this.#setState('idle');
      this.#armReadTimer(idleTimeoutMs);
    }
    return this.#close();
  }

  closeWhenIdle({ unasked }: Farewell = {}): void {
    if (unasked !== undefined && this.#state === 'idle' && !this.#closing) this.#channel.queue(unasked);
    this.#closing = true;
    if (!this.#serving) this.#channel.wake();
  }

  destroy(reason?: TransferError): void {
    if (this.#state === 'hijacked') return;
    this.#abort(
      reason ?? new TransferError('cancelled', 'proxy', 'response head', 'the connection was closed on this side'),
    );
  }

  /** Null when there will be no further request, undefined while it is not all there. */
  #nextHead(): RequestHead | null | undefined {
    const channel = this.#channel;
    const { decoder } = channel;
    if (this.#ending !== undefined) return null;
    if (this.#closing && !decoder.headBegun) return this.#end('server', 'closed while idle');
    const raw = decoder.nextHead();
    const limit = this.#options.maxHeadBytes ?? DEFAULT_MAX_HEAD_BYTES;
    if (raw !== undefined || decoder.headBegun) this.#activate();
    if ((raw?.length ?? decoder.headBytes) > limit) {
      return this.#refuse('head-too-large', `the head is over ${limit} bytes`, raw);
    }
    if (raw !== undefined) {
      const head = new RequestHead(raw);
      return head.defect === undefined ? head : this.#refuse('malformed', head.defect, raw);
    }
    if (!decoder.headBegun) {
      if (channel.ended) return this.#end('client', 'closed the connection');
      return this.#readTimedOut ? this.#end('server', 'no request came in time') : undefined;
    }
    const defect = this.#earlyDefect();
    if (defect !== undefined) return this.#refuse('malformed', defect);
    if (channel.ended) return this.#refuse('closed', 'the connection closed before the head ended');
    return this.#readTimedOut ? this.#refuse('timeout', 'the head did not end in time') : undefined;
  }

  /** What is not HTTP may never send an empty line, so its first byte and its first line are judged alone. */
  #earlyDefect(): string | undefined {
    const { decoder } = this.#channel;
    const stage = decoder.headLines > 0 ? 'line' : 'byte';
    if (this.#judged === stage) return undefined;
    this.#judged = stage;
    const { startLine } = new RequestHead(decoder.peekHead());
    if (stage === 'byte' && isToken(startLine.charAt(0))) return undefined;
    return new RequestHead(`${startLine}\r\n\r\n`).defect;
  }

  #activate(): void {
    if (this.#state === 'active') return;
    if (this.#state === 'idle') this.#startHeadClock();
    this.#setState('active');
  }

  #startHeadClock(): void {
    const { readHeaderTimeoutMs, readTimeoutMs } = this.#options;
    this.#judged = undefined;
    if (readTimeoutMs) this.#requestStartedAt = performance.now();
    // A head that is already whole needs no timer, and most are.
    const waiting = this.#state === 'new' || this.#channel.decoder.headBegun;
    this.#armReadTimer(waiting ? readHeaderTimeoutMs || readTimeoutMs : 0);
  }

  #beginRequest(head: RequestHead) {
    const { readTimeoutMs, writeTimeoutMs } = this.#options;
    const { decoder } = this.#channel;
    this.#serving = true;
    decoder.beginBody(head.framing, head.contentLength);
    this.#body = decoder.bodyDone ? undefined : new Http1Body(this.#channel, 'client', this.#onBodySettled);
    const timed = readTimeoutMs && this.#body !== undefined;
    this.#armReadTimer(timed ? Math.max(1, this.#requestStartedAt + readTimeoutMs - performance.now()) : 0);
    if (writeTimeoutMs) this.#writeTimer = setTimeout(this.#onWriteTimeout, writeTimeoutMs);
    this.#noticeHalfClose();
    return this.#body ?? NO_BODY;
  }

  /** Answers whether the connection goes on. */
  #endRequest(head: RequestHead, writer: Http1ResponseWriter): boolean {
    this.#serving = false;
    if (writer.outcome === 'open') writer.outcome = 'cut-off';
    if (writer.outcome !== 'ended') this.#end('server', 'the response was cut off');
    else if (!head.keepAlive) this.#end('client', 'the request asked to close');
    else if (!writer.keepAlive || this.#closing) this.#end('server', 'closed after the response');
    else if (this.#body?.done === false) this.#end('server', 'the request body was not read');
    if (this.#ending !== undefined) return false;
    clearTimeout(this.#writeTimer);
    this.#body = undefined;
    return true;
  }

  #refuse(code: 'malformed' | 'head-too-large' | 'closed' | 'timeout', cause: string, raw?: Buffer): null {
    const rest = this.#channel.decoder.takeRest();
    const bytes = raw === undefined ? rest : Buffer.concat([raw, rest]);
    const answer = this.#options.refuse?.(new TransferError(code, 'client', 'request head', cause, { bytes }));
    if (answer !== undefined) this.#channel.queue(answer);
    this.#channel.flush();
    return this.#end(code === 'closed' ? 'client' : 'server', cause);
  }

  #end(by: ConnectionEnding['by'], reason: string): null {
    this.#ending ??= { by, reason };
    return null;
  }

  async #close(): Promise<ConnectionEnding> {
    const channel = this.#channel;
    const { socket } = channel;
    this.#armReadTimer(0);
    this.#body?.cancel();
    channel.flush();
    channel.discardInput();
    let linger: NodeJS.Timeout | undefined;
    if (this.#state !== 'active' || this.#cancelled.fired) closeSocket(socket);
    else if (!socket.destroyed) {
      socket.end();
      afterWrites(socket, () => {
        if (!socket.destroyed) linger = setTimeout(() => socket.destroy(), LINGER_MS);
      });
    }
    while (!channel.closed) await channel.more();
    clearTimeout(linger);
    clearTimeout(this.#writeTimer);
    this.#setState('closed');
    return this.#ending ?? { by: 'server', reason: 'closed' };
  }

  #abort(error: TransferError): void {
    this.#end('server', error.failure.cause);
    const { socket } = this.#channel;
    this.#channel.flush();
    if (error.code === 'reset') afterWrites(socket, () => resetSocket(socket));
    else socket.destroy();
    this.#body?.fail(error);
    this.#cancelled.fire(error);
  }

  #setState(state: SessionState): void {
    this.#state = state;
    this.#options.onState?.(state);
  }

  #armReadTimer(ms: number | undefined): void {
    if (this.#readTimer !== undefined) clearTimeout(this.#readTimer);
    this.#readTimedOut = false;
    this.#readTimer = ms ? setTimeout(this.#onReadTimeout, ms) : undefined;
  }

  #noticeHalfClose(): void {
    const channel = this.#channel;
    if (channel.ended && !channel.lost && this.#nothingFollows()) this.#halfClosed.fire();
  }

  /** Some clients put a line end after a body (RFC 9112 §2.2), which is no further request. */
  #nothingFollows(): boolean {
    const { decoder } = this.#channel;
    if (decoder.unread === 0) return true;
    if (!decoder.bodyDone || decoder.unread > 4) return false;
    const rest = decoder.takeRest();
    decoder.feed(rest);
    return rest.every((byte) => byte === CR || byte === LF);
  }

  readonly #onChange = (): void => {
    const { lost, ended, error } = this.#channel;
    if (!ended) return;
    if (!lost) {
      if (this.#serving) this.#noticeHalfClose();
      return;
    }
    if (!this.#serving && error === undefined) return;
    const phase = this.#body?.done === false ? 'request body' : 'response head';
    const gone =
      error === undefined
        ? new TransferError('closed', 'client', phase, 'the connection closed')
        : asTransferError(error, 'client', phase);
    this.#end('client', gone.failure.cause);
    this.#cancelled.fire(gone);
  };

  readonly #onBodySettled = (): void => {
    this.#armReadTimer(0);
    this.#noticeHalfClose();
  };

  readonly #onReadTimeout = (): void => {
    this.#readTimedOut = true;
    this.#body?.fail(new TransferError('timeout', 'client', 'request body', 'the body did not end in time'));
    this.#channel.wake();
  };

  readonly #onWriteTimeout = (): void => {
    this.#abort(new TransferError('timeout', 'client', 'response body', 'the response was not written in time'));
  };

  readonly #onLeave = (outcome: 'reset' | 'hijacked'): void => {
    const { socket } = this.#channel;
    if (outcome === 'reset') {
      this.#end('server', 'reset');
      afterWrites(socket, () => resetSocket(socket));
      return;
    }
    this.#body?.cancel();
    this.#armReadTimer(0);
    clearTimeout(this.#writeTimer);
    this.#setState('hijacked');
  };
}
