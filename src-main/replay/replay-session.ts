import type { SessionClosure } from '../../src-shared/session.ts';
import type { ExchangeRecording, Recorder, SessionRecording } from '../capture/recording.ts';
import { piecesOf } from '../http/raw/body.ts';
import { Latch } from '../http/raw/latch.ts';
import { hostPort } from '../http/raw/origin.ts';
import { asTransferError, TransferError } from '../http/raw/transfer-error.ts';
import { OriginDialer } from '../proxy/origin-dialer.ts';
import type { RoutePolicy } from '../proxy/policy.ts';
import { RecordedBody } from '../proxy/recorded-body.ts';
import { SessionTransport } from '../proxy/session-transport.ts';
import { WaitingTrace } from '../proxy/waiting-trace.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import { ResponseHead } from '../wire/head.ts';
import type { EditedRequest } from './edited-message.ts';
import { ReplayUpload } from './replay-upload.ts';

/** What replays are sent and recorded with. */
export interface ReplayServices {
  readonly recorder: Recorder;
  readonly routes: RoutePolicy;
}

export interface ReplayAttempt {
  readonly parentId: number | undefined;
  readonly notes: readonly string[];
  /** Its reason becomes the exchange's failure. */
  readonly stopped: Latch<{ readonly code: 'cancelled' | 'timeout'; readonly cause: string }>;
  onBegin(exchangeId: number): void;
  /** Whatever it leaves of the body is read and recorded all the same. */
  onResponse(head: ResponseHead, body: AsyncIterable<BodyPiece>): Promise<void> | void;
}

export function closureOf(cancelled: Latch<void>): SessionClosure {
  return cancelled.fired ? { by: 'user', reason: 'cancelled' } : { by: 'client', reason: 'the replay ended' };
}

/** A session of the capture in which Roundtrip is the client. It carries one exchange at a time, and keeps connections. */
export class ReplaySession {
  readonly #recording: SessionRecording;
  readonly #transport: SessionTransport;

  constructor({ recorder, routes }: ReplayServices) {
    this.#recording = recorder.openSession({
      source: 'replay',
      clientAddress: '',
      clientPort: 0,
      clientName: 'replay',
    });
    const dialer = new OriginDialer({ routes, onTls: (originTls) => this.#recording.update({ originTls }) });
    this.#transport = new SessionTransport(dialer);
  }

  /** Resolves when the response has ended. A failure is recorded, and then thrown as a `TransferError`. */
  async exchange(request: EditedRequest, attempt: ReplayAttempt): Promise<void> {
    const { head, origin, url } = request;
    const protocol = head.multiplexed ? 'HTTP/2' : head.version === 'HTTP/1.0' ? 'HTTP/1.0' : 'HTTP/1.1';
    this.#recording.update({ destination: hostPort(origin.host, origin.port), protocol });
    this.#recording.setState('active', 'origin');
    const exchange = this.#recording.beginExchange(head, url, origin.host, attempt.parentId);
    for (const note of attempt.notes) exchange.note(note);
    attempt.onBegin(exchange.id);
    try {
      await this.#roundTrip(request, exchange, attempt);
      exchange.finish();
    } catch (thrown) {
      const error = asTransferError(thrown, 'proxy', 'response head');
      if (error.failure.phase === 'response head' && error.bytes?.length)
        exchange.head('response', new ResponseHead(error.bytes));
      exchange.finish(error.failure);
      throw error;
    } finally {
      this.#recording.setState('idle', 'request');
    }
  }

  close(closure: SessionClosure): void {
    this.#transport.close();
    this.#recording.close(closure);
  }

  async #roundTrip(request: EditedRequest, exchange: ExchangeRecording, attempt: ReplayAttempt): Promise<void> {
    const { head, origin } = request;
    const upload = new ReplayUpload(request, exchange);
    const cancelled = new Latch();
    let phase: 'connect' | 'response head' | 'response body' = 'connect';
    const stop: Parameters<ReplayAttempt['stopped']['listen']>[0] = ({ code, cause }) => {
      cancelled.fire(new TransferError(code, code === 'timeout' ? 'origin' : 'client', phase, cause));
      upload.cancel();
    };
    const trace = new (class extends WaitingTrace {
      override connected(address: string, reused: boolean): void {
        phase = 'response head';
        super.connected(address, reused);
      }
    })(exchange);
    const onInterim = (interim: ResponseHead) => {
      exchange.interim(interim);
      if (interim.status === 100) upload.allow();
    };

    attempt.stopped.listen(stop);
    try {
      await exchange.backlog();
      const body = await upload.open();
      if (cancelled.fired) throw cancelled.reason;
      const { halfClosed } = upload;
      const response = await this.#transport.roundTrip({ head, body, origin, cancelled, halfClosed, trace, onInterim });
      phase = 'response body';
      exchange.head('response', response.head);
      for (const oddity of response.head.oddities()) exchange.note(`In the response, ${oddity}.`);
      if (response.upgraded !== undefined) {
        response.upgraded.socket.on('error', () => {}).destroy();
        exchange.note('A replay ends at the upgrade, and closes the connection.');
      }
      // An origin that accepts a request may answer before it has read all of it. One that refuses gets no more.
      const accepted = response.head.status >= 200 && response.head.status < 300;
      if (accepted) upload.allow();
      const recorded = new RecordedBody(exchange, 'response', response.head, response.body);
      await attempt.onResponse(response.head, piecesOf(recorded));
      while ((await recorded.read()) !== null);
      if (accepted) await upload.over;
      if (!upload.whole && !request.cutOff)
        exchange.note('The origin answered before the whole request body was sent.');
    } catch (error) {
      if (phase === 'connect' && !cancelled.fired) await upload.recordUnsent();
      cancelled.fire(asTransferError(error, 'proxy', phase));
      throw cancelled.reason;
    } finally {
      attempt.stopped.unlisten(stop);
      if (!upload.whole)
        cancelled.fire(new TransferError('cancelled', 'client', 'request body', 'the rest was not sent'));
      upload.cancel();
    }
  }
}
