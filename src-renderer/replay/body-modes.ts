// The ways in which a body is edited, and what a change of way or of content does to a draft.
import { type DraftBody, isSentAs, type MessageDraft, withDraftField } from '../../src-shared/draft.ts';
import { fieldValue } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { readHead } from '../detail/read-head.ts';

/** `binary` is a body that can only be kept or replaced. */
export type BodyMode = 'none' | 'text' | 'json' | 'form' | 'multipart' | 'file' | 'binary';

const TYPES = { text: 'text/plain', json: 'application/json', form: 'application/x-www-form-urlencoded' } as const;
/** How a boundary that is made here starts. */
const BOUNDARY = 'roundtrip-';

export function draftFieldValue({ fields }: MessageDraft, name: string): string | undefined {
  return fields.find((field) => isSentAs(field, name))?.value;
}

function originalFieldValue({ original }: MessageDraft, name: string): string | undefined {
  const value = fieldValue(readHead(original?.head ?? '').fields, name);
  return value && fieldText(value);
}

function hadBody({ original }: MessageDraft): boolean {
  return original !== null && (original.size > 0 || original.bodyForm === 'missing');
}

/** The body with an unedited one opened up, where that is possible. */
export function shownBody(draft: MessageDraft): DraftBody {
  if (draft.body.kind !== 'original') return draft.body;
  if (draft.original === null || !hadBody(draft)) return { kind: 'none' };
  return draft.original.content.kind === 'opaque' ? draft.body : draft.original.content;
}

export function modeOf(draft: MessageDraft): BodyMode {
  const { kind } = shownBody(draft);
  if (kind === 'original' || kind === 'bytes') return 'binary';
  if (kind !== 'text') return kind;
  const { essence } = parseMediaType(draftFieldValue(draft, 'content-type'));
  return essence === TYPES.form ? 'form' : /[/+]json$/.test(essence) ? 'json' : 'text';
}

/** A body that reads as the original did is the original again, and goes out as the same bytes. */
export function withBody<Draft extends MessageDraft>(draft: Draft, body: DraftBody): Draft {
  const was = shownBody({ ...draft, body: { kind: 'original' } });
  const same =
    was.kind === 'text' && body.kind === 'text' ? was.text === body.text : JSON.stringify(was) === JSON.stringify(body);
  return { ...draft, body: same && draft.original !== null ? { kind: 'original' } : body };
}

function withType<Draft extends MessageDraft>(draft: Draft, type: string | null): Draft {
  if (type === (draftFieldValue(draft, 'content-type') ?? null)) return draft;
  return { ...draft, fields: withDraftField(draft.fields, 'Content-Type', type) };
}

/** The original's body, with the `Content-Type` that it had. */
export function withOriginalBody<Draft extends MessageDraft>(draft: Draft): Draft {
  return withType({ ...draft, body: { kind: 'original' } }, originalFieldValue(draft, 'content-type') ?? null);
}

/** `Content-Type` follows the mode where the body is new. Looking at a captured text in another way changes nothing. */
export function withMode<Draft extends MessageDraft>(draft: Draft, mode: BodyMode): Draft {
  const shown = shownBody(draft);
  const was = shownBody({ ...draft, body: { kind: 'original' } });
  const type = draftFieldValue(draft, 'content-type');
  const originalType = originalFieldValue(draft, 'content-type');
  const ours = type === undefined || type.startsWith('multipart/') || Object.values<string>(TYPES).includes(type);
  switch (mode) {
    case 'binary':
      return withOriginalBody(draft);
    case 'none':
      return withType(withBody(draft, { kind: 'none' }), (ours ? originalType : type) ?? null);
    case 'file':
      return withType(
        withBody(draft, { kind: 'file', path: '' }),
        (type?.includes(BOUNDARY) ? originalType : type) ?? null,
      );
    case 'multipart': {
      if (was.kind === 'multipart') return withOriginalBody(draft);
      const boundary = BOUNDARY + crypto.randomUUID();
      return withType(
        withBody(draft, { kind: 'multipart', boundary, parts: [] }),
        `multipart/form-data; boundary=${boundary}`,
      );
    }
    case 'text':
    case 'json':
    case 'form': {
      if (was.kind === 'text') return shown.kind === 'text' ? draft : withOriginalBody(draft);
      const edited = shown.kind === 'text' ? draft : withBody(draft, { kind: 'text', text: '' });
      return ours ? withType(edited, TYPES[mode]) : edited;
    }
  }
}

/** The body of an earlier state of the draft, with the `Content-Type` that it had then. */
export function withBodyOf<Draft extends MessageDraft>(draft: Draft, earlier: MessageDraft): Draft {
  return withType({ ...draft, body: earlier.body }, draftFieldValue(earlier, 'content-type') ?? null);
}

/** How `Content-Encoding` bears on a body that is shown decoded, if it does. */
export function codingRemark(draft: MessageDraft): string | undefined {
  const { kind } = shownBody(draft);
  if (kind !== 'text' && kind !== 'multipart') return undefined;
  const coding = draftFieldValue(draft, 'content-encoding');
  const was = originalFieldValue(draft, 'content-encoding');
  const keepsBytes = draft.body.kind === 'original' && draft.original?.bodyForm !== 'decoded';
  if (keepsBytes && coding !== was)
    return `Until it is edited, it is sent ${was ? `as ${was}` : 'uncompressed'}, as it was`;
  return coding && `Edited decoded, and sent as ${coding}`;
}
