import type { Side } from './exchange.ts';
import type { FailureCode } from './failure.ts';
import type { SessionState, Wait } from './session.ts';

export type SessionEvent = { readonly sessionId: number } & (
  | { readonly type: 'session-opened' }
  | { readonly type: 'session-state'; readonly state: SessionState; readonly waitingFor: Wait }
  | { readonly type: 'session-closed' }
);

export type ExchangeEvent = { readonly sessionId: number; readonly exchangeId: number } & (
  | { readonly type: 'request-head' }
  | { readonly type: 'interim'; readonly status: number }
  | { readonly type: 'response-head'; readonly status: number }
  | { readonly type: 'body-progress'; readonly side: Side; readonly size: number }
  | { readonly type: 'trailers'; readonly side: Side }
  | { readonly type: 'message'; readonly count: number }
  | { readonly type: 'end' }
  | { readonly type: 'failure'; readonly code: FailureCode }
  /** Its pin or its note changed. */
  | { readonly type: 'annotated' }
);

/** Says what changed, and carries no content. Within one batch, only the latest state and progress are told. */
export type CaptureEvent = SessionEvent | ExchangeEvent;

/** What has become readable in the capture since the batch before. */
export interface EventBatch {
  /** Null under a flood and after an import: anything may have changed, so read again what is on show. */
  readonly events: readonly CaptureEvent[] | null;
  readonly newExchanges: number;
  readonly newSessions: number;
  /** How many sessions are open now. */
  readonly openSessions: number;
}
