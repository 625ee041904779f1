import type { SocketMessage } from '../../src-shared/exchange.ts';
import { NOT_HEX, typedHex } from '../../src-shared/typed-hex.ts';
import { hexOf } from '../viewers/hex-dump.ts';

/** A message as it is typed: text as it is, and binary data as hexadecimal digits. */
export interface TypedMessage {
  readonly to: 'client' | 'origin';
  readonly kind: 'text' | 'binary';
  readonly text: string;
}

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function previewOf({ kind, data }: SocketMessage): string {
  if (kind === 'text') return utf8.decode(data);
  if (kind !== 'close' || data.length < 2) return hexOf(data.subarray(0, 48), ' ');
  return `${(data[0] ?? 0) * 256 + (data[1] ?? 0)} ${utf8.decode(data.subarray(2))}`;
}

export function typedFrom({ from, kind, data }: SocketMessage): TypedMessage {
  const to = from === 'client' ? 'origin' : 'client';
  return kind === 'text' ? { to, kind, text: utf8.decode(data) } : { to, kind: 'binary', text: hexOf(data, ' ') };
}

export function payloadOf({ kind, text }: TypedMessage): Uint8Array<ArrayBuffer> {
  if (kind === 'text') return new TextEncoder().encode(text);
  const bytes = typedHex(text);
  if (bytes === undefined) throw new Error(NOT_HEX);
  return bytes;
}
