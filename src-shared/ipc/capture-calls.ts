import { z } from 'zod';
import type { EventBatch } from '../events.ts';
import type { Exchange, ExchangeSummary, SocketMessage } from '../exchange.ts';
import type { Session } from '../session.ts';
import { call } from './call.ts';

export interface CaptureStatus {
  readonly path: string;
  /** The file's name without its extension. */
  readonly name: string;
  /** It is one of the app's own recordings, in the data folder. */
  readonly own: boolean;
  /** Goes up when another capture is opened: every id from before is then void. */
  readonly generation: number;
  readonly paused: boolean;
  /** Why recording has stopped, such as a full disk. Traffic goes on; `capture.setPaused(false)` tries again. */
  readonly fault: string | null;
  /** Why this is a new capture, or a copy, in place of the one that was to be opened; or that its file has gone. */
  readonly notice: string | null;
  readonly sizeBytes: number;
  /** Past this, the oldest unpinned exchanges of an own recording are deleted. */
  readonly sizeLimitBytes: number | null;
  /** What `capture.undo` would bring back. */
  readonly undo: 'delete' | 'clear' | null;
  /** Other captures that were open lately and still exist, latest first. */
  readonly recent: readonly string[];
}

/** `id` is the order of recording, with each replay under its parent. `size` is the response's. */
export const SORT_COLUMNS = [
  'id',
  'session',
  'status',
  'method',
  'host',
  'path',
  'url',
  'type',
  'version',
  'requestSize',
  'size',
  'startedAt',
  'duration',
  'pinned',
  'comment',
] as const;

export type SortColumn = (typeof SORT_COLUMNS)[number];

export interface ViewState {
  readonly view: string;
  /** Goes up whenever rows may have come, gone, moved or changed. */
  readonly revision: number;
  /** Rows found so far. */
  readonly count: number;
  /** Exchanges in the capture. */
  readonly total: number;
  /** `searching` until the capture has been gone through once; then `live`, which follows the traffic. */
  readonly phase: 'searching' | 'live' | 'stopped';
  /** From 0 to 1. */
  readonly progress: number;
  /** Why the search stopped by itself. */
  readonly error: string | null;
}

export interface ViewPage extends ViewState {
  readonly offset: number;
  readonly rows: readonly ExchangeSummary[];
  /** Where each id of `locate` is at this revision, or -1. */
  readonly located: readonly number[];
  /** How many rows the `anchor` has moved. */
  readonly shift: number;
}

export interface LaneBar
  extends Pick<ExchangeSummary, 'id' | 'method' | 'url' | 'status' | 'startedAt' | 'durationMs' | 'timings'> {
  readonly failed: boolean;
  /** Where there is no room for a bar each, one stands for all that started from `startedAt` until this time. */
  readonly denseUntil: number | null;
}

export type LaneRow =
  | { readonly kind: 'group'; readonly name: string; readonly sessions: number; readonly open: number }
  | { readonly kind: 'lane'; readonly session: Session; readonly bars: readonly LaneBar[] };

export interface LanePage {
  /** Rows in all, the groups' headings among them. Lanes are newest first. */
  readonly count: number;
  readonly offset: number;
  readonly rows: readonly LaneRow[];
  /** The row of the session `locate`, or -1. */
  readonly located: number;
  /** How many rows the `anchor` has moved. */
  readonly shift: number;
  /** From the first session's start to the last one's end, or to now while one is open. */
  readonly span: { readonly from: number; readonly to: number } | null;
  readonly openSessions: number;
}

export interface Stalls {
  /** The sessions that are stalled now. */
  readonly ids: readonly number[];
  /** When the next one will be, if nothing happens until then. */
  readonly nextAt: number | null;
}

export interface SessionLogEntry {
  readonly at: number;
  readonly text: string;
  readonly exchangeId: number | null;
}

export interface SessionLog {
  readonly entries: readonly SessionLogEntry[];
  /** The `offset` of the next page, if there is one. */
  readonly next: number | null;
}

const id = z.int().min(0);
const ids = z.array(id);
const path = z.string().min(1);
const offset = z.int().min(0);
/** Any name that the caller likes. */
const view = z.string().min(1).max(100);

/** Where a row was when the caller last looked. The page's offset moves with it, so what is on show stays put. */
const anchor = z.object({ id, index: offset }).nullable().default(null);

const viewQuery = z.object({
  view,
  filter: z.string().default(''),
  sessionId: id.nullable().default(null),
  sort: z.enum(SORT_COLUMNS).default('id'),
  descending: z.boolean().default(false),
});

