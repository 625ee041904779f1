import type { Draft } from '../../src-shared/draft.ts';
import { CodeEditor } from '../editor/code-editor.tsx';
import { Checkbox } from '../ui/form.tsx';

type Raw = NonNullable<Draft['raw']>;

export function RawEditor({ raw, hasBody, onChange }: { raw: Raw; hasBody: boolean; onChange(raw: Raw): void }) {
  return (
    <>
      <div className="replay-body-bar row">
        <p className="grow muted">
          Sent exactly as typed. A line break is CRLF; <code>\x0d</code> is a lone CR, <code>\x0a</code> a lone LF,{' '}
          <code>\xNN</code> any byte.
        </p>
        {hasBody && (
          <Checkbox checked={raw.thenBody} onChange={(thenBody) => onChange({ ...raw, thenBody })}>
            Then send the form’s body
          </Checkbox>
        )}
      </div>
      <CodeEditor
        label="Raw request"
        language="http"
        value={raw.text}
        onChange={(text) => onChange({ ...raw, text })}
      />
    </>
  );
}
