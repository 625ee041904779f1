import type { Moment } from '../../src-shared/exchange.ts';
import type { Wait } from '../../src-shared/session.ts';
import type { ExchangeRecording } from '../capture/recording.ts';
import type { Trace } from '../http/raw/message.ts';

/** What a session waits for after each moment of a dial. */
export const DIAL_WAITS: Readonly<Partial<Record<Moment, Wait>>> = {
  dnsStart: 'dns',
  connectStart: 'connect',
  tlsStart: 'origin-handshake',
};

/** Records a round trip's moments, and keeps its session's "waiting for" in step with them. */
export class WaitingTrace implements Trace {
  readonly #exchange: ExchangeRecording;
  #answered = false;

  constructor(exchange: ExchangeRecording) {
    this.#exchange = exchange;
  }

  mark(moment: Moment, at?: number): void {
    this.#exchange.mark(moment, at);
    if (moment === 'responseStart') this.#answered = true;
    if (this.#answered) return;
    const wait = moment === 'requestSent' ? 'origin' : DIAL_WAITS[moment];
    if (wait !== undefined) this.#exchange.waitFor(wait);
  }

  connected(address: string, reused: boolean): void {
    this.#exchange.connected(address, reused);
  }

  note(text: string): void {
    this.#exchange.note(text);
  }
}
