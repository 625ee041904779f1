import type { JsonMember, JsonMembers } from '../../src-shared/content.ts';

/** The members that have been fetched of each object or array that is open, by where it starts. 0 is the outermost. */
export type OpenContainers = ReadonlyMap<number, JsonMembers>;

export type JsonRow = { readonly key: string; readonly level: number; readonly container: number } & (
  | { readonly kind: 'member'; readonly member: JsonMember; readonly name: string; readonly open: boolean | undefined }
  | { readonly kind: 'more' }
  | { readonly kind: 'fault'; readonly text: string }
);

export function canOpen({ kind, count }: JsonMember): boolean {
  return (kind === 'object' || kind === 'array') && count > 0;
}

/** The rows of the tree, from top to bottom. */
export function* jsonRows(open: OpenContainers, container = 0, level = 1): Generator<JsonRow> {
  const { members = [], next = null, fault = null } = open.get(container) ?? {};
  for (const [index, member] of members.entries()) {
    const [start] = member.span;
    const name = member.name ?? String(index);
    const isOpen = canOpen(member) ? open.has(start) : undefined;
    yield { kind: 'member', key: `${start}`, level, container, member, name, open: isOpen };
    if (isOpen) yield* jsonRows(open, start, level + 1);
  }
  if (next !== null) yield { kind: 'more', key: `more-${container}`, level, container };
  if (fault !== null) yield { kind: 'fault', key: `fault-${container}`, level, container, text: fault };
}
