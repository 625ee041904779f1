import type { SessionState } from '../../../src-shared/session.ts';
import type { Farewell, RawHandler } from './message.ts';
import type { TransferError } from './transfer-error.ts';

/** A timeout that is absent or 0 does not apply. */
export interface ServerConnectionOptions {
  readonly handler: RawHandler;
  /**
   * HTTP/1: gives the bytes to answer with when a head is `malformed`, `head-too-large`, or was cut off or timed out
   * part-way. The error has the bytes that came. The connection closes afterwards.
   */
  readonly refuse?: (error: TransferError) => Buffer | undefined;
  /** Called at each change after `new`. `hijacked` and `closed` are final. */
  readonly onState?: (state: SessionState) => void;
  /** 1 MiB by default. */
  readonly maxHeadBytes?: number | undefined;
  /** For a head: from the start of the connection for the first, and from its first byte for the others. */
  readonly readHeaderTimeoutMs?: number | undefined;
  /** For a whole request, from the same moment. Past it, reading the body fails. */
  readonly readTimeoutMs?: number | undefined;
  /** From the end of a request's head to the end of its response. */
  readonly writeTimeoutMs?: number | undefined;
  /** Between requests. */
  readonly idleTimeoutMs?: number | undefined;
}

export interface ConnectionEnding {
  readonly by: 'client' | 'server';
  readonly reason: string;
  /** Set where the client broke the protocol outside any request. */
  readonly error?: TransferError;
}

/** One accepted connection, served by one task. */
export interface ServerConnection {
  readonly state: SessionState;
  /** The task. It never rejects, and resolves once the connection is closed or hijacked and its handlers have returned. */
  serve(): Promise<ConnectionEnding>;
  /** Closes now if no request is being served, and otherwise after those that are. HTTP/2 sends GOAWAY. */
  closeWhenIdle(farewell?: Farewell): void;
  /** Closes now. Requests that are being served are cancelled, with `reason` if it is given, which may be a `reset`. */
  destroy(reason?: TransferError): void;
}
