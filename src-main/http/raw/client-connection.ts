import type { Latch } from './latch.ts';
import type { Farewell, RawRoundTripper } from './message.ts';

/** Why a client connection takes no more requests. */
export interface Retirement extends Farewell {
  /** `origin` where the origin closed, reset or sent GOAWAY while no request was there to fail in its place. */
  readonly by: 'origin' | 'client';
  readonly reason: string;
  readonly reset?: boolean;
}

export interface ClientConnectionOptions {
  /** 1 MiB by default. */
  readonly maxHeadBytes?: number | undefined;
  /** HTTP/1: how long to wait for the rest of a 408 on an idle connection, if the origin does not close it first. */
  readonly farewellMs?: number | undefined;
  /** Called when the last open exchange has ended and another may follow. */
  readonly onIdle?: () => void;
}

/**
 * One connection to an origin. A request's `cancelled` breaks its exchange off, and its reason is then what the round
 * trip or the body rejects with. A request body that will not be sent to its end is cancelled.
 */
export interface ClientConnection extends RawRoundTripper {
  readonly protocol: 'http/1.1' | 'h2';
  /** Whether `roundTrip` may be called now. */
  readonly available: boolean;
  readonly retired: Latch<Retirement>;
  /** Closes now if it is idle, and otherwise once its exchanges have ended. */
  close(): void;
  /** Closes now, with a TCP reset if asked. */
  destroy(reset?: boolean): void;
}
