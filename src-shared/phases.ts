import type { ExchangeSummary } from './exchange.ts';

/** The phases of an exchange, in their usual order, with their names. */
export const PHASES = {
  dns: 'DNS',
  connect: 'Connect',
  tls: 'TLS',
  send: 'Send',
  wait: 'Wait',
  receive: 'Receive',
} as const;

export type Phase = keyof typeof PHASES;

/** In milliseconds after the exchange's start, and so negative for a dial that came before it. */
export interface PhaseSpan {
  readonly phase: Phase;
  readonly from: number;
  readonly to: number;
}

/** The phases that an exchange has reached. One that has not ended runs to the exchange's end, or to `elapsedMs`. */
export function phasesOf(
  { timings, durationMs }: Pick<ExchangeSummary, 'timings' | 'durationMs'>,
  elapsedMs: number,
): PhaseSpan[] {
  const end = durationMs ?? elapsedMs;
  const spans: PhaseSpan[] = [];
  function add(phase: Phase, from: number | undefined, to: number | undefined): void {
    if (from !== undefined) spans.push({ phase, from, to: Math.max(from, to ?? end) });
  }
  const { requestSent, responseStart } = timings;
  add('dns', timings.dnsStart, timings.dnsEnd ?? timings.connectStart);
  add('connect', timings.connectStart, timings.connectEnd ?? timings.tlsStart);
  add('tls', timings.tlsStart, timings.tlsEnd ?? requestSent);
  const dialled = Math.max(0, spans.at(-1)?.to ?? 0);
  // An origin may answer before the request has been sent whole, and a rule answers with none sent.
  const sent = requestSent !== undefined && requestSent <= (responseStart ?? Number.POSITIVE_INFINITY);
  if (sent || responseStart !== undefined || dialled < end || spans.length === 0) {
    const waitsUnsent = requestSent === undefined && responseStart !== undefined;
    add(waitsUnsent ? 'wait' : 'send', dialled, sent ? requestSent : responseStart);
  }
  if (sent) add('wait', requestSent, responseStart);
  add('receive', responseStart, timings.responseEnd);
  return spans;
}
