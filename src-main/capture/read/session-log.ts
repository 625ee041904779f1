import type { Exchange, Moment, Side } from '../../../src-shared/exchange.ts';
import { describeFailure } from '../../../src-shared/failure.ts';
import { fieldText } from '../../../src-shared/field-text.ts';
import type { SessionLog, SessionLogEntry } from '../../../src-shared/ipc/capture-calls.ts';
import type { Session } from '../../../src-shared/session.ts';
import { hostPort } from '../../http/raw/origin.ts';
import { ResponseHead } from '../../wire/head.ts';
import type { CaptureReader } from '../capture-reader.ts';

/** For each body and for an exchange's messages; the exchange itself shows them all. */
const MAX_LISTED = 20;
const MAX_LINES = 5000;

const MOMENT_TEXTS: { readonly [M in Moment]?: string } = {
  dnsStart: 'looking up the origin',
  dnsEnd: 'found its address',
  connectStart: 'connecting to the origin',
  connectEnd: 'connected to the origin',
  tlsStart: "the origin's TLS handshake began",
  tlsEnd: "the origin's TLS handshake ended",
  requestSent: 'request sent to the origin',
};

type Line = readonly [atMs: number, text: string];

const startLine = (head: string) => fieldText(new ResponseHead(head).startLine.slice(0, 300));

function bodyLines(
  reader: CaptureReader,
  exchange: Exchange,
  side: Side,
  headAt: number,
  endAt: number | undefined,
): Line[] {
  const lines: Line[] = [];
  if ((exchange.slots[side]?.wireSize ?? 0) > 0) {
    for (const { atMs, dataLength } of reader.arrivals(exchange.id, side)) {
      if (dataLength === 0) continue;
      const more = lines.length === MAX_LISTED;
      const size = side === 'request' ? exchange.requestSize : exchange.responseSize;
      lines.push([Math.max(atMs, headAt), `${side} body: ${more ? `goes on, to ${size}` : dataLength} bytes`]);
      if (more) break;
    }
  }
  const names = exchange.slots[side]?.trailers.map(([name]) => name).join(', ');
  if (names) lines.push([Math.max(endAt ?? 0, lines.at(-1)?.[0] ?? headAt), `${side} trailers: ${names}`]);
  return lines;
}

function exchangeLines(reader: CaptureReader, exchange: Exchange): Line[] {
  const { id, slots, timings, durationMs, failure, startedAt, messageCount } = exchange;
  const lines: Line[] = [[0, `request head: ${startLine(slots.request.head)}`]];
  lines.push(...bodyLines(reader, exchange, 'request', 0, timings.requestReceived));
  for (const [moment, text] of Object.entries(MOMENT_TEXTS)) {
    const atMs = timings[moment as Moment];
    if (atMs !== undefined) lines.push([atMs, text]);
  }
  for (const { head, atMs } of exchange.interims) lines.push([atMs, `interim response: ${startLine(head)}`]);
  if (slots.response !== undefined) {
    const [first] = reader.arrivals(id, 'response');
    const headAt = timings.responseStart ?? first?.atMs ?? durationMs ?? 0;
    if (slots.response.head !== '') lines.push([headAt, `response head: ${startLine(slots.response.head)}`]);
    lines.push(...bodyLines(reader, exchange, 'response', headAt, timings.responseEnd));
  }
  let listed = 0;
  for (const { at, from, kind, size } of messageCount === 0 ? [] : reader.messages(id, 0, 0)) {
    const more = listed++ === MAX_LISTED;
    lines.push([
      at - startedAt,
      more ? `messages go on, to ${messageCount}` : `${kind} message from the ${from}: ${size} bytes`,
    ]);
    if (more) break;
  }
  if (durationMs !== null) lines.push([durationMs, failure === null ? 'end' : `failed: ${describeFailure(failure)}`]);
  return lines;
}

function endLines({ closedAt, closure, failure, waitingSince }: Session): Line[] {
  const lines: Line[] = failure === null ? [] : [[closedAt ?? waitingSince, `failed: ${describeFailure(failure)}`]];
  if (closedAt === null) return lines;
  return [...lines, [closedAt, closure === null ? 'closed' : `closed by the ${closure.by}: ${closure.reason}`]];
}

/** The events of `limit` exchanges from the position `offset`, and the session's own events of that time. */
export function sessionLog(reader: CaptureReader, id: number, offset: number, limit: number): SessionLog {
  const session = reader.session(id);
  if (session === undefined) return { entries: [], next: null };
  const page = reader.db.all<[number, number]>(
    'SELECT id, started_at FROM exchanges WHERE session_id = ? ORDER BY started_at LIMIT ? OFFSET ?',
    ...[id, limit + 1, offset],
  );
  const following = page[limit];
  const own = reader.db.all<[number, string]>(
    `SELECT at, text FROM session_log WHERE session_id = ? AND at >= ? AND at < ? ORDER BY at LIMIT ${MAX_LINES}`,
    ...[id, offset === 0 ? 0 : (page[0]?.[1] ?? Number.MAX_VALUE), following?.[1] ?? Number.MAX_VALUE],
  );
  const client = session.clientPort === 0 ? session.clientName : hostPort(session.clientAddress, session.clientPort);
  const entryOf = ([at, text]: Line): SessionLogEntry => ({ at, text, exchangeId: null });
  const entries = own.map(entryOf);
  for (const [exchangeId] of page.slice(0, limit)) {
    const exchange = reader.exchange(exchangeId);
    if (exchange === undefined) continue;
    for (const [atMs, text] of exchangeLines(reader, exchange))
      entries.push({ at: exchange.startedAt + atMs, text, exchangeId });
  }
  if (following === undefined) entries.push(...endLines(session).map(entryOf));
  entries.sort((a, b) => a.at - b.at);
  if (offset === 0) entries.unshift(entryOf([session.openedAt, `opened by ${client}`]));
  return { entries, next: following === undefined ? null : offset + limit };
}
