import { FileDigit, IndentIncrease, Undo2 } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { DraftBody, MessageDraft } from '../../src-shared/draft.ts';
import { messageOf } from '../../src-shared/failure.ts';
import { indentJson } from '../../src-shared/json-indenter.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { CodeEditor } from '../editor/code-editor.tsx';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { type Tab, Tabs } from '../ui/tabs.tsx';
import {
  type BodyMode,
  codingRemark,
  modeOf,
  shownBody,
  withBody,
  withBodyOf,
  withMode,
  withOriginalBody,
} from './body-modes.ts';
import { chooseFile } from './choose-file.ts';
import { MultipartEditor } from './multipart-editor.tsx';
import { PairsEditor } from './pairs-editor.tsx';

const MODES: readonly Tab<BodyMode>[] = [
  { id: 'none', label: 'None' },
  { id: 'text', label: 'Text' },
  { id: 'json', label: 'JSON' },
  { id: 'form', label: 'Form' },
  { id: 'multipart', label: 'Multipart' },
  { id: 'file', label: 'File' },
];
const TEXT_MODES: readonly BodyMode[] = ['text', 'json', 'form'];

function jsonFault(text: string): string | undefined {
  try {
    if (text !== '') JSON.parse(text);
    return undefined;
  } catch (error) {
    return messageOf(error).replace(/ is not valid JSON$| in JSON at position \d+/, '');
  }
}

export function BodyEditor<Draft extends MessageDraft>({
  draft,
  onChange,
}: {
  draft: Draft;
  onChange(draft: Draft): void;
}) {
  const [textMode, setTextMode] = useState<BodyMode>();
  // Passing through another mode, as the arrow keys do, must not lose what was typed.
  const [left, setLeft] = useState<{ text?: Draft; multipart?: Draft; file?: Draft; binary?: Draft }>({});
  const body = shownBody(draft);
  const mode = (body.kind === 'text' && textMode) || modeOf(draft);
  const text = body.kind === 'text' ? body.text : '';
  const fault = useMemo(() => (mode === 'json' ? jsonFault(text) : undefined), [mode, text]);
  const hasBinary = mode === 'binary' || left.binary !== undefined || draft.original?.content.kind === 'opaque';

  function choose(next: BodyMode) {
    if (next === mode) return;
    const kindOf = (other: BodyMode) => (other === 'json' || other === 'form' ? 'text' : other);
    const [from, to] = [kindOf(mode), kindOf(next)];
    if (TEXT_MODES.includes(next)) setTextMode(next);
    if (from !== 'none') setLeft({ ...left, [from]: draft });
    const earlier = to === 'none' || to === from ? undefined : left[to];
    onChange(earlier === undefined ? withMode(draft, next) : withBodyOf(draft, earlier));
  }

  return (
    <>
      <div className="replay-body-bar row">
        <Tabs
          label="Body as"
          variant="pill"
          tabs={hasBinary ? [{ id: 'binary', label: 'As it is' }, ...MODES] : MODES}
          value={mode}
          onChange={choose}
        />
        <span className={`grow truncate ${fault ? 'tone-warn' : 'muted'}`} role="status" title={fault}>
          {fault ? `Not valid JSON: ${fault}` : codingRemark(draft)}
        </span>
        {mode === 'json' && text !== '' && fault === undefined && (
          <Button
            variant="quiet"
            icon={IndentIncrease}
            onClick={() => onChange(withBody(draft, { kind: 'text', text: indentJson(text) }))}
          >
            Indent
          </Button>
        )}
        {draft.original !== null && draft.body.kind !== 'original' && (
          <Button variant="quiet" icon={Undo2} onClick={() => onChange(withOriginalBody(draft))}>
            Revert the body
          </Button>
        )}
      </div>
      <BodyContent draft={draft} mode={mode} onChange={(next) => onChange(withBody(draft, next))} />
    </>
  );
}

function BodyContent({
  draft,
  mode,
  onChange,
}: {
  draft: MessageDraft;
  mode: BodyMode;
  onChange(body: DraftBody): void;
}) {
  const body = shownBody(draft);
  switch (body.kind) {
    case 'none':
      return <EmptyState title="No body">Choose a kind of body above to add one.</EmptyState>;
    case 'text': {
      const setText = (text: string) => onChange({ kind: 'text', text });
      if (mode === 'form') return <PairsEditor noun="Form field" text={body.text} onChange={setText} />;
      return (
        <CodeEditor label="Body" language={mode === 'json' ? 'json' : 'text'} value={body.text} onChange={setText} />
      );
    }
    case 'multipart':
      return <MultipartEditor body={body} onChange={onChange} />;
    case 'file': {
      const choose = (
        <Button onClick={() => chooseFile((path) => onChange({ kind: 'file', path }))}>Choose a file…</Button>
      );
      return (
        <EmptyState
          title={body.path === '' ? 'No file chosen' : 'A file, read at each send and sent as it is'}
          actions={choose}
        >
          {body.path !== '' && <code>{body.path}</code>}
        </EmptyState>
      );
    }
    case 'bytes':
      return (
        <EmptyState icon={FileDigit} title={`${formatSize(atob(body.base64).length)}, sent as it is`}>
          Choose another kind of body to replace it.
        </EmptyState>
      );
    case 'original': {
      const { size = 0, bodyForm, content } = draft.original ?? {};
      return (
        <EmptyState
          icon={FileDigit}
          title={bodyForm === 'missing' ? 'No body to send' : `${formatSize(size)}, sent as it is`}
        >
          {content?.kind === 'opaque' && content.why} Choose another kind of body to replace it.
        </EmptyState>
      );
    }
  }
}
