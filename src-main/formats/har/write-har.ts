import { isIP } from 'node:net';
import type { z } from 'zod';
import manifest from '../../../package.json' with { type: 'json' };
import type { OutgoingExchange } from '../outgoing-exchange.ts';
import { phasesOf } from './har-timings.ts';
import { harRequest, harResponse } from './message-to-har.ts';
import { OWN_FIELDS_VERSION, type ownEntrySchema, ownSessionSchema } from './own-fields.ts';
import { harSocketMessage } from './socket-messages.ts';
import { jsonPieces, Streamed } from './streamed-json.ts';

const PAGE_ID = 'page_1';

function* messageList(exchange: OutgoingExchange): Generator<string> {
  let before = '[';
  for (const message of exchange.messages()) {
    yield before + JSON.stringify(harSocketMessage(message));
    before = ',';
  }
  yield before === '[' ? '[]' : ']';
}

async function harEntry(exchange: OutgoingExchange, firstOfSession: boolean) {
  const { slots, url, rebuilt, id, sessionId, parentId, startedAt, durationMs, timings, failure } = exchange;
  const { interims, notes, rules, pinned, originAddress } = exchange;
  const own: z.input<typeof ownEntrySchema> = {
    ...{ version: OWN_FIELDS_VERSION, id, sessionId, parentId, startedAt, durationMs, timings, failure },
    ...{ interims, notes, rules, pinned, originAddress },
  };
  const address = originAddress?.replace(/^\[|(?:%.*)?\]?:\d+$/g, '') ?? '';
  const isSocket = exchange.messageCount > 0;
  return {
    pageref: PAGE_ID,
    startedDateTime: new Date(startedAt).toISOString(),
    ...phasesOf(timings, durationMs),
    request: harRequest(slots.request, url, rebuilt),
    response: { ...(await harResponse(slots.response, rebuilt)), _error: failure?.cause },
    cache: {},
    serverIPAddress: isIP(address) ? address : undefined,
    connection: String(sessionId),
    comment: exchange.comment || undefined,
    _resourceType: isSocket ? 'websocket' : undefined,
    _webSocketMessages: isSocket ? new Streamed(() => messageList(exchange)) : undefined,
    _session: firstOfSession ? ownSessionSchema.safeParse(exchange.session).data : undefined,
    _roundtrip: {
      ...own,
      sentRequest: slots.sentRequest && sentRequest(slots.sentRequest, exchange),
      originalResponse: slots.originalResponse && (await harResponse(slots.originalResponse, rebuilt)),
    },
  };
}

/** Only its head says where a rule sent it. */
function sentRequest(message: OutgoingExchange['slots']['request'], { url, rebuilt }: OutgoingExchange) {
  const target = /^\S+ (\/\S*)/.exec(message.head)?.[1];
  const origin = /^\w+:\/\/[^/?#]*/.exec(url)?.[0];
  return harRequest(message, target && origin ? origin + target : url, rebuilt);
}

function opening(pages: readonly object[]): string {
  const creator = JSON.stringify({ name: 'Roundtrip', version: manifest.version });
  return `{"log":{"version":"1.2","creator":${creator},"pages":${JSON.stringify(pages)},"entries":[\n`;
}

/** HAR 1.2, with one entry a line. All entries belong to one page, because some readers need one. */
export async function* writeHar(exchanges: AsyncIterable<OutgoingExchange>): AsyncGenerator<string> {
  const sessions = new Set<number>();
  for await (const exchange of exchanges) {
    const entry = await harEntry(exchange, !sessions.has(exchange.sessionId));
    const page = { startedDateTime: entry.startedDateTime, id: PAGE_ID, title: 'Roundtrip', pageTimings: {} };
    yield sessions.size === 0 ? opening([page]) : ',\n';
    sessions.add(exchange.sessionId);
    yield* jsonPieces(entry);
  }
  yield `${sessions.size === 0 ? opening([]) : '\n'}]}}\n`;
}
