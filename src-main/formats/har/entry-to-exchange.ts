import type { SessionProtocol } from '../../../src-shared/session.ts';
import type { ImportedMessage } from '../../capture/imported.ts';
import { hostPort, splitUrl } from '../../http/raw/origin.ts';
import { toByteText } from '../byte-text.ts';
import type { ImportItem } from '../import-item.ts';
import { requestBodyFrom, responseBodyFrom } from './har-bodies.ts';
import { failureFrom } from './har-failure.ts';
import { fieldsFrom, requestHeadFrom, responseHeadFrom, versionsOf } from './har-heads.ts';
import { entrySchema, type HarEntry, type HarRequest, type HarResponse } from './har-schema.ts';
import { momentsOf } from './har-timings.ts';
import { epochMs } from './own-fields.ts';
import { socketMessagesFrom } from './socket-messages.ts';

export interface EntryContext {
  /** Names the client of sessions that name none. */
  readonly sourceName: string;
  /** Stands in for a time that cannot be read. */
  readonly fallbackTime: number;
  /** Gets what is wrong with an entry that is kept all the same. */
  readonly problems: string[];
}

function checked(json: unknown): HarEntry {
  const parsed = entrySchema.safeParse(json, { reportInput: true });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = issue?.path.join('.');
  if (!place) throw new Error('it is not an object');
  throw new Error(issue?.input === undefined ? `it has no ${place}` : `its ${place} is not of the right type`);
}

function startOf({ startedDateTime: written }: HarEntry, { fallbackTime, problems }: EntryContext): number {
  // A time with no zone would otherwise depend on the zone of this computer.
  const zoned = typeof written === 'string' && /^[\d-]+[T ][\d:.]+$/.test(written) ? `${written}Z` : written;
  const time = epochMs.safeParse(typeof zoned === 'string' ? Date.parse(zoned) : zoned);
  if (!time.success) problems.push('its startedDateTime is not a time, so it takes that of the entry before it');
  return time.data ?? fallbackTime;
}

/** Firefox and newer versions of Chrome give the origin's port as `connection`, which tells no two hosts apart. */
function sessionKeyOf(entry: HarEntry, destination: string | null): string {
  const { _roundtrip, _connectionId, connection, _clientAddress, _clientPort } = entry;
  if (_roundtrip !== undefined) return `session ${_roundtrip.sessionId}`;
  const id = _connectionId || connection;
  if (id && id !== '0' && id !== '-1' && !destination?.endsWith(`:${id}`)) return `connection ${id}`;
  return _clientPort ? `client ${_clientAddress} ${_clientPort}` : `origin ${destination} ${id}`;
}

/** Throws, with the cause, for an entry that cannot be an exchange. */
export function itemFromEntry(json: unknown, context: EntryContext): ImportItem {
  const entry = checked(json);
  const { request, response, _roundtrip: own } = entry;
  const notes: string[] = [];
  const [requestVersion, responseVersion] = versionsOf(entry);

  function ending({ _trailers, _cutOff }: HarRequest | HarResponse) {
    return { trailers: fieldsFrom(_trailers, notes), complete: !_cutOff };
  }
  function requestFrom(written: HarRequest, version: string): ImportedMessage {
    const fields = fieldsFrom(written.headers, notes);
    const body = requestBodyFrom(written, fields, notes, context.problems);
    return { head: requestHeadFrom(written, version, fields), ...body, ...ending(written) };
  }
  function responseFrom(written: HarResponse | null | undefined, version: string): ImportedMessage | undefined {
    if (!written?.status || written.status < 0) return undefined;
    if (!/^[1-9]\d\d$/.test(String(written.status))) throw new Error(`${written.status} is not a status`);
    const fields = fieldsFrom(written.headers, notes);
    const body = responseBodyFrom(written, request.method, fields, context.problems);
    return { head: responseHeadFrom(written, version, fields), ...body, ...ending(written) };
  }

  const [sentVersion, originalVersion] = versionsOf({
    request: own?.sentRequest ?? request,
    response: own?.originalResponse,
  });
  const slots = {
    request: requestFrom(request, requestVersion),
    response: responseFrom(response, responseVersion),
    sentRequest: own?.sentRequest && requestFrom(own.sentRequest, sentVersion),
    originalResponse: responseFrom(own?.originalResponse, originalVersion),
  };
  const answered = slots.response !== undefined;
  const startedAt = own?.startedAt ?? startOf(entry, context);
  const messages = socketMessagesFrom(entry, startedAt, notes);
  const { timings, durationMs } = momentsOf(entry, answered);
  const origin = splitUrl(request.url)?.origin;
  const destination = origin ? hostPort(origin.host, origin.port) : null;
  const address = entry.serverIPAddress?.replace(/^\[|\]$/g, '');

  return {
    sessionKey: sessionKeyOf(entry, destination),
    session: entry._session ?? {
      clientName: entry._clientName || context.sourceName,
      clientAddress: entry._clientAddress ?? '',
      clientPort: Math.trunc(entry._clientPort ?? 0),
      destination,
      protocol: response?.status === 101 && messages.length > 0 ? 'WebSocket' : (requestVersion as SessionProtocol),
    },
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
      interims: own?.interims ?? [],
      notes: [...(own?.notes ?? []), ...notes.slice(0, 100)],
      rules: own?.rules ?? [],
      pinned: own?.pinned ?? false,
      comment: entry.comment ?? '',
      originAddress:
        own?.originAddress ?? (address && origin ? hostPort(address, entry._serverPort ?? origin.port) : null),
    },
  };
}
