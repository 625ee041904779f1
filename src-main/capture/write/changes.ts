import type { CaptureEvent } from '../../../src-shared/events.ts';
import type { Side } from '../../../src-shared/exchange.ts';
import { ResponseHead } from '../../wire/head.ts';
import type { ExchangeRecord } from './exchange-record.ts';

/** More events than this in one batch are a flood. */
export const MAX_EVENTS = 400;
const SIDES = ['request', 'response'] as const;

/** What one batch changes, gathered only while somebody listens. */
export class Changes {
  /** Null under a flood. */
  events: CaptureEvent[] | null = [];
  /** Ids of the rows that an earlier batch had too. */
  readonly exchanges: number[] = [];
  readonly sessions: number[] = [];
  newExchanges = 0;
  newSessions = 0;

  tell(event: CaptureEvent): void {
    if (this.events !== null && this.events.push(event) > MAX_EVENTS) this.events = null;
  }
}

/** Turns the difference between an exchange and what was last told of it into events. */
export class ExchangeNews {
  #begun = false;
  #interims = 0;
  #status = 0;
  #messages = 0;
  readonly #sizes = { request: 0, response: 0 };
  readonly #trailers = { request: false, response: false };

  tell(record: ExchangeRecord, changes: Changes): void {
    const ids = { sessionId: record.sessionId, exchangeId: record.id };
    const { interims = [], messageCount = 0, failure } = record.extras ?? {};
    if (!this.#begun) changes.tell({ type: 'request-head', ...ids });
    for (const side of SIDES) {
      if (side === 'response') {
        for (const { head } of interims.slice(this.#interims)) {
          changes.tell({ type: 'interim', ...ids, status: new ResponseHead(head).status });
        }
        if (record.status !== this.#status) changes.tell({ type: 'response-head', ...ids, status: record.status });
      }
      this.#tellBody(record, side, changes);
    }
    if (messageCount !== this.#messages) changes.tell({ type: 'message', ...ids, count: messageCount });
    if (failure !== undefined) changes.tell({ type: 'failure', ...ids, code: failure.code });
    else if (record.durationMs !== null) changes.tell({ type: 'end', ...ids });
    this.#begun = true;
    this.#interims = interims.length;
    this.#status = record.status;
    this.#messages = messageCount;
  }

  #tellBody(record: ExchangeRecord, side: Side, changes: Changes): void {
    const { sessionId, id: exchangeId } = record;
    const size = record.slot(side)?.size ?? 0;
    const trailers = record.extras?.trailers?.[side] !== undefined;
    if (size !== this.#sizes[side]) changes.tell({ type: 'body-progress', sessionId, exchangeId, side, size });
    if (trailers && !this.#trailers[side]) changes.tell({ type: 'trailers', sessionId, exchangeId, side });
    this.#sizes[side] = size;
    this.#trailers[side] = trailers;
  }
}
