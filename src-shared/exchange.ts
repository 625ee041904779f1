import type { Failure } from './failure.ts';
import type { Field } from './field.ts';

export type Side = 'request' | 'response';

/**
 * The messages of an exchange. `request` and `response` are what the client sent and got. The other two exist only
 * where a rule made a difference: what the origin was sent instead, and what it really answered.
 */
export type Slot = Side | 'sentRequest' | 'originalResponse';

/** The moments of an exchange, in their usual order. The dial's are absent when a connection was reused. */
export const MOMENTS = [
  'requestReceived',
  'dnsStart',
  'dnsEnd',
  'connectStart',
  'connectEnd',
  'tlsStart',
  'tlsEnd',
  'requestSent',
  'responseStart',
  'responseEnd',
] as const;

export type Moment = (typeof MOMENTS)[number];

/** Milliseconds after `startedAt`. A dial made for a CONNECT precedes its first exchange, so these can be negative. */
export type Timings = { readonly [M in Moment]?: number };

/** One row of a list. */
export interface ExchangeSummary {
  readonly id: number;
  readonly sessionId: number;
  /** The exchange that this one replays. */
  readonly parentId: number | null;
  readonly method: string;
  readonly url: string;
  /** Without the port. */
  readonly host: string;
  /** As in the request line: `HTTP/1.1`, `HTTP/2`. */
  readonly httpVersion: string;
  readonly status: number | null;
  /** The response's `Content-Type`. */
  readonly contentType: string | null;
  /** Body bytes so far, still compressed but without chunk framing. */
  readonly requestSize: number;
  readonly responseSize: number;
  /** When the request head arrived, in milliseconds since the epoch. */
  readonly startedAt: number;
  /** Null while the exchange is open. */
  readonly durationMs: number | null;
  readonly timings: Timings;
  readonly failure: Failure | null;
  readonly requestTrailers: readonly Field[];
  readonly responseTrailers: readonly Field[];
  readonly messageCount: number;
  /** Names of the rules that changed it. */
  readonly rules: readonly string[];
  readonly pinned: boolean;
  /** The user's own note. */
  readonly comment: string;
}

/** What is stored of one request or response, apart from its body's bytes. */
export interface StoredMessage {
  /** The head's bytes as Latin-1. */
  readonly head: string;
  readonly trailers: readonly Field[];
  /** Body bytes stored, framing included. */
  readonly wireSize: number;
  /**
   * What the stored body bytes are: `chunked` has HTTP/1 chunk framing, `plain` has none, `decoded` has also lost its
   * content coding (an import), and `missing` was never recorded.
   */
  readonly bodyForm: 'plain' | 'chunked' | 'decoded' | 'missing';
  /** False while the body is arriving, and when it was cut off. */
  readonly complete: boolean;
}

export interface InterimResponse {
  readonly head: string;
  /** Milliseconds after the exchange's start. */
  readonly atMs: number;
}

export interface Exchange extends ExchangeSummary {
  readonly slots: { readonly request: StoredMessage } & { readonly [S in Slot]?: StoredMessage };
  readonly interims: readonly InterimResponse[];
  /** What was odd about it, in plain words. */
  readonly notes: readonly string[];
  /** The heads are not bytes from a wire: they were rebuilt from HTTP/2 fields or from an import. */
  readonly rebuilt: boolean;
  /** `address:port` that the origin was reached at. */
  readonly originAddress: string | null;
  readonly page?: Page | undefined;
}

/** The page load that an exchange was part of, in the HAR file that it came from. */
export interface Page {
  readonly id: string;
  readonly title: string;
  readonly startedAt?: number | undefined;
  /** Milliseconds after the start. */
  readonly onContentLoad?: number | undefined;
  readonly onLoad?: number | undefined;
}

/** A whole WebSocket message or control frame, unmasked and inflated. */
export interface SocketMessage {
  readonly from: 'client' | 'origin';
  readonly kind: 'text' | 'binary' | 'ping' | 'pong' | 'close';
  /** Milliseconds since the epoch. */
  readonly at: number;
  readonly data: Uint8Array;
  /** The user sent it from Roundtrip. */
  readonly injected: boolean;
  /** Why `data` is partial or still compressed. */
  readonly note: string | null;
}
