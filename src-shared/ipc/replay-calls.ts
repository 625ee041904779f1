import { z } from 'zod';
import { type Draft, draftSchema, exchangeRefSchema } from '../draft.ts';
import { call } from './call.ts';

export const MAX_REPEATS = 100_000;
export const MAX_CONCURRENCY = 256;

/** One exchange of a send. There are several where redirects were followed. */
const hopSchema = z.object({
  /** Null until it can be read from the capture, and where it could not be recorded. */
  exchange: exchangeRefSchema.nullable(),
  method: z.string(),
  url: z.string(),
  status: z.int().nullable(),
  /** The send's error befell this exchange, and is recorded on it. */
  failed: z.boolean().optional(),
  location: z.string().nullable(),
  /** The `Cookie` that was sent, and each `Set-Cookie` that came back. */
  cookie: z.string().nullable(),
  setCookies: z.array(z.string()),
});

const sendSchema = z.object({
  id: z.string(),
  startedAt: z.number(),
  hops: z.array(hopSchema),
  /** Null while it is under way. */
  durationMs: z.number().nullable(),
  /** Why it did not reach the end of a final response. */
  error: z.string().nullable(),
});

export const replayTabSchema = z.object({
  id: z.string(),
  draft: draftSchema,
  /** Oldest first. */
  sends: z.array(sendSchema),
});

export type Hop = z.infer<typeof hopSchema>;
export type Send = z.infer<typeof sendSchema>;
export type ReplayTab = z.infer<typeof replayTabSchema>;

export interface Outcome {
  /** The status, or the cause of a failure. */
  readonly label: string;
  readonly status: number | null;
  readonly count: number;
}

export interface Latencies {
  readonly minMs: number;
  readonly p50Ms: number;
  readonly p95Ms: number;
  readonly p99Ms: number;
  readonly maxMs: number;
  readonly buckets: ReadonlyArray<{ readonly fromMs: number; readonly toMs: number; readonly count: number }>;
}

/** How far a repeat, or the replay of a selection, has come. */
export interface RunProgress {
  readonly id: string;
  readonly state: 'running' | 'finished' | 'cancelled';
  readonly total: number;
  readonly done: number;
  readonly elapsedMs: number;
  readonly outcomes: readonly Outcome[];
  readonly latencies: Latencies | null;
}

/** The caller's name for a send or a run, by which it is reported and cancelled. */
const id = z.string().min(1).max(100);

export const replayCalls = {
  'replay.draft': call(z.object({ exchangeId: z.int() })).returns<Draft>(),
  /** The draft as raw mode would start with it. */
  'replay.raw': call(z.object({ draft: draftSchema })).returns<NonNullable<Draft['raw']>>(),
  /** Answers when the send is over. Fails, with nothing sent, if the draft cannot be written as a request. */
  'replay.send': call(z.object({ id, draft: draftSchema })).returns<Send>(),
  'replay.repeat': call(
    z.object({
      id,
      draft: draftSchema,
      count: z.int().min(1).max(MAX_REPEATS),
      concurrency: z.int().min(1).max(MAX_CONCURRENCY),
    }),
  ).returns<RunProgress>(),
  /** Replays exchanges unedited, one after another, in the order in which they began. */
  'replay.inOrder': call(
    z.object({ id, exchangeIds: z.array(z.int()).min(1).max(MAX_REPEATS), options: draftSchema.shape.options }),
  ).returns<RunProgress>(),
  'replay.cancel': call(z.object({ id })).returns(),
  /** Cancels the send or the run that this session belongs to, and answers whether there is one. */
  'replay.closeSession': call(z.object({ id: z.int() })).returns<boolean>(),

  /** What the jar would send to this URL, as `name=value`. */
  'replay.cookies': call(z.object({ url: z.string() })).returns<string[]>(),
  'replay.clearCookies': call(z.void()).returns(),

  'replay.tabs': call(z.void()).returns<{ tabs: ReplayTab[]; activeId: string | null }>(),
  /** `order` names every tab that is open, and `changed` holds those that differ from what was last saved. */
  'replay.saveTabs': call(
    z.object({ order: z.array(z.string()), activeId: z.string().nullable(), changed: z.array(replayTabSchema) }),
  ).returns(),
};

export interface ReplayPushes {
  'replay.sending': Send;
  'replay.running': RunProgress;
}
