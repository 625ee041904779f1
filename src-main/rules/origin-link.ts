import type { Side } from '../../src-shared/exchange.ts';
import type { ExchangeRecording, RecordedRequest } from '../capture/recording.ts';
import { NO_BODY } from '../http/raw/body.ts';
import type { RawResponse, RawRoundTripper } from '../http/raw/message.ts';
import { RecordedBody } from '../proxy/recorded-body.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import { tapped } from './body-tap.ts';
import { MAX_HELD_BYTES } from './held-body.ts';
import type { Step } from './step.ts';

/**
 * The innermost link of one exchange's chain. Where the rules made a difference, it records what the origin was sent
 * and what it really answered. What they read of the answer before that is known waits here.
 */
export class OriginLink {
  readonly #exchange: ExchangeRecording;
  readonly #transport: RawRoundTripper;
  readonly #changed = { request: false, response: false };
  readonly #named = new Set<string>();
  #sent = false;
  #original: { response: RawResponse; waiting: Array<BodyPiece | null> | undefined; bytes: number } | undefined;
  #recording = false;

  constructor(exchange: ExchangeRecording, transport: RawRoundTripper) {
    this.#exchange = exchange;
    this.#transport = transport;
  }

  stepFor(rule: string): Step {
    return {
      rule,
      note: (text) => this.#exchange.note(`${rule}: ${text}.`),
      changed: (side?: Side) => {
        if (!this.#named.has(rule)) this.#exchange.changedBy(rule);
        this.#named.add(rule);
        if (side !== undefined) this.#changed[side] = true;
      },
    };
  }

  /** A script may ask the origin several times. The first changed request and the last answer are the ones kept. */
  async roundTrip(given: RecordedRequest): Promise<RawResponse> {
    const exchange = this.#exchange;
    let request = given;
    if (this.#changed.request && !this.#sent) {
      this.#sent = true;
      exchange.head('sentRequest', request.head);
      if (request.body === NO_BODY) exchange.end('sentRequest');
      else request = { ...request, body: new RecordedBody(exchange, 'sentRequest', request.head, request.body) };
    }
    const response = await this.#transport.roundTrip(request);
    if (this.#recording) return response;
    const original = { response, waiting: response.body === NO_BODY ? [null] : [], bytes: 0 };
    this.#original = original;
    if (response.body === NO_BODY) return response;
    return { ...response, body: tapped(response.body, (piece) => this.#original === original && this.#see(piece)) };
  }

  /** Call it when the chain has given its response, or has failed, which lets go of the origin's. */
  settle(delivered: RawResponse | undefined): void {
    const original = this.#original;
    if (original === undefined) return;
    if (this.#changed.response || delivered === undefined) this.#record();
    original.waiting = undefined;
    const { body, upgraded } = original.response;
    if (delivered === undefined) body.cancel();
    if (upgraded !== delivered?.upgraded) upgraded?.socket.destroy();
  }

  #see(piece: BodyPiece | null): void {
    const original = this.#original;
    if (this.#recording) {
      if (piece === null) this.#exchange.end('originalResponse');
      else this.#exchange.body('originalResponse', piece);
    } else if (original?.waiting !== undefined) {
      original.waiting.push(piece);
      original.bytes += piece?.wire.length ?? 0;
      if (original.bytes > 2 * MAX_HELD_BYTES) this.#record();
    }
  }

  #record(): void {
    const original = this.#original;
    if (original === undefined || this.#recording) return;
    this.#recording = true;
    this.#exchange.head('originalResponse', original.response.head);
    for (const piece of original.waiting?.splice(0) ?? []) this.#see(piece);
  }
}
