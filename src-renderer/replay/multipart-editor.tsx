import { Paperclip, Type } from 'lucide-react';
import { baseName } from '../../src-shared/base-name.ts';
import type { DraftPart, MultipartBody } from '../../src-shared/draft.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { IconButton } from '../ui/button.tsx';
import { chooseFile } from './choose-file.ts';
import { NameBox } from './name-box.tsx';
import { RowsEditor } from './rows-editor.tsx';
import { ValueBox } from './value-box.tsx';

const BLANK: DraftPart = { name: '', filename: null, contentType: null, content: { kind: 'text', text: '' } };

function withFile(part: DraftPart, path: string): DraftPart {
  const filename = baseName(path);
  const contentType = part.contentType ?? 'application/octet-stream';
  return { ...part, filename, contentType, content: { kind: 'file', path } };
}

export function MultipartEditor({ body, onChange }: { body: MultipartBody; onChange(body: MultipartBody): void }) {
  return (
    <RowsEditor noun="Part" rows={body.parts} blank={BLANK} onChange={(parts) => onChange({ ...body, parts })}>
      {(part, set, label, isBlank) => (
        <>
          <NameBox
            label={label}
            adds={isBlank && 'part'}
            value={part.name}
            onChange={(name) => set({ ...part, name })}
          />
          {part.content.kind === 'text' ? (
            <ValueBox
              multiline
              aria-label={`${label} value`}
              placeholder={isBlank ? 'Value' : ''}
              value={part.content.text}
              onChange={(text) => set({ ...part, content: { kind: 'text', text } })}
            />
          ) : (
            <span className="replay-cell mono muted">
              {part.content.kind === 'file'
                ? part.content.path
                : `${formatSize(part.content.end - part.content.start)}, as in the original`}
            </span>
          )}
          {(['filename', 'contentType'] as const).map((key) => (
            <input
              key={key}
              className="replay-cell replay-label mono"
              aria-label={`${label} ${key === 'filename' ? 'file name' : 'type'}`}
              placeholder={key === 'filename' ? 'File name' : 'Type'}
              spellCheck={false}
              value={part[key] ?? ''}
              onChange={(event) => set({ ...part, [key]: event.target.value || null })}
            />
          ))}
          <span className="replay-row-end">
            {part.content.kind !== 'text' && (
              <IconButton
                icon={Type}
                label={`${label}: use text`}
                onClick={() => set({ ...part, content: BLANK.content })}
              />
            )}
          </span>
          <IconButton
            icon={Paperclip}
            label={`${label}: choose a file`}
            onClick={() => chooseFile((path) => set(withFile(part, path)))}
          />
        </>
      )}
    </RowsEditor>
  );
}
