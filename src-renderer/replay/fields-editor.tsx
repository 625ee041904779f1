import type { DraftField } from '../../src-shared/draft.ts';
import { NameBox } from './name-box.tsx';
import { RowsEditor } from './rows-editor.tsx';
import { ValueBox } from './value-box.tsx';

interface FieldsEditorProps {
  noun: 'Field' | 'Trailer';
  fields: readonly DraftField[];
  onChange(fields: DraftField[]): void;
  /** Whether an `auto` field will get another value than the one that it holds. */
  isStale?(field: DraftField): boolean;
}

const FOLLOWS: ReadonlyMap<string, string> = new Map([
  ['host', 'the URL'],
  [':authority', 'the URL'],
  [':scheme', 'the URL'],
  [':path', 'the URL'],
  [':method', 'the method'],
  [':status', 'the status'],
  ['content-length', 'the body'],
]);

export function FieldsEditor({ noun, fields, onChange, isStale }: FieldsEditorProps) {
  return (
    <RowsEditor<DraftField> noun={noun} rows={fields} blank={{ name: '', value: '' }} onChange={onChange}>
      {(field, set, label, isBlank) => {
        const follows = noun === 'Field' ? FOLLOWS.get(field.name.toLowerCase()) : undefined;
        return (
          <>
            <span className="replay-row-start">
              {!isBlank && (
                <input
                  type="checkbox"
                  aria-label={`${label}: send`}
                  checked={!field.off}
                  onChange={(event) => set({ ...field, off: !event.target.checked })}
                />
              )}
            </span>
            <NameBox
              label={label}
              adds={isBlank && noun}
              value={field.name}
              onChange={(name) => set({ ...field, name, auto: false })}
            />
            <ValueBox
              aria-label={`${label} value`}
              placeholder={field.auto ? `Follows ${follows}` : isBlank ? 'Value' : ''}
              value={field.auto && isStale?.(field) ? '' : field.value}
              onChange={(value) => set({ ...field, value, auto: false })}
            />
            {follows !== undefined && (
              <button
                type="button"
                className={`badge replay-auto tone-${field.auto ? 'accent' : 'neutral'}`}
                aria-label={`${label}: ${field.auto ? 'auto' : 'fixed'}`}
                title={
                  field.auto ? `Follows ${follows}. Press to keep this value.` : `Press to let it follow ${follows}.`
                }
                onClick={() => set(field.auto ? { ...field, auto: false } : { ...field, value: '', auto: true })}
              >
                {field.auto ? 'auto' : 'fixed'}
              </button>
            )}
          </>
        );
      }}
    </RowsEditor>
  );
}
