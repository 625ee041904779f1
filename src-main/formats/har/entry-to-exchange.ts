import type { Page, Slot, SocketMessage } from '../../../src-shared/exchange.ts';
import type { SessionProtocol } from '../../../src-shared/session.ts';
import type { ExchangePart, ImportedMessage } from '../../capture/imported.ts';
import { hostPort, splitUrl } from '../../http/raw/origin.ts';
import { toByteText } from '../byte-text.ts';
import type { ImportItem } from '../import-item.ts';
import type { ImportLimits } from '../import-limits.ts';
import { type HarBody, requestBodyFrom, responseBodyFrom } from './har-bodies.ts';
import { failureFrom } from './har-failure.ts';
import { fieldsFrom, requestHeadFrom, responseHeadFrom, versionsOf } from './har-heads.ts';
import { entrySchema, epochMsOf, type HarEntry, type HarRequest, type HarResponse } from './har-schema.ts';
import { sessionOf } from './har-sessions.ts';
import { momentsOf } from './har-timings.ts';
import { socketParts } from './socket-messages.ts';
import { LongList } from './spooled-json.ts';

const MAX_NOTES = 100;

export interface EntryContext {
  /** Names the client of sessions that name none. */
  readonly sourceName: string;
  /** Stands in for a time that cannot be read. */
  readonly fallbackTime: number;
  /** Those that came before the entries, by their ids. */
  readonly pages: ReadonlyMap<string, Page>;
  readonly limits: ImportLimits;
  /** Gets what is wrong with an entry that is kept all the same. */
  readonly problems: Set<string>;
}

export interface ReadEntry {
  readonly item: ImportItem;
  /** Its long bodies and its long list of messages, which are read as they are asked for. */
  readonly parts: Iterable<ExchangePart> | undefined;
}

function checked(json: unknown): HarEntry {
  const parsed = entrySchema.safeParse(json, { reportInput: true });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = issue?.path.join('.');
  if (!place) throw new Error('it is not an object');
  throw new Error(issue?.input === undefined ? `it has no ${place}` : `its ${place} is not of the right type`);
}

function startOf({ startedDateTime }: HarEntry, { fallbackTime, problems }: EntryContext): number {
  const time = epochMsOf(startedDateTime);
  if (time === undefined) problems.add('its startedDateTime is not a time, so it takes that of the entry before it');
  return time ?? fallbackTime;
}

function* bodyParts(slot: Slot, pieces: Iterable<Buffer>): Generator<ExchangePart> {
  for (const data of pieces) yield { kind: 'body', slot, data };
}

function* joined<Item>(lists: ReadonlyArray<Iterable<Item>>): Generator<Item> {
  for (const list of lists) yield* list;
}

/** Adds to `later` the bodies that are too long to stand in their messages. */
function slotsOf(entry: HarEntry, notes: string[], later: Array<Iterable<ExchangePart>>, problems: Set<string>) {
  const { request, response, _roundtrip: own } = entry;
  function message(slot: Slot, head: string, { bytes, bodyForm }: HarBody, written: HarRequest | HarResponse) {
    const isLong = bytes !== undefined && 'pieces' in bytes;
    if (isLong) later.push(bodyParts(slot, bytes.pieces));
    const trailers = fieldsFrom(written._trailers, notes);
    return { head, body: isLong ? undefined : bytes, bodyForm, trailers, complete: !written._cutOff };
  }
  function requestFrom(slot: Slot, written: HarRequest, version: string): ImportedMessage {
    const fields = fieldsFrom(written.headers, notes);
    const body = requestBodyFrom(written, fields, notes, problems);
    return message(slot, requestHeadFrom(written, version, fields), body, written);
  }
  function responseFrom(slot: Slot, written: HarEntry['response'], version: string): ImportedMessage | undefined {
    if (!written?.status || written.status < 0) return undefined;
    if (!/^[1-9]\d\d$/.test(String(written.status))) throw new Error(`${written.status} is not a status`);
    const fields = fieldsFrom(written.headers, notes);
    const body = responseBodyFrom(written, request.method, fields, problems);
    return message(slot, responseHeadFrom(written, version, fields), body, written);
  }

  const [requestVersion, responseVersion] = versionsOf(entry);
  const [sentVersion, originalVersion] = versionsOf({
    request: own?.sentRequest ?? request,
    response: own?.originalResponse,
  });
  return {
    request: requestFrom('request', request, requestVersion),
    response: responseFrom('response', response, responseVersion),
    sentRequest: own?.sentRequest && requestFrom('sentRequest', own.sentRequest, sentVersion),
    originalResponse: responseFrom('originalResponse', own?.originalResponse, originalVersion),
  };
}

/** Throws, with the cause, for an entry that cannot be an exchange. */
export function itemFromEntry(json: unknown, context: EntryContext): ReadEntry {
  const entry = checked(json);
  const { request, response, pageref, _webSocketMessages: list = [], _roundtrip: own } = entry;
  const notes: string[] = [];
  const later: Array<Iterable<ExchangePart>> = [];
  const slots = slotsOf(entry, notes, later, context.problems);
  const answered = slots.response !== undefined;
  const startedAt = own?.startedAt ?? startOf(entry, context);

  const messages: SocketMessage[] = [];
  const isLong = list instanceof LongList;
  const parts = socketParts(isLong ? list.items() : list, startedAt, context.limits.socketMessageBytes);
  if (isLong) later.push(parts);
  for (const part of isLong ? [] : parts) {
    if (part.kind === 'message') messages.push(part.message);
    else if (part.kind === 'note') notes.push(part.note);
  }

  const { timings, durationMs } = momentsOf(entry, answered);
  const origin = splitUrl(request.url)?.origin;
  const address = entry.serverIPAddress?.replace(/^\[|\]$/g, '');
  const isSocket = response?.status === 101 && (isLong || messages.length > 0);
  const item: ImportItem = {
    ...sessionOf(entry, {
      clientName: context.sourceName,
      destination: origin ? hostPort(origin.host, origin.port) : null,
      protocol: isSocket ? 'WebSocket' : (versionsOf(entry)[0] as SessionProtocol),
    }),
    ref: own?.id,
    parentRef: own?.parentId ?? undefined,
    exchange: {
      url: toByteText(request.url),
      startedAt,
      durationMs: own?.durationMs ?? Math.max(durationMs, (messages.at(-1)?.at ?? startedAt) - startedAt),
      timings: own?.timings ?? timings,
      failure: own ? own.failure : failureFrom(entry, answered),
      slots,
      messages,
      continued: later.length > 0,
      interims: own?.interims ?? [],
      notes: [...(own?.notes ?? []), ...notes.slice(0, MAX_NOTES)],
      rules: own?.rules ?? [],
      pinned: own?.pinned ?? false,
      comment: entry.comment ?? '',
      page: own || !pageref ? own?.page : (context.pages.get(pageref) ?? { id: pageref, title: pageref }),
      originAddress:
        own?.originAddress ?? (address && origin ? hostPort(address, entry._serverPort ?? origin.port) : null),
    },
  };
  return { item, parts: later.length > 0 ? joined(later) : undefined };
}
