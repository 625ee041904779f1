// What the proxy, the rules and the replay record through. Every call is cheap and returns at once: the bytes are
// referenced, not copied, and reach the file in batches. Nothing here throws, also when nothing is being recorded.
import type { Side, Slot, SocketMessage } from '../../src-shared/exchange.ts';
import type { Failure } from '../../src-shared/failure.ts';
import type { SessionClosure, SessionDetails, SessionState, Wait } from '../../src-shared/session.ts';
import type { RawRequest, Trace } from '../http/raw/message.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import type { RequestHead, ResponseHead } from '../wire/head.ts';

export interface Recorder {
  /** Opens a session in the state `new`, waiting for a request. */
  openSession(client: Pick<SessionDetails, 'source' | 'clientAddress' | 'clientPort' | 'clientName'>): SessionRecording;
}

export interface SessionRecording {
  /** Its id in the current capture. A session that outlives a change of capture gets a new one. */
  readonly id: number;
  update(details: Partial<SessionDetails>): void;
  setState(state: Exclude<SessionState, 'closed'>, waitingFor: Wait): void;
  /** Adds a line to the session's event log, for what no exchange shows: a CONNECT, a handshake, a GOAWAY. */
  log(text: string): void;
  /** `head` fills the `request` slot. `host` has no port. */
  beginExchange(head: RequestHead, url: string, host: string, parentId?: number): ExchangeRecording;
  /** Exchanges that are still open may finish later. */
  close(closure: SessionClosure): void;
}

export interface ExchangeRecording extends Trace {
  /** 0 when it is not being recorded. */
  readonly id: number;
  readonly session: SessionRecording;
  /** Sets what its session is waiting for, and leaves the session's state as it is. */
  waitFor(wait: Wait): void;
  /** Opens a slot. Its body is `chunked` where an HTTP/1 head declares that, and `plain` otherwise. */
  head(slot: Exclude<Slot, 'request'>, head: RequestHead | ResponseHead): void;
  interim(head: ResponseHead): void;
  /** Adds to a slot's body, with the time of arrival and any trailers. */
  body(slot: Slot, piece: BodyPiece): void;
  /** The slot's body is whole. */
  end(slot: Slot): void;
  /** After a 101, or in a tunnel, the bytes of each direction go on as that side's `plain` body, until `end`. */
  reopen(side: Side): void;
  message(message: SocketMessage): void;
  /** Names a rule that changed the exchange. */
  changedBy(rule: string): void;
  /** A promise, which never rejects, while the disk is behind: await it before reading more from the network. */
  backlog(): Promise<void> | undefined;
  /** Only the first call counts, and whatever is recorded after it is ignored. */
  finish(failure?: Failure): void;
}

/** A request on its way from the proxy through the rules to the origin. */
export interface RecordedRequest extends RawRequest {
  readonly exchange: ExchangeRecording;
  /** The absolute URL, as written. */
  readonly url: string;
  /** The URL's host. In a tunnel to an address, `origin` has the address and this has the name. */
  readonly host: string;
  /** The device's name and address, in lower case. */
  readonly client: readonly string[];
}
