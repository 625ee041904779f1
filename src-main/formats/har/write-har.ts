import { isIP } from 'node:net';
import type { z } from 'zod';
import manifest from '../../../package.json' with { type: 'json' };
import type { OutgoingExchange } from '../outgoing-exchange.ts';
import { HarPages } from './har-pages.ts';
import { harTimingsOf } from './har-timings.ts';
import { harRequest, harResponse } from './message-to-har.ts';
import { OWN_FIELDS_VERSION, type ownEntrySchema, ownSessionSchema } from './own-fields.ts';
import { harSocketMessage } from './socket-messages.ts';
import { jsonPieces, Streamed } from './streamed-json.ts';

async function* messageList(exchange: OutgoingExchange): AsyncGenerator<string> {
  let before = '[';
  for (const message of exchange.messages()) {
    const written = harSocketMessage(message);
    if (written.data instanceof Streamed) {
      yield before;
      yield* jsonPieces(written);
    } else yield before + JSON.stringify(written);
    before = ',';
  }
  yield before === '[' ? '[]' : ']';
}

async function harEntry(exchange: OutgoingExchange, firstOfSession: boolean, pages: HarPages) {
  const { slots, url, rebuilt, id, sessionId, parentId, startedAt, durationMs, timings, failure } = exchange;
  const { interims, notes, rules, pinned, originAddress, page } = exchange;
  const own: z.input<typeof ownEntrySchema> = {
    ...{ version: OWN_FIELDS_VERSION, id, sessionId, parentId, startedAt, durationMs, timings, failure },
    ...{ interims, notes, rules, pinned, originAddress, page },
  };
  const address = originAddress?.replace(/^\[|(?:%.*)?\]?:\d+$/g, '') ?? '';
  const isSocket = exchange.messageCount > 0;
  return {
    pageref: pages.refOf(page, startedAt),
    startedDateTime: new Date(startedAt).toISOString(),
    ...harTimingsOf(timings, durationMs),
    request: await harRequest(slots.request, url, rebuilt),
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
      sentRequest: slots.sentRequest && (await sentRequest(slots.sentRequest, exchange)),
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

/** HAR 1.2, with one entry a line. The pages come last, when all are known. */
export async function* writeHar(exchanges: AsyncIterable<OutgoingExchange>): AsyncGenerator<string> {
  const sessions = new Set<number>();
  const pages = new HarPages();
  const creator = JSON.stringify({ name: 'Roundtrip', version: manifest.version });
  yield `{"log":{"version":"1.2","creator":${creator},"entries":[`;
  for await (const exchange of exchanges) {
    yield sessions.size === 0 ? '\n' : ',\n';
    yield* jsonPieces(await harEntry(exchange, !sessions.has(exchange.sessionId), pages));
    sessions.add(exchange.sessionId);
  }
  yield `\n],"pages":${JSON.stringify(pages.list)}}}\n`;
}
