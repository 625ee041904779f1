// HAR has the lengths of phases that follow each other, and a capture has moments.
import type { Moment, Timings } from '../../../src-shared/exchange.ts';
import type { HarEntry } from './har-schema.ts';

function known(length: number | undefined): number {
  return Math.max(0, length ?? 0);
}

export function momentsOf({ timings: phases = {}, time }: HarEntry, answered: boolean) {
  const [dns, connect, ssl] = [known(phases.dns), known(phases.connect), known(phases.ssl)];
  const [blocked, send] = [known(phases.blocked), known(phases.send)];
  const sum = blocked + dns + connect + send + known(phases.wait) + known(phases.receive);
  const total = time !== undefined && time >= 0 ? time : sum;
  // HAR 1.2 counts `ssl` within `connect`, but mitmproxy and Firefox count it apart.
  const sslApart = ssl > connect || Math.abs(sum + ssl - total) < 0.01;

  const timings: { [M in Moment]?: number } = {};
  let at = blocked;
  function phase(start: Moment, end: Moment, length: number): void {
    if (length === 0) return;
    timings[start] = at;
    at += length;
    timings[end] = at;
  }
  phase('dnsStart', 'dnsEnd', dns);
  phase('connectStart', 'connectEnd', sslApart ? connect : connect - ssl);
  phase('tlsStart', 'tlsEnd', ssl);
  if (answered) {
    timings.requestSent = at + send;
    timings.responseStart = timings.requestSent + known(phases.wait);
    timings.responseEnd = timings.responseStart + known(phases.receive);
  }
  return { timings, durationMs: total };
}

function rounded(length: number): number {
  return Math.round(length * 1000) / 1000;
}

/** Phases that add up to `time`. What was dialled before the exchange began is no part of it. */
export function harTimingsOf(moments: Timings, durationMs: number | null) {
  let at = 0;
  function until(moment: number | undefined): number {
    const length = rounded(Math.max(0, (moment ?? 0) - at));
    at += length;
    return length;
  }
  const optional = (end: number | undefined) => (end !== undefined && end > 0 ? until(end) : -1);

  const blocked = optional(moments.dnsStart ?? moments.connectStart ?? moments.tlsStart);
  const dns = optional(moments.dnsEnd);
  const connect = optional(moments.tlsEnd ?? moments.connectEnd);
  const handshake = known(moments.tlsEnd) - known(moments.tlsStart);
  const ssl = connect >= 0 && handshake > 0 ? Math.min(connect, rounded(handshake)) : -1;
  const send = until(Math.min(moments.requestSent ?? 0, moments.responseStart ?? Number.POSITIVE_INFINITY));
  const wait = until(moments.responseStart ?? durationMs ?? 0);
  const receive = until(durationMs ?? moments.responseEnd);
  return { time: rounded(at), timings: { blocked, dns, connect, ssl, send, wait, receive } };
}
