import { createParser } from 'eventsource-parser';
import { fieldFromText } from '../../../src-shared/field-text.ts';
import type { Bytes } from '../codings.ts';
import { entryHead, type SplitEntry } from './split-entry.ts';

const MAX_EVENT_CHARACTERS = 64 * 1024 ** 2;

/** Server-sent events, with the comments, retry times and stray lines that a browser would keep to itself. */
export async function* splitEvents(source: Bytes): AsyncGenerator<SplitEntry> {
  const found: SplitEntry[] = [];
  const add = (label: string, text: string, more = {}) =>
    found.push({ head: entryHead({ label, ...more }), content: [Buffer.from(text)] });
  const parser = createParser({
    maxBufferSize: MAX_EVENT_CHARACTERS,
    onEvent: ({ event, id, data }) => add(event ?? 'message', data, id && { fields: [['id', fieldFromText(id)]] }),
    onComment: (comment) => add('(comment)', comment),
    onRetry: (ms) => add('(retry)', String(ms)),
    onError({ type, line = '' }) {
      if (type === 'max-buffer-size-exceeded') throw new Error('an event is over 64 MB');
      add('(ignored)', line, { note: 'A browser ignores this line.' });
    },
  });

  const decoder = new TextDecoder();
  let afterCr = false;
  for await (const bytes of source) {
    const text = decoder.decode(bytes, { stream: true });
    if (text === '') continue;
    // The parser holds a CR back until it has seen what follows, which would give its event a later time.
    parser.feed((afterCr && text.startsWith('\n') ? text.slice(1) : text).replace(/\r\n?/g, '\n'));
    afterCr = text.endsWith('\r');
    yield* found.splice(0);
  }
  parser.feed('\n\n');
  for (const { head } of found) head.note = 'The stream ended in the middle of this, so a browser drops it.';
  yield* found;
}
