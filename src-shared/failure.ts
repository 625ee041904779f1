/** Who caused a failure. `proxy` is Roundtrip itself. */
export type FailureSide = 'client' | 'origin' | 'upstream proxy' | 'proxy' | 'rule';

export type FailurePhase =
  'request head' | 'request body' | 'DNS' | 'connect' | 'TLS handshake' | 'response head' | 'response body' | 'tunnel';

/** Stable: scripts match on these, so codes are added and never renamed. */
export type FailureCode =
  | 'malformed'
  | 'ambiguous-framing'
  | 'head-too-large'
  | 'dns'
  | 'refused'
  | 'unreachable'
  | 'timeout'
  | 'certificate'
  | 'certificate-rejected'
  | 'tls'
  | 'closed'
  | 'reset'
  | 'cancelled'
  | 'forbidden'
  | 'loop'
  | 'blocked'
  | 'script'
  | 'interrupted'
  | 'other';

export interface Failure {
  readonly code: FailureCode;
  readonly side: FailureSide;
  readonly phase: FailurePhase;
  readonly cause: string;
}

/** Such as "origin: TLS handshake: certificate has expired". */
export function describeFailure(failure: Failure): string {
  return `${failure.side}: ${failure.phase}: ${failure.cause}`;
}

/** The text of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of anything thrown, such as a system or TLS error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
