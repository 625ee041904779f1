import type { StoredMessage } from '../../src-shared/exchange.ts';
import { type Field, fieldTokens } from '../../src-shared/field.ts';

export type Coding = 'gzip' | 'deflate' | 'br' | 'zstd';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/**
 * The codings of a body with these fields, in the order in which they were applied: content codings, then transfer
 * codings other than `chunked`. A body that was stored `decoded` has none left.
 */
export function codingsOf(fields: readonly Field[], bodyForm: StoredMessage['bodyForm'] = 'plain'): string[] {
  if (bodyForm === 'decoded') return [];
  return [...fieldTokens(fields, 'content-encoding'), ...fieldTokens(fields, 'transfer-encoding')].filter(
    (name) => name !== 'identity' && name !== 'chunked' && name !== 'none',
  );
}

/** The coding of this name, if it is one that can be decoded and encoded. */
export function knownCoding(name: string): Coding | undefined {
  if (name === 'x-gzip') return 'gzip';
  return name === 'gzip' || name === 'deflate' || name === 'br' || name === 'zstd' ? name : undefined;
}

/** All of a body that is known to be small. */
export async function joinBytes(source: Bytes): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of source) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** What a decoder throws when its input stops before the end of its stream. */
export class CutOffError extends Error {}
