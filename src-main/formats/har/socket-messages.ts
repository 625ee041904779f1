// `_webSocketMessages`, as Chrome defined it: times in seconds, and base64 for all but text.

import { isUtf8 } from 'node:buffer';
import type { SocketMessage } from '../../../src-shared/exchange.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { fromBase64 } from './har-bodies.ts';
import type { HarEntry } from './har-schema.ts';

const OPCODES = { text: 1, binary: 2, close: 8, ping: 9, pong: 10 } as const;
const KINDS = Object.keys(OPCODES) as Array<SocketMessage['kind']>;

/** Playwright writes milliseconds, and old versions of Chrome a clock that does not start at the epoch. */
function timeOf(time: number, startedAt: number): number {
  const at = time > 1e11 ? time : Math.round(time * 1e6) / 1000;
  return at < startedAt - 86_400_000 || at > Date.UTC(9999, 0) ? startedAt : at;
}

export function socketMessagesFrom(entry: HarEntry, startedAt: number, notes: string[]): SocketMessage[] {
  const messages: SocketMessage[] = [];
  entry._webSocketMessages?.forEach((message, index) => {
    if (message?.type !== 'send' && message?.type !== 'receive') {
      notes.push(message?.type === 'error' ? `WebSocket: ${message.data}` : `WebSocket message ${index + 1} is broken`);
      return;
    }
    const { data = '', opcode = 1, time = 0 } = message;
    const kind = KINDS.find((name) => OPCODES[name] === opcode) ?? 'binary';
    const decoded = kind !== 'text' || message._encoding === 'base64' ? fromBase64(data) : undefined;
    messages.push({
      from: message.type === 'send' ? 'client' : 'origin',
      kind,
      at: timeOf(time, startedAt),
      data: decoded ?? Buffer.from(data),
      injected: message._injected ?? false,
      note: message._note ?? null,
    });
  });
  return messages;
}

export function harSocketMessage({ from, kind, at, data, injected, note }: SocketMessage) {
  const asText = kind === 'text' && isUtf8(data);
  return {
    type: from === 'client' ? 'send' : 'receive',
    time: at / 1000,
    opcode: OPCODES[kind],
    data: asBuffer(data).toString(asText ? 'utf8' : 'base64'),
    _encoding: kind === 'text' && !asText ? 'base64' : undefined,
    _injected: injected || undefined,
    _note: note ?? undefined,
  };
}
