import { z } from 'zod';
import {
  type BodyFacts,
  type BodyRange,
  type Entries,
  type Extent,
  FORMS,
  type Found,
  type FoundMessages,
  type JsonMembers,
  type ProtoFiles,
  SPLITS,
  type WirePiece,
} from '../content.ts';
import { call } from './call.ts';

/** The most that crosses to the window at once. */
export const MAX_RANGE_BYTES = 64 * 1024 ** 2;

const count = z.int().min(0);
/** What `content.open` answered. */
const body = count;
const form = z.enum(FORMS);
const slot = z.enum(['request', 'response', 'sentRequest', 'originalResponse']);
const split = z.enum(SPLITS);
const path = z.string().min(1);

const source = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('body'), exchangeId: count, slot }),
  /** The heads and the body as they were sent, with chunk framing. */
  z.object({ kind: z.literal('wire'), exchangeId: count, slot }),
  z.object({ kind: z.literal('message'), exchangeId: count, index: count }),
  z.object({ kind: z.literal('entry'), body, split, index: count }),
]);

const query = z.object({
  text: z.string().min(1).max(1000),
  /** `hex` is bytes written as hexadecimal digits. */
  mode: z.enum(['text', 'regex', 'hex']),
  matchCase: z.boolean(),
});

const messageFilter = z.object({
  /** '' lets any content through. */
  text: z.string().max(1000),
  regex: z.boolean(),
  sender: z.enum(['client', 'origin']).nullable(),
});

export type MessageFilter = z.infer<typeof messageFilter>;
export type BodySource = z.infer<typeof source>;
export type BodyQuery = z.infer<typeof query>;

export const contentCalls = {
  /** Starts to follow a body. `messageType` names a protobuf type in place of the one that would be chosen. */
  'content.open': call(z.object({ source, messageType: z.string().optional() })).returns<number>(),
  /** Cancels all work on it, but for a save. */
  'content.close': call(z.object({ body })).returns(),
  'content.describe': call(z.object({ body })).returns<BodyFacts>(),
  /** Answers soon with what has been decoded of the range, or with `wait`, once all that has arrived of it has been. */
  'content.read': call(
    z.object({ body, form, start: count, length: count.max(MAX_RANGE_BYTES), wait: z.boolean().default(false) }),
  ).returns<BodyRange>(),
  /** Searches for a moment and says how far it came, so a search is cancelled by not going on. */
  'content.search': call(z.object({ body, form, query, from: count })).returns<Found>(),
  /** Goes through a WebSocket's messages from the position `from`, for a moment, as `content.search` does. */
  'content.filterMessages': call(
    z.object({ exchangeId: count, filter: messageFilter, from: count }),
  ).returns<FoundMessages>(),
  /** The members of the object or array that starts at `container`; 0 is the outermost. */
  'content.jsonMembers': call(z.object({ body, container: count, from: count.optional() })).returns<JsonMembers>(),
  'content.entries': call(z.object({ body, split, offset: count, limit: count.max(500) })).returns<Entries>(),
  /** The pieces of a `wire` source that overlap this range. */
  'content.wirePieces': call(z.object({ body, start: count, length: count.max(1024 ** 2) })).returns<WirePiece[]>(),
  /** The SHA-256 of the content that has arrived. */
  'content.digest': call(z.object({ body })).returns<string>(),
  /** Writes what has arrived. Answers null if it was cancelled, which leaves no file. */
  'content.save': call(z.object({ body, form, path })).returns<Extent | null>(),
  'content.cancelSave': call(z.object({ path })).returns(),

  /** Reads the remembered .proto files again. */
  'content.protoFiles': call(z.void()).returns<ProtoFiles>(),
  /** Fails, and adds none, if one cannot be read. */
  'content.addProtoFiles': call(z.object({ paths: z.array(path) })).returns<ProtoFiles>(),
  'content.removeProtoFile': call(z.object({ path })).returns<ProtoFiles>(),
};

export interface ContentPushes {
  /** More of this body has arrived or been decoded. */
  'content.changed': number;
}
