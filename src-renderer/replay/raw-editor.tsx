import { useMemo } from 'react';
import type { Draft } from '../../src-shared/draft.ts';
import { CodeEditor } from '../editor/code-editor.tsx';
import { Checkbox } from '../ui/form.tsx';
import { Notice } from '../ui/notice.tsx';
import { rawCaution } from './raw-caution.ts';

type Raw = NonNullable<Draft['raw']>;

export function RawEditor({ raw, hasBody, onChange }: { raw: Raw; hasBody: boolean; onChange(raw: Raw): void }) {
  const caution = useMemo(() => rawCaution(raw), [raw]);
  return (
    <>
      <div className="replay-body-bar row">
        <p className="grow muted">
          Sent exactly as typed, and never as HTTP/2. A line break is CRLF; <code>\x0d</code> is a lone CR,{' '}
          <code>\x0a</code> a lone LF, <code>\xNN</code> any byte.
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
      {caution && (
        <div className="replay-caution">
          <Notice tone="warn">{caution}</Notice>
        </div>
      )}
    </>
  );
}
