// What follows a 101 or a CONNECT that is not intercepted: two connections joined, and recorded.
import { fieldTokens } from '../../src-shared/field.ts';
import type { ExchangeRecording } from '../capture/recording.ts';
import type { Hijacked, RawResponseWriter } from '../http/raw/message.ts';
import { plainPiece } from '../wire/body-piece.ts';
import type { ResponseHead } from '../wire/head.ts';
import type { ProxySession } from './session.ts';
import { SIDE_OF, type SpliceEnding, splice, type Tap } from './splice.ts';
import { WebSocketRelay } from './websocket-relay.ts';

/** Keeps what each peer sends as its side's body. */
export function recordingTap(exchange: ExchangeRecording): Tap {
  exchange.reopen('request');
  exchange.reopen('response');
  return (from, bytes, send) => {
    send(bytes);
    exchange.body(SIDE_OF[from], plainPiece(bytes));
    return exchange.backlog();
  };
}

export async function joinPeers(
  session: ProxySession,
  client: Hijacked,
  origin: Hijacked,
  tap: Tap,
): Promise<SpliceEnding> {
  session.recording.setState('hijacked', 'tunnel');
  session.own(origin.socket);
  const ending = await splice(client, origin, tap);
  session.endsBy(ending.by, ending.error?.failure.cause ?? 'closed the connection');
  return ending;
}

export function finishJoined(exchange: ExchangeRecording, { error }: SpliceEnding): void {
  if (error === undefined) {
    exchange.end('request');
    exchange.end('response');
  }
  exchange.mark('responseEnd');
  exchange.finish(error?.failure);
}

export async function relayUpgrade(
  session: ProxySession,
  writer: RawResponseWriter,
  exchange: ExchangeRecording,
  head: ResponseHead,
  origin: Hijacked,
): Promise<void> {
  let client: Hijacked;
  try {
    writer.writeHead(head);
    client = writer.hijack();
  } catch (error) {
    origin.socket.destroy();
    throw error;
  }
  exchange.head('response', head);
  const record = recordingTap(exchange);
  if (!fieldTokens(head.fields, 'upgrade').includes('websocket')) {
    session.recording.update({ protocol: 'TCP' });
    finishJoined(exchange, await joinPeers(session, client, origin, record));
    return;
  }
  session.recording.update({ protocol: 'WebSocket' });
  const relay = new WebSocketRelay(exchange, head, { client: client.socket, origin: origin.socket }, record);
  session.webSocket = relay;
  const ending = await joinPeers(session, client, origin, relay.tap);
  await relay.close();
  finishJoined(exchange, relay.closedInOrder ? { ...ending, error: undefined } : ending);
}
