// Times are milliseconds since the epoch, with fractions.
import type { Failure } from './failure.ts';

export type SessionState = 'new' | 'active' | 'idle' | 'hijacked' | 'closed';

/** What a session can be waiting for, and the words that follow "waiting for". */
export const WAITS = {
  approval: 'the device to be allowed',
  request: 'a request',
  'request-body': 'the request body',
  'client-handshake': "the client's TLS handshake",
  dns: 'DNS',
  connect: 'the connection to the origin',
  'origin-handshake': "the origin's TLS handshake",
  origin: 'the origin',
  'response-body': 'the response body',
  stream: 'more of a stream',
  'client-read': 'the client to read',
  disk: 'the disk',
  breakpoint: 'you, at a breakpoint',
  rule: 'a rule',
  tunnel: 'either side to send',
  nothing: 'nothing',
} as const;

export type Wait = keyof typeof WAITS;

/** How a session came to be. */
export type SessionSource = 'proxy' | 'connect' | 'socks5' | 'reverse' | 'replay' | 'import';

export type SessionProtocol = 'HTTP/1.0' | 'HTTP/1.1' | 'HTTP/2' | 'HTTP/3' | 'WebSocket' | 'TLS' | 'TCP';

export interface CertificateSummary {
  readonly subject: string;
  readonly issuer: string;
  readonly altNames: string;
  readonly validFrom: string;
  readonly validTo: string;
  readonly sha256: string;
}

/** One leg of an intercepted connection. Only the origin's leg has a chain. */
export interface TlsLeg {
  readonly version: string;
  readonly cipher: string;
  readonly sni: string | null;
  readonly alpn: string | null;
  readonly chain: readonly CertificateSummary[];
}

export interface SessionClosure {
  readonly by: 'client' | 'origin' | 'proxy' | 'user';
  readonly reason: string;
}

/** What is learned about a session as it goes. */
export interface SessionDetails {
  readonly source: SessionSource;
  readonly clientAddress: string;
  readonly clientPort: number;
  /** The device's name, or "local". */
  readonly clientName: string;
  /** `host:port` of the latest origin. Null until one is named, and for a host that is not recorded. */
  readonly destination: string | null;
  readonly protocol: SessionProtocol | null;
  readonly clientTls: TlsLeg | null;
  readonly originTls: TlsLeg | null;
  /** What ended the session outside any exchange, such as a client that does not trust the CA. */
  readonly failure: Failure | null;
}

export interface Session extends SessionDetails {
  readonly id: number;
  readonly state: SessionState;
  readonly waitingFor: Wait;
  readonly waitingSince: number;
  readonly openedAt: number;
  readonly closedAt: number | null;
  readonly closure: SessionClosure | null;
  readonly exchangeCount: number;
}