const pageQuery = z.object({
  view,
  /** `end` gives the last rows. */
  offset: z.union([offset, z.literal('end')]),
  limit: z.int().min(0).max(1000),
  locate: ids.max(16).default([]),
  anchor,
});

const laneQuery = z.object({
  /** The time range that bars are wanted for, in milliseconds since the epoch. */
  from: z.number(),
  to: z.number(),
  offset,
  limit: z.int().min(0).max(500),
  groupBy: z.enum(['none', 'device', 'host']).default('none'),
  /** Names of the groups whose lanes are left out. */
  collapsed: z.array(z.string()).default([]),
  show: z.enum(['all', 'open', 'stalled']).default('all'),
  /** For each lane. */
  maxBars: z.int().min(1).max(1000).default(150),
  locate: id.nullable().default(null),
  anchor,
});

export type ViewQuery = z.output<typeof viewQuery>;
export type PageQuery = z.output<typeof pageQuery>;
export type LaneQuery = z.output<typeof laneQuery>;

export const captureCalls = {
  'capture.status': call(z.void()).returns<CaptureStatus>(),
  /** While paused, traffic is forwarded and new exchanges are not recorded, except for replays. */
  'capture.setPaused': call(z.object({ paused: z.boolean() })).returns<CaptureStatus>(),
  'capture.new': call(z.void()).returns<CaptureStatus>(),
  /** Recording goes on in that file. If it is refused, the current capture stays open. */
  'capture.open': call(z.object({ path })).returns<CaptureStatus>(),
  /** Copies the capture, replacing any file at `path`, and goes on recording there. Ids stay as they are. */
  'capture.saveAs': call(z.object({ path })).returns<CaptureStatus>(),
  'capture.setSizeLimit': call(z.object({ bytes: z.int().min(1_000_000).nullable() })).returns<CaptureStatus>(),
  /** Removes everything but what is pinned or still open. */
  'capture.clear': call(z.void()).returns(),
  /** Brings back the latest delete or clear, and answers whether there was one. */
  'capture.undo': call(z.void()).returns<boolean>(),
  /** Values in this capture, for `completeFilter`. */
  'capture.filterValues': call(z.void()).returns<{ host: string[]; method: string[]; status: string[] }>(),

  /** Starts a list of exchanges, in place of any of that name. It outlives a change of capture. Fails on a bad filter. */
  'view.set': call(viewQuery).returns<ViewState>(),
  'view.page': call(pageQuery).returns<ViewPage>(),
  /** The ids of the rows from `from` up to but not including `to`, for selecting many. */
  'view.ids': call(z.object({ view, from: offset.default(0), to: offset.optional() })).returns<number[]>(),
  /** Cancels the search and keeps the rows found so far. */
  'view.stop': call(z.object({ view })).returns<ViewState>(),
  'view.close': call(z.object({ view })).returns(),

  'exchange.get': call(z.object({ id })).returns<Exchange | null>(),
  /** Those that exist, in the order asked for. */
  'exchange.summaries': call(z.object({ ids: ids.max(1000) })).returns<ExchangeSummary[]>(),
  /** Its latest 1,000 replays, oldest first. */
  'exchange.replays': call(z.object({ id })).returns<ExchangeSummary[]>(),
  /** The messages at these positions. Each one's `data` is cut to `maxBytes`; `size` is its whole length. */
  'exchange.messages': call(
    z.object({ id, positions: z.array(offset).max(1000), maxBytes: offset.default(65_536) }),
  ).returns<Array<SocketMessage & { readonly size: number }>>(),
  'exchange.pin': call(z.object({ ids, pinned: z.boolean() })).returns(),
  'exchange.comment': call(z.object({ id, comment: z.string().max(100_000) })).returns(),
  'exchange.delete': call(z.object({ ids })).returns(),

  'session.get': call(z.object({ id })).returns<Session | null>(),
  'session.lanes': call(laneQuery).returns<LanePage>(),
  'session.stalls': call(z.void()).returns<Stalls>(),
  /** In order of time. `offset` and `limit` count exchanges, each of which gives several entries. */
  'session.log': call(
    z.object({ id, offset: offset.default(0), limit: z.int().min(1).max(1000).default(200) }),
  ).returns<SessionLog>(),
  /** Each open session, its state, and what it has been waiting for and for how long. */
  'session.dump': call(z.void()).returns<string>(),
};

export interface CapturePushes {
  'capture.status': CaptureStatus;
  /** Sent from the first `view.set` or `session.lanes` on. */
  'capture.events': EventBatch;
  'view.changed': ViewState;
}
