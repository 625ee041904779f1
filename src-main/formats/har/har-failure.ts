import type { Failure } from '../../../src-shared/failure.ts';
import type { HarEntry } from './har-schema.ts';

/** The words of Chromium, Firefox, Java and the socket libraries for each kind of failure. The first match counts. */
const KINDS: ReadonlyArray<readonly [RegExp, Failure['code'], Failure['side'], Failure['phase']?]> = [
  [/BLOCKED/i, 'blocked', 'client', 'request head'],
  [/CONNECTION.(?:RESET|ABORTED)|NET_RESET|ECONNRESET/i, 'reset', 'origin'],
  [/ABORT|CANCEL/i, 'cancelled', 'client'],
  [/NAME_NOT_RESOLVED|UNKNOWN.?HOST|ENOTFOUND|getaddrinfo|\bDNS/i, 'dns', 'origin', 'DNS'],
  [/CONNECTION.REFUSED|ECONNREFUSED/i, 'refused', 'origin', 'connect'],
  [/UNREACHABLE|DISCONNECTED/i, 'unreachable', 'origin', 'connect'],
  [/CERT/i, 'certificate', 'origin', 'TLS handshake'],
  [/SSL|TLS/i, 'tls', 'origin', 'TLS handshake'],
  [/TIMED?.?OUT/i, 'timeout', 'origin'],
  [/CLOSED|EMPTY_RESPONSE|INCOMPLETE|LENGTH_MISMATCH/i, 'closed', 'origin'],
];

export function failureFrom({ response, _error }: HarEntry, answered: boolean): Failure | null {
  const charles = /^(?:EXCEPTION|FAILED)$/.test(response?._charlesStatus ?? '') && 'Charles recorded a failure';
  const named = response?._error || response?._failureText || response?._errorMessage || _error || charles;
  const cause = named || (!answered && (response?.statusText || 'no response was recorded'));
  if (!cause) return null;
  const [, code = 'other', side = 'origin', phase = 'response head'] = KINDS.find(([words]) => words.test(cause)) ?? [];
  return { code, side, phase: answered ? 'response body' : phase, cause };
}
