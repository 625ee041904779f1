import type { Span } from '../../src-shared/content.ts';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

interface PageBytes {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
}

/** A character that lies across the edge of two pages belongs to the first. */
function edgeAt(bytes: Uint8Array, at: number): number {
  let edge = at;
  while (edge < at + 3 && ((bytes[edge] ?? 0) & 0xc0) === 0x80) edge++;
  return edge;
}

/** A page of UTF-8 as text, and where these spans of the body's bytes, which are in order, lie in that text. */
export function pageText({ start, end, bytes }: PageBytes, spans: readonly Span[]) {
  const last = edgeAt(bytes, end - start);
  let at = start === 0 ? 0 : edgeAt(bytes, 0);
  let text = '';
  function placeOf(offset: number): number {
    const next = Math.max(at, Math.min(last, edgeAt(bytes, offset - start)));
    text += decoder.decode(bytes.subarray(at, next));
    at = next;
    return text.length;
  }
  const places = new Map<Span, Span>();
  for (const span of spans)
    if (span[1] > start && span[0] < end) places.set(span, [placeOf(span[0]), placeOf(span[1])]);
  placeOf(end);
  return { text, places };
}
