import { ByteQueue } from '../byte-queue.ts';
import type { Bytes } from '../codings.ts';
import { entryHead, type SplitEntry } from './split-entry.ts';

const LF = Buffer.from('\n');
/** White space, and the record separator that starts each text of a JSON sequence (RFC 7464). */
const BETWEEN = new Set([0x0a, 0x0d, 0x20, 0x09, 0x1e]);

/** Newline-delimited JSON: each line that is not blank. */
export async function* splitLines(source: Bytes): AsyncGenerator<SplitEntry> {
  const input = new ByteQueue(source);
  for (;;) {
    const [first] = await input.peek(1);
    if (first === undefined) return;
    if (BETWEEN.has(first)) await input.take(1);
    else yield { head: entryHead({ contentType: 'application/json' }), content: input.streamUntil(LF) };
  }
}
