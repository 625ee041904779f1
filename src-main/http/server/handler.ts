import type { Duplex } from 'node:stream';
import type { Header } from '../message/header.ts';
import type { Request } from '../message/request.ts';

/** Put before a name in a response's header, it makes the field a trailer that was not declared. */
export const TrailerPrefix = 'Trailer:';

/** Why a request's signal aborts when its client is still there. */
export const HANDLER_RETURNED: Error = new DOMException('the handler has returned', 'AbortError');

/** A connection that a handler has taken over. The server no longer times it, waits for it or closes it. */
export interface HijackedConnection {
  readonly socket: Duplex;
  /** What the client had sent beyond the request. It comes before anything from `socket`. */
  readonly buffered: Buffer;
}

/** How a handler answers. It is valid until the handler returns, or until the promise that it returns settles. */
export interface ResponseWriter {
  /** Changes after `writeHeader` or the first `write` count only for trailers. */
  readonly header: Header;
  /** Fixes the status and the header. A 1xx status other than 101 is sent at once, and may be followed by others. */
  writeHeader(status: number): void;
  /**
   * Adds to the body, with status 200 if there is none yet. Awaiting it keeps to the client's pace, and it rejects once
   * the client has gone. It is safe to leave unawaited.
   */
  write(data: string | Uint8Array): Promise<void>;
  /** Sends the head and what has been written so far. */
  flush(): Promise<void>;
  /** Throws `ErrNotSupported` on HTTP/2. */
  hijack(): HijackedConnection;
}

/** The response ends when this returns or, if it returns a promise, when that settles. */
export type HandlerFunc = (w: ResponseWriter, r: Request) => unknown;

export interface Handler {
  serveHTTP(w: ResponseWriter, r: Request): unknown;
}

/** A function will do wherever a handler is taken. */
export type HandlerLike = Handler | HandlerFunc;

/** Makes a `Handler` of a function. One that already is a `Handler` is returned as it is. */
export function handlerFunc(handler: HandlerLike): Handler {
  if (typeof handler === 'function') return { serveHTTP: handler };
  if (typeof handler?.serveHTTP !== 'function')
    throw new TypeError('a handler is a function or has a serveHTTP method');
  return handler;
}

export function checkStatus(status: number): void {
  if (!Number.isInteger(status) || status < 100 || status > 999)
    throw new RangeError(`${status} is not a valid status`);
}
