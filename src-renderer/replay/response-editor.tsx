import type { ResponseDraft } from '../../src-shared/draft.ts';
import { messageSections, type Section } from './message-editor.tsx';

/** The status and the reason phrase, for a bar. */
export function ResponseLine({ draft, onChange }: { draft: ResponseDraft; onChange(draft: ResponseDraft): void }) {
  return (
    <>
      <input
        className="replay-method mono"
        aria-label="Status"
        inputMode="numeric"
        aria-invalid={draft.status < 100}
        value={draft.status || ''}
        onChange={(event) => onChange({ ...draft, status: Number(event.target.value.replace(/\D/g, '').slice(0, 3)) })}
      />
      <input
        className="grow mono"
        aria-label="Reason phrase"
        placeholder="Reason phrase"
        spellCheck={false}
        value={draft.reason}
        onChange={(event) => onChange({ ...draft, reason: event.target.value })}
      />
    </>
  );
}

/** Fields, body and trailers, for `Sections`. */
export function responseSections(draft: ResponseDraft, onChange: (draft: ResponseDraft) => void): Section[] {
  return messageSections(draft, onChange, (name) => name === ':status');
}
