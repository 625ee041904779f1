import type { Exchange, Moment, StoredMessage } from '../../src-shared/exchange.ts';
import { describeFailure } from '../../src-shared/failure.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatCount, formatSize } from '../../src-shared/quantities.ts';
import { brief } from './brief.ts';
import { readHead } from './read-head.ts';

export interface TimelineEvent {
  /** Milliseconds after the exchange's start. */
  readonly atMs: number;
  readonly title: string;
  readonly detail: string;
}

function startLine(head: string | undefined): string {
  return brief(fieldText(readHead(head ?? '').startLine));
}

function trailersOf(message: StoredMessage | undefined): string {
  return fieldText(message?.trailers.map((field) => field.join(': ')).join('\n') ?? '');
}

/** All that happened in an exchange, in order of time. */
export function timelineOf(exchange: Exchange): TimelineEvent[] {
  const { slots, timings, durationMs, failure, messageCount } = exchange;
  const events: TimelineEvent[] = [];
  function add(when: Moment | number | null, title: string, detail = ''): void {
    const atMs = typeof when === 'string' ? timings[when] : when;
    if (atMs !== undefined && atMs !== null) events.push({ atMs, title, detail });
  }

  add(0, 'Request head', startLine(slots.request.head));
  if (exchange.requestSize > 0) add('requestReceived', 'Request body ended', formatSize(exchange.requestSize));
  if (slots.request.trailers.length > 0) add('requestReceived', 'Request trailers', trailersOf(slots.request));
  add('dnsStart', 'DNS lookup started', exchange.host);
  add('dnsEnd', 'DNS answered');
  add('connectStart', 'Connecting');
  add('connectEnd', 'Connected', exchange.originAddress ?? '');
  add('tlsStart', 'TLS handshake started');
  add('tlsEnd', 'TLS handshake done');
  add('requestSent', 'Request sent', slots.sentRequest ? startLine(slots.sentRequest.head) : '');
  for (const { atMs, head } of exchange.interims) add(atMs, 'Interim response', startLine(head));
  if (slots.response) add(timings.responseStart ?? durationMs, 'Response head', startLine(slots.response.head));
  const ended = timings.responseEnd ?? durationMs;
  if (slots.response?.complete && exchange.responseSize > 0) {
    add(ended, 'Response body ended', formatSize(exchange.responseSize));
  }
  if (slots.response?.trailers.length) add(ended, 'Response trailers', trailersOf(slots.response));
  if (failure) add(durationMs, 'Failed', describeFailure(failure));
  else add(durationMs, 'Ended', messageCount > 0 ? formatCount(messageCount, 'message') : '');
  return events.sort((a, b) => a.atMs - b.atMs);
}
