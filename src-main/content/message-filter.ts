import type { FoundMessages } from '../../src-shared/content.ts';
import type { SocketMessage } from '../../src-shared/exchange.ts';
import type { MessageFilter } from '../../src-shared/ipc/content-calls.ts';
import { typedHex } from '../../src-shared/typed-hex.ts';
import { asBuffer } from '../http/message/as-buffer.ts';
import { matcherFor, SLICE_MS } from './body-search.ts';

/** Only a text message is listed as text. The others are listed in hex, and so are found by it too. */
function testFor({ text, regex, sender }: MessageFilter): (message: SocketMessage) => boolean {
  const hasText = matcherFor({ text, mode: regex ? 'regex' : 'text', matchCase: false });
  const bytes = regex ? undefined : typedHex(text);
  return ({ from, kind, data }) => {
    if (sender !== null && from !== sender) return false;
    const content = asBuffer(data);
    return text === '' || hasText(content) || (kind !== 'text' && !!bytes?.length && content.includes(asBuffer(bytes)));
  };
}

/** Looks for a moment through `messages`, which start at the position `from`. Throws on a regex that is not valid. */
export function filterMessages(messages: Iterable<SocketMessage>, filter: MessageFilter, from: number): FoundMessages {
  const passes = testFor(filter);
  const deadline = performance.now() + SLICE_MS;
  const positions: number[] = [];
  let next = from;
  for (const message of messages) {
    if (passes(message)) positions.push(next);
    next++;
    if (performance.now() > deadline) break;
  }
  return { positions, next };
}
