import type { LaneBar, LaneQuery } from '../../../src-shared/ipc/capture-calls.ts';
import type { Session } from '../../../src-shared/session.ts';
import type { CaptureReader } from '../capture-reader.ts';
import { type LaneReach, OF_SESSION } from './lane-reach.ts';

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
export function laneBars(reader: CaptureReader, reach: LaneReach, session: Session, query: LaneQuery): LaneBar[] {
  const { db } = reader;
  const { from, to, maxBars } = query;
  const sessionId = session.id;
  const earlier = reach.across(session, from, maxBars >> 1);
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
