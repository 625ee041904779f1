import type { Exchange, Slot, SocketMessage, StoredMessage } from '../../src-shared/exchange.ts';
import type { Session } from '../../src-shared/session.ts';
import type { CaptureReader } from '../capture/capture-reader.ts';

/** The largest body that is handled in one piece: masked, or put into a command. */
export const MAX_WHOLE_BODY = 32 * 1024 ** 2;

/** A message on its way out of a capture. Its body has no chunk framing, and is read when it is asked for. */
export interface OutgoingMessage extends Pick<StoredMessage, 'head' | 'trailers' | 'complete'> {
  readonly bodyForm: 'plain' | 'decoded' | 'missing';
  readonly size: number;
  pieces(): Iterable<Buffer>;
}

/** What every export starts from, and what masking changes. */
export interface OutgoingExchange extends Omit<Exchange, 'slots'> {
  readonly slots: { readonly request: OutgoingMessage } & { readonly [S in Slot]?: OutgoingMessage };
  readonly session: Session | undefined;
  messages(): Iterable<SocketMessage>;
}

export function wholeBody(message: OutgoingMessage): Buffer {
  return Buffer.concat([...message.pieces()]);
}

export function readOutgoing(reader: CaptureReader, id: number): OutgoingExchange | undefined {
  const exchange = reader.exchange(id);
  if (exchange === undefined) return undefined;
  // What follows an upgrade or a CONNECT is stored as the bodies, but is no part of either message.
  const { status, method } = exchange;
  const tunnel = status === 101 || (method === 'CONNECT' && status !== null && status < 300);

  function outgoing(slot: Slot, { head, trailers, complete, bodyForm }: StoredMessage): OutgoingMessage {
    return {
      head,
      trailers,
      complete: complete || tunnel,
      bodyForm: bodyForm === 'chunked' ? 'plain' : bodyForm,
      size: tunnel ? 0 : reader.bodySize(id, slot),
      pieces: () => (tunnel ? [] : reader.body(id, slot)),
    };
  }
  const slots: { request: OutgoingMessage } & { [S in Slot]?: OutgoingMessage } = {
    request: outgoing('request', exchange.slots.request),
  };
  for (const slot of ['response', 'sentRequest', 'originalResponse'] as const) {
    const stored = exchange.slots[slot];
    if (stored !== undefined) slots[slot] = outgoing(slot, stored);
  }
  return { ...exchange, slots, session: reader.session(exchange.sessionId), messages: () => reader.messages(id) };
}
