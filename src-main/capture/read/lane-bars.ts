import type { LaneBar, LaneQuery } from '../../../src-shared/ipc/capture-calls.ts';
import type { CaptureReader } from '../capture-reader.ts';

/** How many of the exchanges that began before a range are checked for reaching into it, besides the open ones. */
const LOOK_BACK = 50;

const OF_SESSION = 'exchanges INDEXED BY exchanges_by_session WHERE session_id = ?';

/** For each of `count` equal parts of the range that has any: its first exchange, and when its last one began. */
function sample(reader: CaptureReader, sessionId: number, from: number, to: number, count: number) {
  const inPart = `FROM ${OF_SESSION} AND started_at >= part.start AND started_at < part.start + part.width`;
  const parts = reader.db.all<[number | null, number | null, number | null]>(
    `WITH RECURSIVE part(n, start, width) AS (SELECT 1, ?, ? UNION ALL SELECT n + 1, start + width, width FROM part WHERE n < ?)
      SELECT (SELECT id ${inPart} ORDER BY started_at LIMIT 1), (SELECT min(started_at) ${inPart}),
        (SELECT max(started_at) ${inPart}) FROM part`,
    ...[from, (to - from) / count, count, sessionId, sessionId, sessionId],
  );
  return new Map(
    parts.flatMap(([id, first, last]) => (id === null ? [] : [[id, first === last ? null : last] as const])),
  );
}

/** At most `maxBars` bars of the exchanges that began in the range, after those that reach into it from before. */
export function laneBars(reader: CaptureReader, sessionId: number, { from, to, maxBars }: LaneQuery): LaneBar[] {
  const { db } = reader;
  const earlier = db.list(
    'id',
    `(SELECT id FROM (SELECT id, started_at, duration_ms FROM ${OF_SESSION} AND started_at < ? ORDER BY started_at DESC LIMIT ?)
        WHERE started_at + duration_ms >= ?
      UNION SELECT id FROM exchanges INDEXED BY open_exchanges WHERE duration_ms IS NULL AND session_id = ? AND started_at < ?
      LIMIT ?)`,
    ...[sessionId, from, LOOK_BACK, from, sessionId, from, maxBars >> 1],
  );
  const room = maxBars - earlier.length;
  const begun = db.list(
    'id',
    `(SELECT id FROM ${OF_SESSION} AND started_at BETWEEN ? AND ? LIMIT ?)`,
    sessionId,
    from,
    to,
    room + 1,
  );
  const dense = begun.length > room ? sample(reader, sessionId, from, to + 0.001, room) : undefined;
  return reader.summaries([...earlier, ...(dense?.keys() ?? begun)]).map((summary) => {
    const { id, method, url, status, startedAt, durationMs, timings, failure } = summary;
    const denseUntil = dense?.get(id) ?? null;
    return {
      id,
      method,
      url: url.slice(0, 300),
      status,
      startedAt,
      durationMs,
      timings,
      failed: failure !== null,
      denseUntil,
    };
  });
}
