// `_webSocketMessages`, as Chrome defined it: times in seconds, and base64 for all but text.

import { isUtf8 } from 'node:buffer';
import type { SocketMessage } from '../../../src-shared/exchange.ts';
import { formatSize } from '../../../src-shared/quantities.ts';
import type { ExchangePart } from '../../capture/imported.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { utf8Bytes } from '../byte-text.ts';
import { socketMessageSchema } from './har-schema.ts';
import { bytesOfBase64, convertedText, type HarBytes, surveyText } from './har-text.ts';
import { base64Pieces, MAX_UNSTREAMED_BYTES, Streamed, utf8Pieces } from './streamed-json.ts';

const OPCODES = { text: 1, binary: 2, close: 8, ping: 9, pong: 10 } as const;
const KINDS = Object.keys(OPCODES) as Array<SocketMessage['kind']>;
const MAX_NOTES = 100;

/** Playwright writes milliseconds, and old versions of Chrome a clock that does not start at the epoch. */
function timeOf(time: number, startedAt: number): number {
  const at = time > 1e11 ? time : Math.round(time * 1e6) / 1000;
  return at < startedAt - 86_400_000 || at > Date.UTC(9999, 0) ? startedAt : at;
}

/** The first `maxBytes`, or one more if there are more. */
function startOf(bytes: HarBytes, length: number, maxBytes: number): Buffer {
  if (!('pieces' in bytes)) return bytes;
  // Room that is never written costs nothing, and no character takes more than three bytes for each of its halves.
  const room = Buffer.allocUnsafeSlow(Math.min(3 * length, maxBytes + 1));
  let size = 0;
  for (const piece of bytes.pieces) {
    size += piece.copy(room, size);
    if (size === room.length) break;
  }
  return room.subarray(0, size);
}

/** A message, or the note that stands for one. Throws for what is neither. */
function partFrom(json: unknown, startedAt: number, maxBytes: number): ExchangePart {
  const { type, data = '', opcode = 1, time = 0, _encoding, _injected, _note } = socketMessageSchema.parse(json);
  const text = surveyText(data);
  if (type === 'error') return { kind: 'note', note: `WebSocket: ${text.start}` };
  const kind = KINDS.find((name) => OPCODES[name] === opcode) ?? 'binary';
  const isBase64 = (kind !== 'text' || _encoding === 'base64') && text.base64;
  const bytes = startOf(isBase64 ? bytesOfBase64(text) : convertedText(text, utf8Bytes), text.length, maxBytes);
  const message: SocketMessage = {
    from: type === 'send' ? 'client' : 'origin',
    kind,
    at: timeOf(time, startedAt),
    data: bytes.subarray(0, maxBytes),
    injected: _injected ?? false,
    note: bytes.length > maxBytes ? `only its first ${formatSize(maxBytes)} were imported` : (_note ?? null),
  };
  return { kind: 'message', message };
}

export function* socketParts(list: Iterable<unknown>, startedAt: number, maxBytes: number): Generator<ExchangePart> {
  let [number, notes] = [0, 0];
  for (const json of list) {
    let part: ExchangePart = { kind: 'note', note: `WebSocket message ${++number} is broken` };
    try {
      part = partFrom(json, startedAt, maxBytes);
    } catch {}
    if (part.kind !== 'note' || notes++ < MAX_NOTES) yield part;
  }
}

export function harSocketMessage({ from, kind, at, data, injected, note }: SocketMessage) {
  const asText = kind === 'text' && isUtf8(data);
  const bytes = asBuffer(data);
  return {
    type: from === 'client' ? 'send' : 'receive',
    time: at / 1000,
    opcode: OPCODES[kind],
    data:
      bytes.length > MAX_UNSTREAMED_BYTES
        ? new Streamed(() => (asText ? utf8Pieces : base64Pieces)([bytes]))
        : bytes.toString(asText ? 'utf8' : 'base64'),
    _encoding: kind === 'text' && !asText ? 'base64' : undefined,
    _injected: injected || undefined,
    _note: note ?? undefined,
  };
}
