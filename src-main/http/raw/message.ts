// The raw level's shapes. It hands over heads, body pieces and trailers as they are, and adds nothing of its own.
import type { Duplex } from 'node:stream';
import type { Moment } from '../../../src-shared/exchange.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import type { RequestHead, ResponseHead } from '../../wire/head.ts';
import type { Latch } from './latch.ts';
import type { Origin } from './origin.ts';

export interface RawBody {
  /**
   * The next piece, or null at the end. What has already arrived is returned without a promise. A body that is cut off
   * or broken throws or rejects. One read at a time; the sender is held back while nobody reads.
   */
  read(): BodyPiece | null | Promise<BodyPiece | null>;
  /** Says that the rest will not be read. A response body must be read to its end or cancelled. */
  cancel(): void;
}

/** A request as a server connection hands it over. */
export interface IncomingRequest {
  readonly head: RequestHead;
  /** Its pieces are framed as `head` declares. */
  readonly body: RawBody;
  /** Fires when whoever asked is gone: its connection or stream was reset or destroyed. */
  readonly cancelled: Latch;
  /** Fires when the client has sent FIN and no further request. It may still be reading. */
  readonly halfClosed?: Latch<void>;
}

/** Follows a round trip. */
export interface Trace {
  /** `at` is a `performance.now()` time, for a moment that is not now. */
  mark(moment: Moment, at?: number): void;
  /** The connection that will carry the request, with the `address:port` of its other end. */
  connected(address: string, reused: boolean): void;
  /** Something odd that did not stop the exchange. */
  note(text: string): void;
}

export interface RawRequest extends IncomingRequest {
  readonly origin: Origin;
  readonly trace?: Trace;
  /** A promise, which never rejects, holds the origin back until it settles. */
  readonly onInterim?: (head: ResponseHead) => Promise<void> | void;
  /**
   * Asks that the body go on past a FIN from an HTTP/1 origin, which may still be reading, and is called at that FIN.
   * The response, whole or not, has then all arrived. It may be called more than once.
   */
  readonly onHalfClose?: (() => void) | undefined;
}

/** A connection that HTTP has let go of. It is paused, and `buffered` came before whatever it gives next. */
export interface Hijacked {
  readonly socket: Duplex;
  readonly buffered: Buffer;
}

export interface RawResponse {
  readonly head: ResponseHead;
  /** Its pieces are framed as `head` declares. */
  readonly body: RawBody;
  /** The connection, after a 101 or a 2xx to CONNECT. The caller now owns it. */
  readonly upgraded?: Hijacked;
}

export interface RawRoundTripper<Request extends RawRequest = RawRequest> {
  /** Resolves at the final response's head, while both bodies may still be flowing. */
  roundTrip(request: Request): Promise<RawResponse>;
}

/** What a server says as it gives a connection up. */
export interface Farewell {
  /** HTTP/2: the error code of its GOAWAY. */
  readonly goawayCode?: number | undefined;
  /** HTTP/1: a 408 that answers no request. */
  readonly unasked?: Buffer | undefined;
}

/** Where a body is written. */
export interface BodySink {
  /** Queues a piece, which must not be changed afterwards. Writing to a peer that is gone does nothing. */
  write(piece: BodyPiece): void;
  /** Sends what is queued. A promise, which never rejects, means that the peer is behind: await it before writing more. */
  flush(): Promise<void> | undefined;
}

/** HTTP/1 sends the `raw` of heads and the `wire` of pieces. HTTP/2 sends their fields, `data` and `trailers`. */
export interface RawResponseWriter extends BodySink {
  /** Sends a 1xx response at once. A promise means what it does for `flush`. */
  writeInterim(head: ResponseHead): Promise<void> | undefined;
  /**
   * Queues the final head. On HTTP/1, the connection is kept after it only if both heads and the framing allow that.
   * On HTTP/2, `note` is told of any field that cannot go as it is.
   */
  writeHead(head: ResponseHead, note?: (text: string) => void): void;
  /** Says that the response is whole, and sends what is queued. A handler that returns without it has cut it off. */
  end(): void;
  /** HTTP/1: closes the connection after this response. */
  closeAfter(): void;
  /** HTTP/1: sends what is queued and then FIN, while the request's body can still be read. */
  halfClose(): void;
  /** Breaks off with a TCP reset, or on HTTP/2 with RST_STREAM and this error code. */
  reset(code?: number): void;
  /** HTTP/1: gives up the bytes that came after the head and were not read, and closes after this response. */
  takeUnread(): Buffer;
  /** HTTP/1: sends what is queued and gives the connection away. Throws on HTTP/2. */
  hijack(): Hijacked;
}

export interface RawHandler {
  /** Must not throw. A request body that is left unread closes an HTTP/1 connection. */
  serve(writer: RawResponseWriter, request: IncomingRequest): Promise<void> | void;
}
