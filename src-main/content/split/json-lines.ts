import { ByteQueue } from '../byte-queue.ts';
import type { Bytes } from '../codings.ts';
import { entryHead, type SplitEntry } from './split-entry.ts';

const LF = Buffer.from('\n');
/** White space, and the record separator that starts each text of a JSON sequence (RFC 7464). */
const BETWEEN = new Set([0x0a, 0x0d, 0x20, 0x09, 0x1e]);

/** Newline-delimited JSON: each line that is not blank. */
export async function* splitLines(source: Bytes): AsyncGenerator<SplitEntry> {
  const input = new ByteQueue(source);
  for (let ahead = await input.peekAll(); ahead.length > 0; ahead = await input.peekAll()) {
    const start = ahead.findIndex((byte) => !BETWEEN.has(byte));
    if (start !== 0) await input.take(start < 0 ? ahead.length : start);
    else yield { head: entryHead({ contentType: 'application/json' }), content: input.streamUntil(LF) };
  }
}
