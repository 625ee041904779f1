import {
  describeFailure,
  errorCode,
  type Failure,
  type FailureCode,
  type FailurePhase,
  type FailureSide,
  messageOf,
} from '../../../src-shared/failure.ts';

interface TransferErrorDetails {
  /** The error of the socket or library underneath. */
  readonly cause?: unknown;
  /** What was received and could not be used. */
  readonly bytes?: Buffer;
  /** The HTTP/2 error code of a stream reset. */
  readonly resetCode?: number;
}

/** Why an exchange or a connection failed: the side, the phase and the cause, with a stable code. */
export class TransferError extends Error {
  override readonly name = 'TransferError';
  readonly code: FailureCode;
  readonly failure: Failure;
  readonly bytes: Buffer | undefined;
  readonly resetCode: number | undefined;

  constructor(
    code: FailureCode,
    side: FailureSide,
    phase: FailurePhase,
    cause: string,
    details: TransferErrorDetails = {},
  ) {
    const failure = { code, side, phase, cause };
    super(describeFailure(failure), details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.failure = failure;
    this.bytes = details.bytes;
    this.resetCode = details.resetCode;
  }
}

const SYSTEM_ERRORS: Readonly<Record<string, readonly [FailureCode, string]>> = {
  ENOTFOUND: ['dns', 'no such host'],
  EAI_AGAIN: ['dns', 'the name server did not answer'],
  ECONNREFUSED: ['refused', 'connection refused'],
  EHOSTUNREACH: ['unreachable', 'no route to the host'],
  ENETUNREACH: ['unreachable', 'the network is unreachable'],
  EADDRNOTAVAIL: ['unreachable', 'the address is not available'],
  ETIMEDOUT: ['timeout', 'timed out'],
  ECONNRESET: ['reset', 'connection reset'],
  EPIPE: ['reset', 'connection closed while writing'],
  EMFILE: ['other', 'too many open files'],
};

/** The reason in a TLS error, without the library's error number and source line. */
export function tlsReason(error: Error): string {
  const code = errorCode(error);
  const reason = code?.startsWith('ERR_SSL_')
    ? code.slice(8)
    : /:([A-Z0-9_]{8,}):(?!.*OPENSSL)/.exec(error.message)?.[1];
  return reason?.replaceAll('_', ' ').toLowerCase() ?? error.message;
}

/** Places any error at a side and a phase, unless it already has them. */
export function asTransferError(error: unknown, side: FailureSide, phase: FailurePhase): TransferError {
  if (error instanceof TransferError) return error;
  if (error instanceof Error && (errorCode(error)?.startsWith('ERR_SSL_') || /SSL routines/.test(error.message))) {
    // In TLS 1.3 a server judges the client's certificate after the client has finished its handshake.
    const reason = tlsReason(error);
    const late = /alert .*(?:certificate|unknown ca|handshake)/.test(reason);
    return new TransferError('tls', side, late ? 'TLS handshake' : phase, reason, { cause: error });
  }
  const [code, cause] = SYSTEM_ERRORS[errorCode(error) ?? ''] ?? ['other', messageOf(error)];
  return new TransferError(code, side, phase, cause, { cause: error });
}
