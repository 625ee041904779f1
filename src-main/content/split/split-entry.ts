import type { EntryHead } from '../../../src-shared/content.ts';
import type { Bytes } from '../codings.ts';

/** An entry as a splitter gives it. Read all of `content` first: only then is `head.note` final. */
export interface SplitEntry {
  readonly head: { -readonly [Key in keyof EntryHead]: EntryHead[Key] };
  readonly content: Bytes;
}

export function entryHead(head: Partial<EntryHead>): SplitEntry['head'] {
  return { label: '', fields: [], contentType: '', note: null, ...head };
}
