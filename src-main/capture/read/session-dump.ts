import type { ExchangeSummary } from '../../../src-shared/exchange.ts';
import { fieldText } from '../../../src-shared/field-text.ts';
import { type Session, WAITS } from '../../../src-shared/session.ts';
import { stallsAt } from '../../../src-shared/stalls.ts';
import { hostPort } from '../../http/raw/origin.ts';
import type { CaptureReader } from '../capture-reader.ts';
import { stalledSessions } from './stalled-sessions.ts';

function elapsed(ms: number): string {
  const seconds = Math.max(0, ms) / 1000;
  return seconds < 120 ? `${seconds.toFixed(1)} s` : `${Math.floor(seconds / 60)} minutes`;
}

function exchangeLines(
  { id, method, url, status, startedAt, requestSize, responseSize }: ExchangeSummary,
  now: number,
) {
  const response = status === null ? 'no response yet' : `${status} with ${responseSize} bytes so far`;
  return [
    `  exchange ${id}: ${method} ${fieldText(url.slice(0, 500))}`,
    `    open for ${elapsed(now - startedAt)}, ${requestSize} bytes sent, ${response}`,
  ];
}

function sessionLines(session: Session, now: number): string[] {
  const { id, state, waitingFor, waitingSince, clientName, clientAddress, clientPort, exchangeCount } = session;
  const client = clientPort === 0 ? clientName : `${clientName} (${hostPort(clientAddress, clientPort)})`;
  const facts = [
    `${client} → ${session.destination ?? 'no origin yet'}`,
    [session.protocol, session.clientTls?.version].filter(Boolean).join(' over '),
    `open for ${elapsed(now - session.openedAt)}`,
    `${exchangeCount} ${exchangeCount === 1 ? 'exchange' : 'exchanges'}`,
  ];
  const stalled = stallsAt(session) <= now ? ', stalled' : '';
  return [
    `session ${id} [${state}${stalled}, waiting for ${WAITS[waitingFor]}, ${elapsed(now - waitingSince)}]:`,
    `  ${facts.filter(Boolean).join(', ')}`,
  ];
}

/** Each open session with its open exchanges, in the manner of Go's goroutine dump. The stalled ones come first. */
export function dumpSessions(reader: CaptureReader, now: number): string {
  const stalled = stalledSessions(reader, now).ids;
  const ids = new Set([...stalled, ...reader.db.list('id', 'sessions WHERE closed_at IS NULL')]);
  const blocks = [...ids].flatMap((id) => {
    const session = reader.session(id);
    if (session === undefined || session.closedAt !== null) return [];
    const open = reader.db.list(
      'id',
      'exchanges INDEXED BY open_exchanges WHERE duration_ms IS NULL AND session_id = ?',
      id,
    );
    const exchanges = reader.summaries(open).flatMap((exchange) => exchangeLines(exchange, now));
    return [[...sessionLines(session, now), ...exchanges].join('\n')];
  });
  const heading = `${blocks.length} open ${blocks.length === 1 ? 'session' : 'sessions'} at ${new Date(now).toISOString()}${stalled.length > 0 ? `, ${stalled.length} stalled` : ''}`;
  return `${[heading, ...blocks].join('\n\n')}\n`;
}
