// Answers the window's questions, so that no query or search runs on the forwarding thread or delays a write.
import type { LaneQuery, PageQuery, ViewQuery } from '../../../src-shared/ipc/capture-calls.ts';
import { notify, serveCalls } from '../../threads/serve-calls.ts';
import { CaptureReader } from '../capture-reader.ts';
import { type Removal, within } from '../file/id-ranges.ts';
import { Census } from './census.ts';
import { kindsIn } from './kinds.ts';
import { Lanes } from './lanes.ts';
import { dumpSessions } from './session-dump.ts';
import { sessionLog } from './session-log.ts';
import { stalledSessions } from './stalled-sessions.ts';
import { View } from './view.ts';

const MAX_VIEWS = 16;
const MESSAGE_PAGE_BYTES = 64 * 1024 ** 2;

let current: { reader: CaptureReader; lanes: Lanes; census: Census } | undefined;
const views = new Map<string, View>();

function opened() {
  if (current === undefined) throw new Error('no capture is open');
  return current;
}

function viewNamed(name: string): View {
  const view = views.get(name);
  if (view === undefined) throw new Error(`there is no view named ${name}`);
  return view;
}

function setView(query: ViewQuery): View {
  if (views.size >= MAX_VIEWS && !views.has(query.view)) throw new Error(`there can be ${MAX_VIEWS} views at most`);
  const view = new View(opened().reader, opened().census, query, notify);
  views.get(query.view)?.close();
  views.set(query.view, view);
  view.follow();
  return view;
}

function close(): void {
  for (const view of views.values()) view.close();
  current?.lanes.stop();
  current?.reader.close();
  current = undefined;
}

/** A file that its writer could not open may not exist yet, and on a full disk may not be readable either. */
function readerOf(path: string, held: boolean): CaptureReader {
  try {
    return new CaptureReader(path);
  } catch (error) {
    if (held) throw error;
    return new CaptureReader(null);
  }
}

const calls = {
  /** Reads this capture from the start. Views keep their queries, but not a session of another capture. */
  open({ path, held, sameIds }: { path: string; held: boolean; sameIds: boolean }): void {
    close();
    const reader = readerOf(path, held);
    current = { reader, lanes: new Lanes(reader), census: new Census(reader) };
    for (const { query } of [...views.values()]) setView(sameIds ? query : { ...query, sessionId: null });
  },
  close: (_: undefined) => close(),

  /** There may be new rows, and these earlier ones have changed. */
  follow({ exchanges, sessions }: { exchanges: readonly number[]; sessions: readonly number[] }): void {
    if (current === undefined) return;
    current.lanes.touch(sessions);
    for (const view of views.values()) view.follow(exchanges);
  },
  remove({ exchanges, sessions }: Removal): void {
    current?.reader.refresh();
    current?.census.forget();
    if (sessions.length > 0) current?.lanes.remove(within(sessions));
    for (const view of views.values()) view.remove(exchanges);
  },

  setView: (query: ViewQuery) => setView(query).state,
  page: (query: PageQuery) => viewNamed(query.view).page(query),
  ids: ({ view, from, to }: { view: string; from: number; to?: number | undefined }) => viewNamed(view).ids(from, to),
  stopView(name: string) {
    viewNamed(name).stop();
    return viewNamed(name).state;
  },
  closeView(name: string): void {
    views.get(name)?.close();
    views.delete(name);
  },

  exchange: (id: number) => opened().reader.exchange(id) ?? null,
  summaries: (ids: readonly number[]) => opened().reader.summaries(ids),
  replays(id: number) {
    const { reader } = opened();
    const latest = reader.db.list(
      'id',
      '(SELECT id FROM exchanges WHERE parent_id = ? ORDER BY id DESC LIMIT 1000)',
      id,
    );
    return reader.summaries(latest.reverse());
  },
  messages({ id, positions, maxBytes }: { id: number; positions: readonly number[]; maxBytes: number }) {
    const page = [];
    let bytes = 0;
    for (const position of positions) {
      const [message] = opened().reader.messages(id, position, maxBytes, 1);
      if (message === undefined || bytes > MESSAGE_PAGE_BYTES) break;
      page.push(message);
      bytes += message.data.length;
    }
    return page;
  },
  filterValues(_: undefined) {
    const { kinds } = kindsIn(opened().reader.db);
    const distinct = (column: 0 | 1 | 2) =>
      [
        ...new Set(
          kinds
            .map((kind) => kind[column])
            .filter(Boolean)
            .map(String),
        ),
      ].sort();
    return { host: distinct(0), method: distinct(1), status: distinct(2) };
  },

  session: (id: number) => opened().reader.session(id) ?? null,
  lanes: (query: LaneQuery) => opened().lanes.page(query),
  log: ({ id, offset, limit }: { id: number; offset: number; limit: number }) =>
    sessionLog(opened().reader, id, offset, limit),
  stalls: (_: undefined) => stalledSessions(opened().reader, Date.now()),
  dump: (_: undefined) => dumpSessions(opened().reader, Date.now()),
};

export type ReaderCalls = typeof calls;

serveCalls(calls);
