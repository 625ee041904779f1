// The decisions that the proxy leaves to others. It asks each time, so a change of settings takes effect at once.
import type { ConnectionOptions, SecureContext } from 'node:tls';
import type { RecordedRequest } from '../capture/recording.ts';
import type { Latch } from '../http/raw/latch.ts';
import type { RawRequest, RawResponse, RawRoundTripper } from '../http/raw/message.ts';
import type { Origin } from '../http/raw/origin.ts';

/** A client that may use the proxy. */
export interface Device {
  readonly name: string;
  /** Whether it may reach this computer's loopback services. */
  readonly reachesLoopback: boolean;
}

/** How to reach one origin. */
export interface Route {
  /** An `http:`, `https:`, `socks5:` or `socks5h:` URL, with any credentials. */
  readonly proxy: URL | undefined;
  /** Trust and the client certificate. The context should be cached: making one for each handshake is slow. */
  readonly tls: Pick<ConnectionOptions, 'secureContext' | 'rejectUnauthorized'>;
}

export interface RoutePolicy {
  routeTo(origin: Origin): Route;
  /** Takes the lines of `SSLKEYLOGFILE`, where that is set. */
  readonly keyLog: ((line: Buffer) => void) | undefined;
}

/** `pass` leaves TLS untouched and records that there was a tunnel. `ignore` decrypts and records nothing. */
export type Treatment = 'inspect' | 'pass' | 'ignore';

export interface NetworkPolicy extends RoutePolicy {
  /** Null turns the client away. A promise holds it, until there is an answer or it has `left`. */
  admit(address: string, left: Latch): Device | null | Promise<Device | null>;
  /** `address` is what the client connected to, where that was an address and `host` is the name that it said inside. */
  treatment(host: string, address?: string): Treatment;
  /** The leaf certificate for a name or an IP address. */
  leafFor(host: string): Promise<SecureContext>;
  /** Where requests go that are not addressed to a proxy. A path in it is put before theirs. */
  reverseTarget(): URL | undefined;
  /** Answers requests for the port itself, with the page that sets a device up. The scheme says if TLS was used. */
  readonly ownPage: { roundTrip(request: RawRequest): Promise<RawResponse> };
}

export interface RulePolicy {
  /** Called once for each session. The result must follow later changes of the rules. */
  wrap(next: RawRoundTripper): RawRoundTripper<RecordedRequest>;
  /** How many requests to this host a rule answers in the origin's place. Unless it is none, a CONNECT's dial waits. */
  answers(host: string): 'none' | 'some' | 'all';
}
