import { isSentAs, type RequestDraft, withDraftField, withUrl } from '../../src-shared/draft.ts';

export interface FlagEdits {
  readonly method?: string | undefined;
  readonly url?: string | undefined;
  /** A null value removes the field. */
  readonly fields: ReadonlyArray<readonly [name: string, value: string | null]>;
  readonly data?: string | undefined;
}

/** The first edit of a name replaces that field in place, and further ones add to it, as repeated `-H` does in curl. */
export function withFlagEdits(request: RequestDraft, edits: FlagEdits): RequestDraft {
  let { fields } = request;
  const has = (name: string) => fields.some((field) => isSentAs(field, name));
  const set = new Set<string>();
  for (const [given, value] of edits.fields) {
    const name = given.toLowerCase() === 'host' && has(':authority') && !has('host') ? ':authority' : given;
    const wanted = name.toLowerCase();
    const last = fields.findLastIndex((field) => isSentAs(field, wanted));
    const adds = value !== null && set.has(wanted) && last >= 0;
    fields = adds ? fields.toSpliced(last + 1, 0, { name, value }) : withDraftField(fields, name, value);
    set.add(wanted);
  }
  return {
    ...withUrl(request, edits.url ?? request.url),
    method: edits.method ?? request.method,
    fields,
    body: edits.data === undefined ? request.body : { kind: 'text', text: edits.data },
  };
}
